/* The limits of each axis. gnuplot's own choice fails on constant data, and on rounding noise
 * below a logarithmic axis, and does not line panels up. */
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plot.h"
#include "table/buffer.h"

static const double MARGIN = 0.05;       /* of the span, beyond the data */
static const double LEAST_SPAN = 1e-5;   /* relative: less is taken for noise on a constant */
static const double LEAST_RANGE = 1e-12; /* relative: a label has at most 15 digits */
static const double MOST_SIZE = 1e300;   /* and its inverse: gnuplot's arithmetic needs the rest */
static const double MOST_DECADES = 14;   /* below its peak, a spectrum shows only rounding */
static const double STRAY_STARS = 0.01;  /* at each end, which would shrink a cluster to a dot */
static const double DEEPEST_WELL = 2.25; /* times the potential halfway out along a profile */
static const double FLAT_SKY = 60;       /* in degrees: a smaller field is drawn square */

typedef struct {
    double *values;
    size_t count, capacity;
} sample;

static bool is_open(const plot_axis *axis)
{
    return isnan(axis->low) && isnan(axis->high);
}

static bool shows(const plot_axis *axis, double value)
{
    return plot_axis_takes(axis, value) && !(value < axis->low) && !(value > axis->high);
}

/* Adds the values on `axis` of the points that are within the limits known so far. */
static bool gather(const plot_table *table, const plot_panel *panel, const plot_axis *axis,
                   sample *seen, tt_error *err)
{
    for (size_t curve = 0; curve < panel->y.count; curve++) {
        if (!plot_table_draws(table, panel, curve))
            continue;
        const size_t x = plot_table_column(table, panel->x.columns[0]);
        const size_t own = plot_table_column(table, axis->columns[axis == &panel->y ? curve : 0]);
        if (!tt_reserve(&seen->values, &seen->capacity, seen->count + table->rows, sizeof(double),
                        err))
            return false;
        for (size_t row = 0; row < table->rows; row++)
            if (shows(&panel->x, plot_cell(table, row, x)) &&
                shows(axis, plot_cell(table, row, own)))
                seen->values[seen->count++] = plot_cell(table, row, own);
    }
    return true;
}

/* An axis that is `flush` with its data, as time is, is never taken for a constant. */
static void set_limits(plot_axis *axis, double low, double high, bool flush)
{
    const double least = flush ? LEAST_RANGE : LEAST_SPAN;
    const bool constant = high - low <= least * fmax(fabs(low), fabs(high));
    double extra = flush ? 0 : MARGIN * (axis->log ? log(high) - log(low) : high - low);
    if (constant)
        extra = axis->log ? 0.25 : high == 0 ? 1 : 0.1 * fabs(high);
    if (isnan(axis->low))
        axis->low = axis->log ? fmax(low / exp(extra), fmin(low, 1 / MOST_SIZE)) : low - extra;
    if (isnan(axis->high))
        axis->high = axis->log ? fmin(high * exp(extra), fmax(high, MOST_SIZE)) : high + extra;
}

static bool is_drawable(const plot_axis *axis, tt_error *err)
{
    const double size = fmax(fabs(axis->low), fabs(axis->high)), span = axis->high - axis->low;
    const bool wide = !(size <= MOST_SIZE) || (axis->log && axis->low < 1 / MOST_SIZE);
    return (!wide && span > fmax(LEAST_RANGE * size, 1 / MOST_SIZE)) ||
           TT_FAIL(err, "the axis of %s is too %s to draw: see --range", axis->columns[0],
                   wide ? "wide" : "narrow");
}

/* The least value worth showing of a column that falls without bound. */
static double floor_of(const plot_axis *axis, const sample *seen)
{
    const char *column = axis->columns[0];
    const double median = seen->values[seen->count / 2];
    if (axis->log && strcmp(column, "power") == 0)
        return seen->values[seen->count - 1] * pow(10, -MOST_DECADES);
    const bool potential =
        strlen(column) == 4 && strncmp(column, "phi", 3) == 0 && strchr("xyzc", column[3]);
    return potential && median < 0 ? DEEPEST_WELL * median : -INFINITY;
}

static bool find_range(const plot *picture, const plot_panel *panel, plot_axis *axis, tt_error *err)
{
    if (!isnan(axis->low) && !isnan(axis->high))
        return is_drawable(axis, err);
    sample seen = {0};
    bool ok = true, only_lines = true;
    for (size_t t = 0; ok && t < picture->table_count; t++) {
        ok = gather(&picture->tables[t], panel, axis, &seen, err);
        only_lines = only_lines && plot_is_line(picture->tables[t].style) &&
                     !plot_table_is_binned(picture, &picture->tables[t]);
    }
    if (ok && seen.count == 0)
        ok = TT_FAIL(err, "column %s has no finite%s value to draw%s", axis->columns[0],
                     axis->log ? ", positive" : "",
                     is_open(axis) && is_open(&panel->x) ? "" : " in that range");
    if (ok) {
        gsl_sort(seen.values, 1, seen.count);
        const bool stars = picture->usual_style == PLOT_DOTS && strcmp(picture->view, "cmd") != 0;
        const size_t strays = stars ? (size_t)(STRAY_STARS * (double)seen.count) : 0;
        const double low = fmax(seen.values[strays], floor_of(axis, &seen));
        const bool flush = axis == &panel->x && !panel->to_scale &&
                           (only_lines || strcmp(axis->columns[0], "t") == 0);
        set_limits(axis, low, seen.values[seen.count - 1 - strays], flush);
    }
    free(seen.values);
    return ok && is_drawable(axis, err);
}

static void widen(plot_axis *axis, double span)
{
    const double extra = fmax(span - (axis->high - axis->low), 0) / 2;
    axis->low -= extra;
    axis->high += extra;
}

static bool is_flat(const plot *picture, const char *column)
{
    for (const plot_table *table = picture->tables; table < picture->tables + picture->table_count;
         table++) {
        const size_t own = plot_table_column(table, column);
        for (size_t row = 0; own < table->columns && row < table->rows; row++)
            if (plot_cell(table, row, own) != 0)
                return false;
    }
    return true;
}

static bool is_map(const plot_panel *panel)
{
    return panel->x.reversed && !panel->x.log && tt_is_among(panel->y.columns[0], "dec b");
}

static bool find_panel_ranges(const plot *picture, plot_panel *panel, tt_error *err)
{
    const bool x_open = is_open(&panel->x), y_open = is_open(&panel->y);
    panel->to_scale = panel->to_scale && !panel->x.log && !panel->y.log && !panel->z.log;
    if ((panel->z.count && !find_range(picture, panel, &panel->z, err)) ||
        !find_range(picture, panel, &panel->y, err) || !find_range(picture, panel, &panel->x, err))
        return false;
    if (panel->to_scale && !panel->z.count) {
        const double span = fmax(panel->x.high - panel->x.low, panel->y.high - panel->y.low);
        widen(&panel->x, x_open ? span : 0);
        widen(&panel->y, y_open ? (picture->panel_count > 1 ? span : span / 2) : 0);
    }
    if (is_map(panel)) {
        /* Near the pole a degree of longitude is short, but no more than all of it can be shown. */
        const double squeeze = cos((panel->y.low + panel->y.high) * M_PI / 360);
        const double span =
            fmax((panel->x.high - panel->x.low) * squeeze, panel->y.high - panel->y.low);
        widen(&panel->x, x_open && span < FLAT_SKY * squeeze ? span / squeeze : 0);
        widen(&panel->y, y_open && span < FLAT_SKY * squeeze ? span : 0);
    }
    return is_drawable(&panel->x, err) && is_drawable(&panel->y, err);
}

bool plot_find_ranges(plot *picture, tt_error *err)
{
    plot_panel *panels = picture->panels;
    /* The side view of an orbit in the plane z = 0 would be one straight line. */
    if (picture->panel_count == 2 && panels[0].to_scale && panels[1].to_scale &&
        is_flat(picture, panels[1].y.columns[0]))
        picture->panel_count = 1;
    for (size_t p = 0; p < picture->panel_count; p++)
        if (!find_panel_ranges(picture, &panels[p], err))
            return false;

    for (size_t p = 0; p < picture->panel_count; p++) {
        for (size_t q = 0; q < picture->panel_count; q++) {
            if (strcmp(panels[p].x.columns[0], panels[q].x.columns[0]) == 0) {
                panels[p].x.low = fmin(panels[p].x.low, panels[q].x.low);
                panels[p].x.high = fmax(panels[p].x.high, panels[q].x.high);
            }
        }
    }
    return true;
}

static bool is_logarithmic(const plot *picture, const char *column)
{
    for (size_t k = 0; k < PLOT_AXES * picture->panel_count; k++) {
        const plot_axis *axis = plot_panel_axis(&picture->panels[k / PLOT_AXES], k % PLOT_AXES);
        for (size_t c = 0; axis->log && c < axis->count; c++)
            if (strcmp(axis->columns[c], column) == 0)
                return true;
    }
    return false;
}

void plot_warn_of_omissions(const plot *picture, const cli *args)
{
    for (const plot_table *table = picture->tables; table < picture->tables + picture->table_count;
         table++) {
        for (size_t k = 0; k < table->columns; k++) {
            size_t omitted = 0;
            for (size_t row = 0; row < table->rows; row++)
                omitted += plot_cell(table, row, k) <= 0;
            if (omitted > 0 && is_logarithmic(picture, table->names[k]))
                cli_warn(args,
                         "warning: %s: %s is not positive in %zu of %zu rows, which a "
                         "logarithmic axis leaves out",
                         tt_reader_name(table->reader), table->names[k], omitted, table->rows);
        }
    }
}

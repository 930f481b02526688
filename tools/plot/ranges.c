/* The limits of each axis. gnuplot's own choice fails on constant data, and on rounding noise
 * below a logarithmic axis, and does not line panels up. */
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plot.h"

static const double MARGIN = 0.05;       /* of the span, beyond the data */
static const double LEAST_SPAN = 1e-5;   /* relative: tick labels show no less */
static const double LEAST_RANGE = 1e-10; /* relative: a script gives limits to 12 digits */
static const double MOST_DECADES = 14;   /* below this, a logarithmic axis shows only rounding */
static const double STRAY_STARS = 0.01;  /* at each end, which would shrink a cluster to a dot */
static const double DEEPEST_WELL = 2.25; /* times the potential halfway out along a profile */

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
    return isfinite(value) && (!axis->log || value > 0) && !(value < axis->low) &&
           !(value > axis->high);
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

static void set_limits(plot_axis *axis, double low, double high, double margin)
{
    if (axis->log) {
        high = log10(high);
        low = fmax(log10(low), high - MOST_DECADES);
    }
    const double size = axis->log ? 1 : fmax(fabs(low), fabs(high));
    const double extra =
        high - low > LEAST_SPAN * size ? margin * (high - low) : 0.1 * (size > 0 ? size : 10);
    if (isnan(axis->low))
        axis->low = axis->log ? pow(10, low - extra) : low - extra;
    if (isnan(axis->high))
        axis->high = axis->log ? pow(10, high + extra) : high + extra;
}

static bool is_drawable(const plot_axis *axis, tt_error *err)
{
    const double span = axis->high - axis->low;
    return (isfinite(span) && span > LEAST_RANGE * fabs(axis->high)) ||
           TT_FAIL(err, "the axis of %s is too %s to draw: see --range", axis->columns[0],
                   isfinite(span) ? "narrow" : "wide");
}

static bool find_range(const plot *picture, const plot_panel *panel, plot_axis *axis, tt_error *err)
{
    if (!isnan(axis->low) && !isnan(axis->high))
        return is_drawable(axis, err);
    sample seen = {0};
    bool ok = true, only_lines = true;
    for (size_t t = 0; ok && t < picture->table_count; t++) {
        ok = gather(&picture->tables[t], panel, axis, &seen, err);
        only_lines = only_lines && plot_is_line(picture->tables[t].style);
    }
    if (ok && seen.count == 0)
        ok = TT_FAIL(err, "column %s has no finite%s value to draw%s", axis->columns[0],
                     axis->log ? ", positive" : "",
                     is_open(axis) && is_open(&panel->x) ? "" : " in that range");
    if (ok) {
        gsl_sort(seen.values, 1, seen.count);
        const bool stars = picture->usual_style == PLOT_DOTS;
        const size_t strays = stars ? (size_t)(STRAY_STARS * (double)seen.count) : 0;
        double low = seen.values[strays];
        if (strncmp(axis->columns[0], "phi", 3) == 0 && seen.values[seen.count / 2] < 0)
            low = fmax(low, DEEPEST_WELL * seen.values[seen.count / 2]);
        const bool flush = axis == &panel->x && !panel->to_scale &&
                           (only_lines || strcmp(axis->columns[0], "t") == 0);
        set_limits(axis, low, seen.values[seen.count - 1 - strays], flush ? 0 : MARGIN);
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

static bool find_panel_ranges(const plot *picture, plot_panel *panel, tt_error *err)
{
    const bool x_open = is_open(&panel->x), y_open = is_open(&panel->y);
    panel->to_scale = panel->to_scale && !panel->x.log && !panel->y.log;
    if ((panel->z.count && !find_range(picture, panel, &panel->z, err)) ||
        !find_range(picture, panel, &panel->y, err) || !find_range(picture, panel, &panel->x, err))
        return false;
    if (panel->to_scale && !panel->z.count) {
        const double span = fmax(panel->x.high - panel->x.low, panel->y.high - panel->y.low);
        widen(&panel->x, x_open ? span : 0);
        widen(&panel->y, y_open ? (picture->panel_count > 1 ? span : span / 2) : 0);
    }
    return true;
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

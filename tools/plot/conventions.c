/* East and hot stars are to the left, a galaxy is measured in kpc, and the sky has no edge. */
#include <gsl/gsl_sort_double.h>
#include <stdlib.h>
#include <string.h>

#include "labels.h"
#include "table/buffer.h"

/* An orbit that stays within this many pc is left in pc. */
static const double GALACTIC = 1000;
/* In Lsun and K. Black holes and neutron stars lie beyond these, and white dwarfs do not. */
static const double DARK = 1e-6, HOTTEST = 3e5;

static bool is_galactic(const plot_table *table, const char *column)
{
    const char *kind = tt_reader_kind(table->reader);
    const bool is_orbit = kind ? tt_is_among(kind, "tensors orbit") : plot_table_offers(table, "t");
    return tt_is_among(column, "gx gy gz rgal") || (is_orbit && tt_is_among(column, "x y z"));
}

/* An axis that the user has named keeps the table's numbers, which the name may speak of. */
static double galactic_reach(const plot *picture, const plot_axis *axis)
{
    double reach = 0;
    for (size_t c = 0; c < axis->count; c++) {
        if (axis->label || plot_column_dimension(picture, axis->columns[c]) != TT_LENGTH)
            return NAN;
        for (const plot_table *table = picture->tables;
             table < picture->tables + picture->table_count; table++) {
            const size_t own = plot_table_column(table, axis->columns[c]);
            for (size_t row = 0;
                 own < table->columns && is_galactic(table, axis->columns[c]) && row < table->rows;
                 row++)
                reach = fmax(reach, fabs(plot_cell(table, row, own)));
        }
    }
    return reach;
}

static void choose_kpc(const plot *picture, plot_panel *panel)
{
    const double x = galactic_reach(picture, &panel->x), y = galactic_reach(picture, &panel->y);
    const bool together = panel->to_scale && (x >= GALACTIC || y >= GALACTIC);
    panel->x.in_kpc = x >= GALACTIC || (together && !isnan(x));
    panel->y.in_kpc = y >= GALACTIC || (together && !isnan(y));
}

/* Where the widest gap between the longitudes is, or infinity if that is where they wrap already.
 */
static bool find_cut(const plot *picture, const char *column, double *cut, tt_error *err)
{
    double *values = NULL;
    size_t count = 0, capacity = 0;
    for (const plot_table *table = picture->tables; table < picture->tables + picture->table_count;
         table++) {
        const size_t own = plot_table_column(table, column);
        if (!tt_reserve(&values, &capacity, count + table->rows, sizeof *values, err))
            return free(values), false;
        for (size_t row = 0; own < table->columns && row < table->rows; row++)
            if (isfinite(plot_cell(table, row, own)))
                values[count++] = plot_cell(table, row, own);
    }
    gsl_sort(values, 1, count);
    *cut = INFINITY;
    double widest = count ? values[0] + 360 - values[count - 1] : 0;
    for (size_t k = 1; k < count; k++)
        if (values[k] - values[k - 1] > widest) {
            widest = values[k] - values[k - 1];
            *cut = values[k];
        }
    free(values);
    return true;
}

/* Longitudes from the cut on become negative. A lower limit puts the cut a turn above itself. */
static bool unwrap(plot *picture, const plot_axis *axis, tt_error *err)
{
    double cut = !isnan(axis->low) ? axis->low + 360 : INFINITY;
    if (isnan(axis->low) && isnan(axis->high) && !find_cut(picture, axis->columns[0], &cut, err))
        return false;
    for (plot_table *table = picture->tables; table < picture->tables + picture->table_count;
         table++) {
        const size_t own = plot_table_column(table, axis->columns[0]);
        for (size_t row = 0; own < table->columns && row < table->rows; row++)
            if (plot_cell(table, row, own) >= cut)
                table->cells[row * table->columns + own] -= 360;
    }
    return true;
}

static void hide_dark_remnants(plot_table *table)
{
    const size_t lum = plot_table_column(table, "lum"), teff = plot_table_column(table, "teff");
    for (double *row = table->cells; row < table->cells + table->rows * table->columns;
         row += table->columns)
        if (row[lum] < DARK || row[teff] > HOTTEST)
            row[lum] = row[teff] = NAN;
}

bool plot_follow_conventions(plot *picture, tt_error *err)
{
    for (plot_panel *panel = picture->panels; panel < picture->panels + picture->panel_count;
         panel++) {
        const char *across = panel->x.columns[0];
        const bool is_longitude =
            plot_is_in_degrees(picture, across) && tt_is_among(across, "ra l");
        panel->x.reversed = is_longitude || (picture->view && tt_is_among(across, "ra teff"));
        if (picture->units == TT_UNITS_ASTRO)
            choose_kpc(picture, panel);
        if (is_longitude && !panel->x.log && !unwrap(picture, &panel->x, err))
            return false;
    }
    for (size_t t = 0; picture->view && !strcmp(picture->view, "cmd") && t < picture->table_count;
         t++)
        hide_dark_remnants(&picture->tables[t]);
    return true;
}

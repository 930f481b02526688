/* Reads into memory the columns that a picture draws. */
#include <math.h>
#include <string.h>

#include "plot.h"
#include "table/buffer.h"
#include "table/samples.h"
#include "tidaltensor/tide.h"

static const char *const *const tensor_names = tt_sample_columns + 1;

/* 0, 1 or 2 for the eigenvalues, which we compute where a table lacks them; otherwise -1. */
static int eigenvalue_index(const char *column)
{
    const bool is_one = column[0] == 'l' && column[1] >= '1' && column[1] <= '3' && !column[2];
    return is_one ? column[1] - '1' : -1;
}

bool plot_table_offers(const plot_table *table, const char *column)
{
    size_t places[TT_COMPONENTS];
    tt_error unused;
    return tt_reader_find(table->reader, column, places) ||
           (eigenvalue_index(column) >= 0 &&
            tt_reader_require(table->reader, tensor_names, TT_COMPONENTS, places, &unused));
}

bool plot_table_is_of_stars(const plot_table *table)
{
    const char *kind = tt_reader_kind(table->reader);
    return (kind && strcmp(kind, "stars") == 0) ||
           (plot_table_offers(table, "ra") && plot_table_offers(table, "dec") &&
            !plot_table_offers(table, "t"));
}

bool plot_table_is_binned(const plot *picture, const plot_table *table)
{
    const char *kind = tt_reader_kind(table->reader);
    return picture->view && kind && tt_is_among(kind, "profile mass-function") &&
           plot_table_offers(table, "n") && plot_is_line(table->style);
}

bool plot_table_draws(const plot_table *table, const plot_panel *panel, size_t curve)
{
    return plot_table_offers(table, panel->x.columns[0]) &&
           plot_table_offers(table, panel->y.columns[curve]) &&
           (!panel->z.count || plot_table_offers(table, panel->z.columns[0]));
}

size_t plot_table_column(const plot_table *table, const char *column)
{
    size_t k = 0;
    while (k < table->columns && strcmp(table->names[k], column) != 0)
        k++;
    return k;
}

static void want(plot_table *table, const char *column)
{
    if (plot_table_column(table, column) == table->columns)
        table->names[table->columns++] = column;
}

/* Fails with the reader's own words for the column that is missing. */
static bool name_missing(const plot_table *table, const plot_panel *panel, size_t curve,
                         tt_error *err)
{
    const char *name = panel->x.columns[0];
    if (plot_table_offers(table, name))
        name = panel->y.columns[curve];
    if (plot_table_offers(table, name))
        name = panel->z.columns[0];
    size_t place;
    return tt_reader_require(table->reader, &name, 1, &place, err);
}

static bool choose_columns(plot *picture, tt_error *err)
{
    for (plot_panel *panel = picture->panels; panel < picture->panels + picture->panel_count;
         panel++) {
        for (size_t curve = 0; curve < panel->y.count; curve++) {
            bool drawn = false;
            for (size_t t = 0; t < picture->table_count; t++) {
                plot_table *table = &picture->tables[t];
                if (!plot_table_draws(table, panel, curve))
                    continue;
                drawn = true;
                want(table, panel->x.columns[0]);
                want(table, panel->y.columns[curve]);
                if (plot_table_is_binned(picture, table))
                    want(table, "n");
                if (panel->z.count)
                    want(table, panel->z.columns[0]);
            }
            if (!drawn)
                return name_missing(&picture->tables[0], panel, curve, err);
        }
    }
    return true;
}

static double *add_row(plot_table *table, tt_error *err)
{
    if (!tt_reserve(&table->cells, &table->capacity, (table->rows + 1) * table->columns,
                    sizeof(double), err))
        return NULL;
    double *row = table->cells + table->rows++ * table->columns;
    for (size_t k = 0; k < table->columns; k++)
        row[k] = NAN;
    return row;
}

static bool read_eigenvalues(const tt_reader *reader, double values[3], tt_error *err)
{
    size_t places[TT_COMPONENTS];
    double tensor[TT_COMPONENTS];
    if (!tt_reader_require(reader, tensor_names, TT_COMPONENTS, places, err) ||
        !tt_reader_numbers(reader, places, TT_COMPONENTS, tensor, err))
        return false;
    tt_tensor_eigenvalues(tensor, values);
    return true;
}

static bool read_row(const plot_table *table, double *row, tt_error *err)
{
    double eigenvalues[3] = {NAN, NAN, NAN};
    for (size_t k = 0, place; k < table->columns; k++) {
        if (!tt_reader_find(table->reader, table->names[k], &place)) {
            if (isnan(eigenvalues[0]) && !read_eigenvalues(table->reader, eigenvalues, err))
                return false;
            row[k] = eigenvalues[table->names[k][1] - '1'];
        } else if (!tt_same_word(tt_reader_text(table->reader, place), "nan") &&
                   !tt_reader_number(table->reader, place, &row[k], err)) {
            return false;
        }
    }
    return true;
}

static bool read_rows(plot_table *table, tt_error *err)
{
    /* In these kinds a blank line parts one piece of the drawing from the next. */
    const char *kind = tt_reader_kind(table->reader);
    const bool in_pieces = kind && tt_is_among(kind, "surface contour profile mass-function");
    for (size_t last_line = 0; tt_reader_next(table->reader, err);) {
        const size_t line = tt_reader_line(table->reader);
        if (in_pieces && table->rows > 0 && line > last_line + 1 && !add_row(table, err))
            return false;
        last_line = line;
        double *row = add_row(table, err);
        if (!row || !read_row(table, row, err))
            return false;
    }
    return err->status == TT_OK &&
           (table->rows > 0 || TT_FAIL(err, "%s: no rows to draw", tt_reader_name(table->reader)));
}

/* In the logarithm, for a bin of n stars, each of which gives one velocity or three. */
static double counting_error(const plot_table *table, const char *column, double n)
{
    if (strcmp(column, "sigma") == 0)
        return 1 / sqrt((tt_reader_note(table->reader, "projected") ? 2 : 6) * n);
    return tt_is_among(column, "density dndm") ? 1 / sqrt(n) : 0;
}

/* Each is one more piece of the line. */
static bool add_error_bars(plot_table *table, tt_error *err)
{
    const size_t bins = table->rows, count = plot_table_column(table, "n");
    for (size_t bin = 0; bin < bins; bin++) {
        const double n = plot_cell(table, bin, count);
        if (n > 0 && !add_row(table, err))
            return false;
        for (int side = -1; n > 0 && side <= 1; side += 2) {
            double *row = add_row(table, err);
            if (!row)
                return false;
            for (size_t k = 0; k < table->columns; k++)
                row[k] = plot_cell(table, bin, k) *
                         exp(side * counting_error(table, table->names[k], n));
        }
    }
    return true;
}

bool plot_load(plot *picture, tt_error *err)
{
    if (!choose_columns(picture, err))
        return false;
    for (size_t t = 0; t < picture->table_count; t++) {
        plot_table *table = &picture->tables[t];
        if (table->columns == 0)
            return name_missing(table, &picture->panels[0], 0, err);
        if (!read_rows(table, err))
            return false;
        if (table->rows == 1)
            table->style = PLOT_POINTS;
        if (plot_table_is_binned(picture, table) && !add_error_bars(table, err))
            return false;
    }
    return true;
}

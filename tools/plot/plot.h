/* A picture, as tt-plot builds it up: panels that name columns, and the tables that fill them. */
#ifndef TT_PLOT_H
#define TT_PLOT_H

#include <math.h>

#include "../cli/cli.h"

enum { PLOT_MOST_PANELS = 8, PLOT_MOST_COLUMNS = 8, PLOT_MOST_GUIDES = 32, PLOT_NAME_SIZE = 64 };

typedef enum { PLOT_LINES, PLOT_DASHED, PLOT_POINTS, PLOT_DOTS } plot_style;
typedef enum { PLOT_PNG, PLOT_SVG, PLOT_PDF, PLOT_TEXT } plot_format;

static inline bool plot_is_line(plot_style style)
{
    return style == PLOT_LINES || style == PLOT_DASHED;
}

typedef struct {
    char columns[PLOT_MOST_COLUMNS][PLOT_NAME_SIZE];
    size_t count;
    bool log, reversed;
    bool in_kpc;       /* its numbers are; its values stay in pc */
    double low, high;  /* NaN until given or found */
    const char *label; /* the user's, or NULL */
    double guides[PLOT_MOST_GUIDES];
    size_t guide_count;
} plot_axis;

typedef struct {
    plot_axis x, y, z; /* z has a column only for a surface */
    bool to_scale;
    const char *label; /* or NULL */
} plot_panel;

enum { PLOT_AXES = 3 };

static inline size_t plot_axis_count(const plot_panel *panel)
{
    return panel->z.count ? 3 : 2;
}

static inline const plot_axis *plot_panel_axis(const plot_panel *panel, size_t index)
{
    return index == 0 ? &panel->x : index == 1 ? &panel->y : &panel->z;
}

static inline bool plot_axis_takes(const plot_axis *axis, double value)
{
    return isfinite(value) && (!axis->log || value > 0);
}

/* How far along the axis a value lies, from 0 to 1. */
static inline double plot_axis_share(const plot_axis *axis, double value)
{
    return axis->log ? (log(value) - log(axis->low)) / (log(axis->high) - log(axis->low))
                     : (value - axis->low) / (axis->high - axis->low);
}

enum { PLOT_MOST_NAMES = PLOT_MOST_PANELS * (PLOT_MOST_COLUMNS + 2) };

typedef struct {
    tt_reader *reader;
    const char *label;
    plot_style style;
    size_t colour;                      /* tables of one label share one */
    const char *names[PLOT_MOST_NAMES]; /* the columns that some panel draws */
    size_t columns, rows, capacity;
    double *cells; /* by rows; NaN is a gap in one curve, and a row of them parts two pieces */
} plot_table;

typedef struct {
    plot_panel panels[PLOT_MOST_PANELS];
    size_t panel_count;
    plot_table *tables;
    size_t table_count, colour_count;
    const char *view; /* NULL if the user chose the columns */
    plot_style usual_style;
    tt_units units;
    const char *title;
    plot_format format;
    double width, height; /* in inches, or characters for text; zero for the usual size */
} plot;

/* views.c: which panels to draw. */
bool plot_add_panel(plot *picture, const char *x, const char *y, tt_error *err);
/* A NULL name asks for the usual view of the tables. */
bool plot_choose_view(plot *picture, const char *name, tt_error *err);

/* axes.c: applies the options that name an axis by one of its columns. */
bool plot_adjust_axes(plot *picture, cli *args, tt_error *err);

/* conventions.c: how astronomers draw a column. Call it once the tables are loaded. */
bool plot_follow_conventions(plot *picture, tt_error *err);

/* tables.c: their numbers. */
bool plot_table_offers(const plot_table *table, const char *column);
bool plot_table_is_of_stars(const plot_table *table);
/* Such a table is drawn with error bars. */
bool plot_table_is_binned(const plot *picture, const plot_table *table);
bool plot_table_draws(const plot_table *table, const plot_panel *panel, size_t curve);
bool plot_load(plot *picture, tt_error *err);
size_t plot_table_column(const plot_table *table, const char *column);

static inline double plot_cell(const plot_table *table, size_t row, size_t column)
{
    return table->cells[row * table->columns + column];
}

/* ranges.c: fills in the limits that the user left open. */
bool plot_find_ranges(plot *picture, tt_error *err);
/* Warns of values that a logarithmic axis leaves out. */
void plot_warn_of_omissions(const plot *picture, const cli *args);

/* script.c: a gnuplot script that holds its data. With no `output` it draws on stdout. */
bool plot_write_script(const plot *picture, const char *output, FILE *out, tt_error *err);

/* gnuplot.c: draws into the file `output`, or on stdout for NULL. */
bool plot_draw(const plot *picture, const char *output, tt_error *err);

#endif

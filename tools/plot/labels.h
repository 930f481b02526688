/* What the columns of our tables are called in a picture, and how any text enters a script. */
#ifndef TT_PLOT_LABELS_H
#define TT_PLOT_LABELS_H

#include "plot.h"
#include "table/number.h"

typedef struct {
    char text[TT_NUMBER_SIZE];
} plot_number;

/* A number with all its digits, as gnuplot reads it; NaN for any that is not finite. */
plot_number plot_exact(double value);

/* TT_NUMBER unless the column is known to hold a length, a mass, a time or a speed. */
tt_dimension plot_column_dimension(const plot *picture, const char *column);
bool plot_is_in_degrees(const plot *picture, const char *column);

/* Fails if the tables hold a column that is drawn in different units. */
bool plot_check_units(const plot *picture, tt_error *err);

/* Writes a gnuplot string of `prefix` and `text`, none of which can act as a command. */
void plot_quote(FILE *out, const char *prefix, const char *text);

/* Each writes a string, and then whether gnuplot is to take it for markup. */
void plot_write_text(FILE *out, const char *text);
void plot_write_symbol(FILE *out, const plot *picture, const char *column);
void plot_write_axis_label(FILE *out, const plot *picture, const plot_axis *axis);

#endif

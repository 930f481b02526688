/* What the three writers of a gnuplot script share. */
#ifndef TT_PLOT_SCRIPT_H
#define TT_PLOT_SCRIPT_H

#include "plot.h"

enum { PLOT_COLOURS = 8 };

typedef struct {
    const plot *picture;
    FILE *out;
    size_t rows, columns;
    size_t most_curves; /* of one table in one panel */
    bool stacked;       /* one column of panels over one x axis */
    bool text;
} plot_page;

/* blocks.c: the data, as $tableN and, if the table has spells of l1 < 0, $compressiveN. */
void plot_write_data(FILE *out, const plot_table *table, size_t number);
bool plot_has_spells(const plot_table *table);

/* curves.c: the plot command of panel p, and the characters that its legend takes. */
void plot_write_curves(const plot_page *sheet, size_t p);
double plot_legend_width(const plot_page *sheet, size_t p);

#endif

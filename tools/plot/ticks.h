/* The ticks of an axis. gnuplot's own are labelled with rounded numbers, and on a logarithmic axis
 * may start from its end; here a tick is a short decimal, which gives its place and its label. */
#ifndef TT_PLOT_TICKS_H
#define TT_PLOT_TICKS_H

#include "plot.h"

enum { PLOT_MOST_TICKS = 96, PLOT_LABEL_SIZE = 40 };

typedef struct {
    int64_t digits; /* its number is digits * 10^exponent */
    int exponent;
    double value;
    int64_t rank; /* among the major ticks; its multiples of `period` are the roundest */
    bool major;
    char label[PLOT_LABEL_SIZE];
} plot_tick;

typedef struct {
    plot_tick tick[PLOT_MOST_TICKS]; /* rising */
    size_t count;
    int period;
    double widest; /* label, in characters */
} plot_ticks;

/* At least two major ticks, and on a linear axis about `most` steps. */
void plot_choose_ticks(plot_ticks *ticks, const plot_axis *axis, double most, bool markup);

/* Makes major ticks minor until they are `gap` apart on an axis of that `length`. False, with
 * nothing changed, if not even two can be. */
bool plot_thin_ticks(plot_ticks *ticks, const plot_axis *axis, double length, double gap);

#endif

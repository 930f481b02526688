/* A whole tensor stream in memory, as a function of time: from one sample to the next, the
 * cubic through those two and their neighbours. */
#ifndef TT_TIDE_SERIES_H
#define TT_TIDE_SERIES_H

#include "base/fail.h"
#include "table/samples.h"

typedef struct {
    double t, tensor[TT_COMPONENTS];
} tt_series_point;

/* A zeroed series is empty; release `point` with free. */
typedef struct {
    tt_series_point *point;
    size_t count, capacity;
} tt_series;

/* A cubic takes four points. The largest even grid takes about a gigabyte to transform. */
enum { TT_SERIES_LEAST = 4, TT_SERIES_LARGEST_GRID = 1 << 25 };

/* Reads to the end, and refuses too few rows. A filter `out`, if not NULL, holds every row. */
bool tt_series_read(tt_series *series, tt_sample_reader *samples, tt_writer *out, tt_error *err);

double tt_series_span(const tt_series *series);
double tt_series_longest_step(const tt_series *series);

/* Whether the samples are evenly spaced, but for the rounding of their times. */
bool tt_series_is_even(const tt_series *series);

/* One component at the first time plus 0, 1, ... steps. */
void tt_series_resample(const tt_series *series, int component, double step, size_t count,
                        double *values);

/* Its means over `count` equal cells that fill the span, so that no narrow pulse is lost. */
void tt_series_average(const tt_series *series, int component, size_t count, double *values);

/* Of tt-run's parabolas, whose third sample is the one before, over the tensor's norm. */
typedef struct {
    double worst, worst_time, rms;
} tt_interpolation_error;

tt_interpolation_error tt_series_error(const tt_series *series);

#endif

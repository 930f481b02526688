/* Each component is put on an even grid, continued past both ends so that the filter meets neither
 * a step nor a kink there, filtered by a cosine transform, and read back at the stream's times. */
#include "tide/smooth.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

/* In periods of the cutoff, ten are enough for the flat filter's kernel to die away. Close to
 * Nyquist's frequency it is longer, and the least margin covers that. */
enum { MARGIN_PERIODS = 10, LEAST_MARGIN = 256 };

/* For uneven streams: a cubic then reads the grid to 4e-5 at the cutoff, and far better below. */
enum { CELLS_PER_PERIOD = 32 };

/* The trend at an end is a cubic, fitted over one period. */
enum { TREND_TERMS = 4 };

typedef struct {
    bool own;             /* the stream's own samples, rather than means over cells */
    size_t count, margin; /* of points within the span, and before it */
    size_t size;          /* with both margins */
    double step, period;  /* the period is the cutoff's, in steps */
} grid;

/* FFTW is quickest on sizes with small factors. */
static size_t round_size(size_t least)
{
    size_t unit = 1;
    while (least > 16 * unit)
        unit *= 2;
    return (least + unit - 1) / unit * unit;
}

static bool lay_grid(const tt_series *series, double cutoff, grid *g, tt_error *err)
{
    const double span = tt_series_span(series), rows = (double)series->count;
    g->own = tt_series_is_even(series);
    const double count = g->own ? rows : ceil(span * cutoff * CELLS_PER_PERIOD);
    g->step = span / (g->own ? rows - 1 : count);
    g->period = 1 / (cutoff * g->step);
    if (1 / cutoff > span)
        return TT_FAIL_USAGE(err,
                             "the cutoff's period, %g, is longer than the stream, which spans %g",
                             1 / cutoff, span);
    if (g->own && g->period <= 2)
        return TT_FAIL_USAGE(err,
                             "the cutoff would have no effect: its period, %g, must be over two "
                             "of the stream's steps of %g",
                             1 / cutoff, g->step);
    const double margin = ceil(MARGIN_PERIODS * g->period) + LEAST_MARGIN;
    if (!(count + 2 * margin <= TT_SERIES_LARGEST_GRID))
        return TT_FAIL_USAGE(
            err, "a cutoff's period of %g needs a grid of %.9g points, over the limit of %d",
            1 / cutoff, count + 2 * margin, TT_SERIES_LARGEST_GRID);
    g->count = (size_t)count;
    g->margin = (size_t)margin;
    g->size = round_size(g->count + 2 * g->margin);
    return true;
}

/* The even part of the trend, level + bend k^2, at k points from an end. */
typedef struct {
    double level, bend;
} trend;

/* Least squares by the discrete Chebyshev polynomials, which are orthogonal on even points. */
static trend fit_trend(const double *end, ptrdiff_t inward, size_t count)
{
    const double n2 = (double)count * (double)count, centre = ((double)count - 1) / 2;
    const double second = (n2 - 1) / 12, third = (3 * n2 - 7) / 20;
    double dot[TREND_TERMS] = {0}, norm[TREND_TERMS] = {0}, c[TREND_TERMS];
    for (size_t k = 0; k < count; k++) {
        const double u = (double)k - centre;
        const double basis[TREND_TERMS] = {1, u, u * u - second, u * (u * u - third)};
        for (int j = 0; j < TREND_TERMS; j++) {
            dot[j] += basis[j] * end[inward * (ptrdiff_t)k];
            norm[j] += basis[j] * basis[j];
        }
    }
    for (int j = 0; j < TREND_TERMS; j++)
        c[j] = dot[j] / norm[j];
    const double u = -centre;
    return (trend){c[0] + c[1] * u + c[2] * (u * u - second) + c[3] * u * (u * u - third),
                   c[2] + 3 * c[3] * u};
}

/* Continues each end's trend, with what departs from it mirrored and negated. Mirroring about the
 * last sample instead would keep all of that sample's noise. A short stream is mirrored again and
 * again, so both ends grow together. */
static void extend(const grid *g, double *values)
{
    double *first = values + g->margin, *last = first + g->count - 1;
    const size_t fitted = (size_t)fmin(fmax(round(g->period) + 1, TREND_TERMS), (double)g->count);
    const trend before = fit_trend(first, 1, fitted), after = fit_trend(last, -1, fitted);
    for (ptrdiff_t k = 1; k <= (ptrdiff_t)g->margin; k++) {
        const double k2 = (double)k * (double)k;
        first[-k] = 2 * (before.level + before.bend * k2) - first[k];
        last[k] = 2 * (after.level + after.bend * k2) - last[-k];
    }
    for (size_t k = g->count + 2 * g->margin; k < g->size; k++)
        values[k] = last[g->margin];
}

/* At a phase of pi f step. On the stream's own samples, tangents bring the flat filter's gain
 * smoothly to zero at Nyquist's frequency; the Gaussian's is that of a sampled heat kernel, which
 * is nowhere negative. On cells, the loss that taking their means caused is made good. */
static double gain(const grid *g, tt_filter filter, double phase)
{
    const double cutoff = M_PI / g->period;
    double ratio = phase / cutoff;
    if (g->own)
        ratio = filter == TT_FILTER_FLAT ? tan(phase) / tan(cutoff) : sin(phase) / sin(cutoff);
    const double kept = exp2(-pow(ratio, filter == TT_FILTER_FLAT ? 6 : 2) / 2);
    return g->own || phase == 0 ? kept : kept * phase / sin(phase);
}

/* By the cubic through the four nearest points. */
static double read_grid(const double *values, double place)
{
    const double *p = values + (size_t)place - 1, u = place - floor(place);
    return (u + 1) * (u - 2) * ((u - 1) * p[1] - u * p[2]) / 2 +
           u * (u - 1) * ((u + 1) * p[3] - (u - 2) * p[0]) / 6;
}

static void smooth_component(tt_series *series, int c, const grid *g, tt_filter filter,
                             const fftw_plan plans[2], double *values)
{
    /* Without its offset, a constant comes through exactly. */
    const double offset = series->point[0].tensor[c], size = (double)g->size;
    for (size_t k = 0; k < series->count; k++)
        series->point[k].tensor[c] -= offset;
    double *inside = values + g->margin;
    if (g->own)
        for (size_t k = 0; k < g->count; k++)
            inside[k] = series->point[k].tensor[c];
    else
        tt_series_average(series, c, g->count, inside);

    extend(g, values);
    fftw_execute(plans[0]);
    for (size_t k = 0; k < g->size; k++)
        values[k] *= gain(g, filter, M_PI_2 * (double)k / size) / (2 * size);
    fftw_execute(plans[1]);

    for (size_t k = 0; k < series->count; k++) {
        const double place =
            (double)g->margin - 0.5 + (series->point[k].t - series->point[0].t) / g->step;
        series->point[k].tensor[c] = offset + (g->own ? inside[k] : read_grid(values, place));
    }
}

bool tt_series_smooth(tt_series *series, double cutoff, tt_filter filter, tt_error *err)
{
    grid g;
    double *values =
        lay_grid(series, cutoff, &g, err) ? tt_allocate(g.size, sizeof *values, err) : NULL;
    if (!values)
        return false;
    const fftw_plan plans[2] = {
        fftw_plan_r2r_1d((int)g.size, values, values, FFTW_REDFT10, FFTW_ESTIMATE),
        fftw_plan_r2r_1d((int)g.size, values, values, FFTW_REDFT01, FFTW_ESTIMATE)};
    const bool planned = plans[0] && plans[1];
    for (int c = 0; planned && c < TT_COMPONENTS; c++)
        smooth_component(series, c, &g, filter, plans, values);
    for (int k = 0; k < 2; k++)
        if (plans[k])
            fftw_destroy_plan(plans[k]);
    free(values);
    return planned || TT_FAIL(err, "FFTW cannot transform %zu points", g.size);
}

#include "field/stream.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/checksum.h"
#include "base/vec3.h"

/* A cubic, and the turning of the axes at its nodes, rest on no samples further off than these. */
enum { BEHIND = 6, AHEAD = 3 };

void tt_stream_free(tt_stream *stream)
{
    free(stream->sample);
    *stream = (tt_stream){0};
}

void tt_stream_rewind(tt_stream *stream)
{
    stream->count = stream->dropped = stream->checksum = 0;
    stream->ended = false;
}

size_t tt_stream_locate(const tt_stream *stream, double t)
{
    size_t low = 0;
    for (size_t high = stream->count; high > low + 1;) {
        const size_t middle = (low + high) / 2;
        *(stream->sample[middle].t <= t ? &low : &high) = middle;
    }
    return low;
}

uint64_t tt_stream_checksum(const tt_stream *stream, size_t held)
{
    uint64_t sum = stream->checksum;
    for (const tt_sample *sample = stream->sample; sample < stream->sample + held; sample++) {
        double row[TT_SAMPLE_COLUMNS];
        tt_sample_to_row(sample, TT_UNITS_NBODY, row);
        sum = tt_checksum_numbers(sum, row,
                                  stream->has_orbit ? TT_SAMPLE_COLUMNS : TT_TENSOR_COLUMNS);
    }
    return sum;
}

static void forget(tt_stream *stream, double t)
{
    const size_t present = tt_stream_locate(stream, t);
    if (present <= BEHIND)
        return;
    const size_t old = present - BEHIND;
    stream->checksum = tt_stream_checksum(stream, old);
    stream->dropped += old;
    stream->count -= old;
    memmove(stream->sample, stream->sample + old, stream->count * sizeof *stream->sample);
}

bool tt_stream_cover(tt_stream *stream, double from, double to, tt_error *err)
{
    forget(stream, from);
    while (!stream->ended &&
           (stream->count <= AHEAD || stream->sample[stream->count - AHEAD].t <= to)) {
        tt_sample sample;
        if (!stream->next(stream->source, &sample, err)) {
            stream->ended = err->status == TT_OK;
            return stream->ended;
        }
        if (!tt_reserve(&stream->sample, &stream->capacity, stream->count + 1, sizeof sample, err))
            return false;
        stream->sample[stream->count++] = sample;
        if (sample.t <= from)
            forget(stream, from);
    }
    return true;
}

bool tt_stream_begin(tt_stream *stream, double *start, const char *what, tt_error *err)
{
    if (!tt_stream_cover(stream, -INFINITY, -INFINITY, err))
        return false;
    const double first = stream->sample[0].t;
    if (isnan(*start))
        *start = first;
    if (!tt_stream_cover(stream, *start, *start, err))
        return false;
    const double last = stream->sample[stream->count - 1].t;
    return (first <= *start && *start <= last) ||
           TT_FAIL(err, "%s: the stream %s at t = %.15g, so it does not cover %s %.15g",
                   stream->name, first > *start ? "starts" : "ends", first > *start ? first : last,
                   what, *start);
}

/* The samples that the polynomial after `index` passes through, that one first. They start one
 * before it, where the stream's ends allow (Renaud, Gieles & Boily 2011, section 5.1). */
static size_t choose_nodes(const tt_stream *stream, size_t index, size_t degree, size_t *node)
{
    const size_t count = degree < stream->count ? degree + 1 : stream->count;
    size_t first = index > 0 ? index - 1 : 0, taken = 1;
    if (first + count > stream->count)
        first = stream->count - count;
    node[0] = index;
    for (size_t k = first; k < first + count; k++)
        if (k != index)
            node[taken++] = k;
    return taken;
}

/* Turns values at the nodes into coefficients, by way of Newton's divided differences. */
static void fit(const tt_stream *stream, const size_t *node, size_t count, double *c)
{
    const tt_sample *sample = stream->sample;
    for (size_t order = 1; order < count; order++)
        for (size_t k = count - 1; k >= order; k--)
            c[k] = (c[k] - c[k - 1]) / (sample[node[k]].t - sample[node[k - order]].t);
    for (size_t order = count - 1; order-- > 1;)
        for (size_t k = order; k + 1 < count; k++)
            c[k] -= (sample[node[order]].t - sample[node[0]].t) * c[k + 1];
}

void tt_stream_polynomial(const tt_stream *stream, size_t index, tt_polynomial *polynomial)
{
    size_t node[TT_CUBIC + 1];
    const size_t count = choose_nodes(stream, index, stream->degree, node);
    for (size_t j = 0; j < TT_COMPONENTS; j++) {
        double c[TT_CUBIC + 1] = {0};
        for (size_t k = 0; k < count; k++)
            c[k] = stream->sample[node[k]].tensor[j];
        fit(stream, node, count, c);
        for (size_t k = 0; k <= TT_CUBIC; k++)
            polynomial->c[k][j] = c[k];
    }
}

void tt_polynomial_evaluate(const tt_polynomial *polynomial, double s, double tensor[TT_COMPONENTS],
                            double rate[TT_COMPONENTS])
{
    const double(*c)[TT_COMPONENTS] = polynomial->c;
    for (size_t j = 0; j < TT_COMPONENTS; j++)
        tensor[j] = c[0][j] + s * (c[1][j] + s * (c[2][j] + s * c[3][j]));
    for (size_t j = 0; rate && j < TT_COMPONENTS; j++)
        rate[j] = c[1][j] + s * (2 * c[2][j] + 3 * s * c[3][j]);
}

void tt_stream_place(const tt_stream *stream, size_t index, double s, double x[3], double v[3])
{
    const tt_sample *a = &stream->sample[index], *b = a + 1;
    tt_copy(a->x, x);
    tt_copy(a->v, v);
    if (index + 1 == stream->count)
        return;
    const double step = b->t - a->t, u = s / step;
    for (int k = 0; k < 3; k++) {
        const double mean = (b->x[k] - a->x[k]) / step;
        const double square = 3 * mean - 2 * a->v[k] - b->v[k], cube = a->v[k] + b->v[k] - 2 * mean;
        x[k] += s * (a->v[k] + u * (square + u * cube));
        v[k] += u * (2 * square + 3 * u * cube);
    }
}

void tt_stream_at(const tt_stream *stream, double t, tt_sample *sample)
{
    const size_t index = tt_stream_locate(stream, t);
    const double s = t - stream->sample[index].t;
    tt_polynomial polynomial;
    tt_stream_polynomial(stream, index, &polynomial);
    tt_polynomial_evaluate(&polynomial, s, sample->tensor, NULL);
    tt_stream_place(stream, index, s, sample->x, sample->v);
    sample->t = t;
}

double tt_stream_le1(const tt_stream *stream, tt_omega omega, double t)
{
    const size_t index = tt_stream_locate(stream, t);
    size_t node[TT_QUADRATIC + 1];
    double c[TT_QUADRATIC + 1] = {0};
    const size_t count = choose_nodes(stream, index, TT_QUADRATIC, node);
    for (size_t k = 0; k < count; k++) {
        double le[3];
        tt_sample_effective(stream->sample, stream->count, node[k], omega, le);
        c[k] = le[0];
    }
    fit(stream, node, count, c);
    const double s = t - stream->sample[index].t;
    return c[0] + s * (c[1] + s * c[2]);
}

bool tt_same_time(double a, double b, double start)
{
    return fabs(a - b) <= 4 * DBL_EPSILON * fmax(fabs(start), fmin(fabs(a), fabs(b)));
}

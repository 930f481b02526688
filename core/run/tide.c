#include "run/tide.h"

#include <stdlib.h>

#include "base/symmetric.h"
#include "base/vec3.h"

/* The rate jumps at a sample, which no cubic follows where the tensor itself is zero. So a span
 * this much shorter than the samples' spacing passes for smooth. */
static const double SHORT_SPAN = 1.0 / 256;

/* Of the samples' spacing: the step by which a changing galaxy's force is differenced in time. */
static const double NUDGE = 1.0 / 4096;

/* Even samples keep a polynomial within 1.7 times the largest of them. */
static const double OVERSHOOT = 4;

static size_t locate(const tt_tide *tide, double t)
{
    size_t low = 0;
    for (size_t high = tide->count; high > low + 1;) {
        const size_t middle = (low + high) / 2;
        *(tide->piece[middle].from <= t ? &low : &high) = middle;
    }
    return low;
}

static void evaluate(const tt_tide_piece *piece, double t, double *tensor, double *rate)
{
    tt_polynomial_evaluate(&piece->polynomial, t - piece->from, tensor, rate);
}

/* The cubic in the time since `from` that has the tensor's values and rates at both ends. */
static void bridge(const tt_tide_piece *first, const tt_tide_piece *last, double from, double to,
                   tt_polynomial *cubic)
{
    double(*c)[TT_COMPONENTS] = cubic->c, end[TT_COMPONENTS], end_rate[TT_COMPONENTS];
    const double span = to - from;
    evaluate(first, from, c[0], c[1]);
    evaluate(last, to, end, end_rate);
    for (size_t j = 0; j < TT_COMPONENTS; j++) {
        const double mean = (end[j] - c[0][j]) / span;
        c[2][j] = (3 * mean - 2 * c[1][j] - end_rate[j]) / span;
        c[3][j] = (c[1][j] + end_rate[j] - 2 * mean) / (span * span);
    }
}

static bool is_smooth(const tt_external *external, double from, double to, double tolerance)
{
    static const double gauss_points[] = {0.21132486540518713, 0.78867513459481287};
    const tt_tide *tide = (const tt_tide *)external;
    const tt_tide_piece *first = &tide->piece[locate(tide, from)];
    const tt_tide_piece *last = &tide->piece[locate(tide, to)];
    if (first == last)
        return true;
    tt_polynomial cubic;
    bridge(first, last, from, to, &cubic);
    double miss = 0, whole = 0, spacing = INFINITY;
    for (const tt_tide_piece *piece = first; piece <= last; piece++) {
        const double start = piece == first ? from : piece->from;
        const double length = (piece == last ? to : piece[1].from) - start;
        spacing = piece->length < spacing ? piece->length : spacing;
        for (size_t k = 0; k < 2; k++) {
            const double t = start + gauss_points[k] * length;
            double tensor[TT_COMPONENTS], guess[TT_COMPONENTS];
            evaluate(piece, t, tensor, NULL);
            tt_polynomial_evaluate(&cubic, t - from, guess, NULL);
            for (size_t j = 0; j < TT_COMPONENTS; j++)
                guess[j] -= tensor[j];
            miss += length * tt_tensor_norm(guess);
            whole += length * tt_tensor_norm(tensor);
        }
    }
    return !(miss > tolerance * whole) || to - from <= SHORT_SPAN * spacing;
}

static void linear_set_time(tt_external *external, double t)
{
    tt_tide *tide = (tt_tide *)external;
    evaluate(&tide->piece[locate(tide, t)], t, tide->tensor, tide->rate);
}

static void linear_pull(const tt_external *external, const double x[3], const double v[3],
                        double a[3], double jerk[3])
{
    const tt_tide *tide = (const tt_tide *)external;
    double change[3];
    tt_tensor_apply(tide->tensor, x, a);
    tt_tensor_apply(tide->tensor, v, jerk);
    tt_tensor_apply(tide->rate, x, change);
    tt_add_scaled(jerk, 1, change);
}

static void linear_tensor(const tt_external *external, double t, const double x[3],
                          double tensor[TT_COMPONENTS])
{
    const tt_tide *tide = (const tt_tide *)external;
    (void)x;
    evaluate(&tide->piece[locate(tide, t)], t, tensor, NULL);
}

static void galaxy_field(const tt_tide *tide, const double x[3], double t, tt_field *field)
{
    tt_error ignored;
    if (!tt_galaxy_field(tide->galaxy, x, t, field, &ignored))
        *field = (tt_field){NAN, {NAN, NAN, NAN}, {NAN, NAN, NAN, NAN, NAN, NAN}};
}

/* At a place in the galaxy, and the time that was set. */
static void galaxy_force(const tt_tide *tide, const double x[3], const double v[3], double a[3],
                         double jerk[3])
{
    tt_field field;
    galaxy_field(tide, x, tide->t, &field);
    tt_copy(field.acceleration, a);
    tt_tensor_apply(field.tensor, v, jerk);
    if (tide->is_static || tide->nudge == 0)
        return;
    galaxy_field(tide, x, tide->t + tide->nudge, &field);
    for (int k = 0; k < 3; k++)
        jerk[k] += (field.acceleration[k] - a[k]) / tide->nudge;
}

/* Returns the user's time, held between the samples since the galaxy may be known no further. */
static double guiding_centre(const tt_tide *tide, size_t index, double t, double x[3], double v[3])
{
    const tt_sample *sample = &tide->stream->sample[tide->first + index];
    const double s = (t - tide->piece[index].from) * tide->time_unit;
    tt_stream_place(tide->stream, tide->first + index, s, x, v);
    return fmin(fmax(sample->t + s, sample->t), sample[1].t);
}

static void galaxy_set_time(tt_external *external, double t)
{
    tt_tide *tide = (tt_tide *)external;
    const size_t index = locate(tide, t);
    const tt_tide_piece *piece = &tide->piece[index];
    const double inward = t - piece->from < piece->length / 2 ? NUDGE : -NUDGE;
    tide->t = guiding_centre(tide, index, t, tide->x, tide->v);
    tide->nudge = (tide->t + inward * piece->length * tide->time_unit) - tide->t;
    galaxy_force(tide, tide->x, tide->v, tide->a, tide->jerk);
}

static void galaxy_pull(const tt_external *external, const double x[3], const double v[3],
                        double a[3], double jerk[3])
{
    const tt_tide *tide = (const tt_tide *)external;
    const double speed = tide->length_unit / tide->time_unit, to_system = tide->time_unit / speed;
    double place[3], velocity[3];
    for (int k = 0; k < 3; k++) {
        place[k] = tide->x[k] + tide->length_unit * x[k];
        velocity[k] = tide->v[k] + speed * v[k];
    }
    galaxy_force(tide, place, velocity, a, jerk);
    for (int k = 0; k < 3; k++) {
        a[k] = (a[k] - tide->a[k]) * to_system;
        jerk[k] = (jerk[k] - tide->jerk[k]) * to_system * tide->time_unit;
    }
}

static void galaxy_tensor(const tt_external *external, double t, const double x[3],
                          double tensor[TT_COMPONENTS])
{
    const tt_tide *tide = (const tt_tide *)external;
    double place[3], velocity[3];
    const double when = guiding_centre(tide, locate(tide, t), t, place, velocity);
    tt_add_scaled(place, tide->length_unit, x);
    tt_field field;
    galaxy_field(tide, place, when, &field);
    for (size_t j = 0; j < TT_COMPONENTS; j++)
        tensor[j] = field.tensor[j] * tide->time_unit * tide->time_unit;
}

void tt_tide_init(tt_tide *tide, const tt_stream *stream, const tt_galaxy *galaxy,
                  double length_unit, double time_unit)
{
    static const tt_external linear = {true, linear_set_time, linear_pull, linear_tensor,
                                       is_smooth};
    static const tt_external full = {false, galaxy_set_time, galaxy_pull, galaxy_tensor, is_smooth};
    *tide = (tt_tide){.external = galaxy ? full : linear,
                      .stream = stream,
                      .galaxy = galaxy,
                      .is_static = galaxy && tt_galaxy_is_static(galaxy),
                      .length_unit = length_unit,
                      .time_unit = time_unit,
                      .overshoot = NAN};
}

void tt_tide_free(tt_tide *tide)
{
    free(tide->piece);
    *tide = (tt_tide){0};
}

static bool overshoots(const tt_stream *stream, size_t index, double middle)
{
    double largest = 0;
    const size_t first = index > 2 ? index - 2 : 0;
    for (size_t k = first; k <= index + TT_CUBIC && k < stream->count; k++)
        largest = fmax(largest, tt_tensor_norm(stream->sample[k].tensor));
    return middle > OVERSHOOT * largest;
}

bool tt_tide_prepare(tt_tide *tide, double from, double to, tt_error *err)
{
    const tt_stream *stream = tide->stream;
    /* An interval that ends on a sample takes its last rate from before it. */
    size_t last = tt_stream_locate(stream, nextafter(to, -INFINITY));
    last = last + 1 < stream->count ? last : stream->count - 2;
    tide->first = tt_stream_locate(stream, from);
    tide->first = tide->first < last ? tide->first : last;
    tide->count = last - tide->first + 1;
    if (!tt_reserve(&tide->piece, &tide->capacity, tide->count, sizeof *tide->piece, err))
        return false;

    const double unit = tide->time_unit;
    for (size_t index = tide->first; index <= last; index++) {
        const tt_sample *sample = &stream->sample[index];
        tt_tide_piece *piece = &tide->piece[index - tide->first];
        double middle[TT_COMPONENTS], factor = unit * unit;
        piece->from = (sample->t - from) / unit;
        piece->length = (sample[1].t - sample->t) / unit;
        tt_stream_polynomial(stream, index, &piece->polynomial);
        tt_polynomial_evaluate(&piece->polynomial, piece->length * unit / 2, middle, NULL);
        if (!isfinite(tt_tensor_norm(middle)))
            return TT_FAIL(err, "%s: after t = %.15g the tensor is too large for a double",
                           stream->name, sample->t);
        if (isnan(tide->overshoot) && overshoots(stream, index, tt_tensor_norm(middle)))
            tide->overshoot = sample->t;
        for (size_t p = 0; p <= TT_CUBIC; p++) {
            for (size_t j = 0; j < TT_COMPONENTS; j++)
                piece->polynomial.c[p][j] *= factor;
            factor *= unit;
        }
    }
    return true;
}

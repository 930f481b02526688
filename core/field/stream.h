/* The samples of the tide around the present time, read as the run needs them, and the polynomials
 * between them. All is in the user's units. */
#ifndef TT_FIELD_STREAM_H
#define TT_FIELD_STREAM_H

#include <stdint.h>

#include "base/fail.h"
#include "tide/axes.h"

enum { TT_QUADRATIC = 2, TT_CUBIC = 3 };

/* The caller fills in the first five fields, and zeroes the rest. */
typedef struct {
    bool (*next)(void *source, tt_sample *sample, tt_error *err); /* as tt_sample_reader_next */
    void *source;
    const char *name;
    bool has_orbit;
    size_t degree;

    tt_sample *sample;
    size_t count, capacity;
    bool ended;
    uint64_t dropped, checksum; /* of the samples before sample[0] */
} tt_stream;

void tt_stream_free(tt_stream *stream);

/* Forgets every sample, for a source that starts afresh. */
void tt_stream_rewind(tt_stream *stream);

/* Holds what these times need, as far as the stream goes, and forgets earlier samples. */
bool tt_stream_cover(tt_stream *stream, double from, double to, tt_error *err);

/* Covers the start, which if NaN becomes the first sample's time. `what` names it in a message. */
bool tt_stream_begin(tt_stream *stream, double *start, const char *what, tt_error *err);

/* The last sample held that is not after t, or else the first. */
size_t tt_stream_locate(const tt_stream *stream, double t);

/* The checksum of the samples dropped and of the first `held` of the others. */
uint64_t tt_stream_checksum(const tt_stream *stream, size_t held);

/* From a sample to the next, the tensor is the sum of c[p] s^p, at a time s after the first. */
typedef struct {
    double c[TT_CUBIC + 1][TT_COMPONENTS];
} tt_polynomial;

void tt_stream_polynomial(const tt_stream *stream, size_t index, tt_polynomial *polynomial);

/* `rate` may be NULL. */
void tt_polynomial_evaluate(const tt_polynomial *polynomial, double s, double tensor[TT_COMPONENTS],
                            double rate[TT_COMPONENTS]);

/* The guiding centre, a time s after a sample. */
void tt_stream_place(const tt_stream *stream, size_t index, double s, double x[3], double v[3]);

/* The tensor and the guiding centre at a covered time. */
void tt_stream_at(const tt_stream *stream, double t, tt_sample *sample);

/* The largest effective eigenvalue. */
double tt_stream_le1(const tt_stream *stream, tt_omega omega, double t);

/* Whether two times of a run that began at `start` differ by no more than rounding. */
bool tt_same_time(double a, double b, double start);

#endif

/* A cluster as its mass function, its half-mass radius and its progress to core collapse, under a
 * tensor stream. tt-methods(7) gives the equations. Any consistent units serve, but where stars
 * evolve, times are in Myr. */
#ifndef TT_DISSOLUTION_MODEL_H
#define TT_DISSOLUTION_MODEL_H

#include "dissolution/shocks.h"
#include "dissolution/spectrum.h"
#include "field/stream.h"

/* Of a Plummer sphere, over its virial radius. */
#define TT_PLUMMER_HALF_MASS_RADIUS 0.7685706306597838

typedef struct {
#define TT_CONSTANT(name, guess, width, value) double name;
#include "dissolution/constants.h"
#undef TT_CONSTANT
} tt_model_constants;

extern const tt_model_constants tt_calibrated;

typedef struct {
    double t, radius;
    double born[TT_MASS_BINS]; /* of the stars born in each bin, those that have not escaped */
    double clock;              /* 1 at core collapse */
    double stripped;           /* how much of the halo is gone, as a fall in ln M */
    double heat;               /* from shocks, by which it has yet to expand */

    /* These follow from the above. */
    tt_survivors left[TT_MASS_BINS];
    double mass, count, black_hole_mass, psi, dynamical_time, relaxation_time;
} tt_model_cluster;

/* What the tide has done since the cluster was last brought up to date, as changes in logarithms.
 */
typedef struct {
    double evaporated, stripped, spilled, shocked, heat;
} tt_model_toll;

typedef struct {
    /* The caller sets these. */
    const tt_model_constants *constants;
    const tt_mass_spectrum *spectrum;
    tt_stream *stream;
    tt_omega omega;
    double gravity;

    double start, t, fewest;
    tt_model_cluster cluster;
    tt_felt_tide tide;
    tt_model_toll toll;
    double filling; /* r50/rt, in the steady tide */
} tt_model;

/* The stream must cover t. */
void tt_model_start(tt_model *model, double t, double half_mass_radius);

/* Goes on until `end`, the stream's end, or the cluster's next change, whichever is first. */
bool tt_model_advance(tt_model *model, double end, tt_error *err);

/* At model->t. */
tt_model_cluster tt_model_now(const tt_model *model);

static inline bool tt_model_is_gone(const tt_model *model)
{
    return model->cluster.count < model->fewest;
}

static inline bool tt_model_is_at_end(const tt_model *model)
{
    const tt_stream *stream = model->stream;
    return stream->ended && model->t >= stream->sample[stream->count - 1].t;
}

#endif

/* Where tt-dissolve is not to be trusted. Each warning is given once. */
#ifndef TT_TOOLS_DISSOLVE_DOUBTS_H
#define TT_TOOLS_DISSOLVE_DOUBTS_H

#include "../cli/cli.h"
#include "dissolution/model.h"

/* Set `args` and `stars_are_frozen`, and zero the rest. */
typedef struct {
    const cli *args;
    bool stars_are_frozen; /* they have masses in Msun, but do not evolve */
    bool of_sign, of_lifetimes, of_black_holes, of_compression;
    double first_mass;
    double first_time, last_time, last_norm, coarse_time;
} dissolve_doubts;

/* `samples` has just given `sample`. */
void doubt_sample(dissolve_doubts *doubts, const tt_sample_reader *samples,
                  const tt_sample *sample);
void doubt_start(dissolve_doubts *doubts, const tt_model *model);
void doubt_state(dissolve_doubts *doubts, const tt_model *model);
void doubt_stream(const dissolve_doubts *doubts);

#endif

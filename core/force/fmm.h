/* The regular force by a fast multipole method: when to sort the sources into cells, and how the
 * i-particles are shared among walks. No result depends on the number of threads. */
#ifndef TT_FORCE_FMM_H
#define TT_FORCE_FMM_H

#include "base/isa.h"
#include "base/team.h"
#include "force/force.h"

typedef struct tt_fmm tt_fmm;

/* For requests with just so many sources. */
tt_fmm *tt_fmm_create(size_t source_count, tt_isa isa, tt_team *team, tt_error *err);
void tt_fmm_free(tt_fmm *fmm);
void tt_fmm_answer(tt_fmm *fmm, const tt_force_request *request);

#endif

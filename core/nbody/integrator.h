/* Advances a system over one interval: Hermite block steps with the neighbour scheme of Ahmad &
 * Cohen (hermite/), and regularised subsystems (subsystem/).
 *
 * Forces and lists are made afresh at the start of each interval, so the outcome depends on the
 * system, the plan and the kernels alone: not on earlier calls, nor on the number of threads. */
#ifndef TT_NBODY_INTEGRATOR_H
#define TT_NBODY_INTEGRATOR_H

#include "nbody/outcome.h"
#include "nbody/system.h"
#include "subsystem/kernels.h"

/* What does the work. */
typedef struct {
    tt_force *force;
    tt_team *team;
    tt_isa isa;
    tt_subsystem_kernels subsystem;
} tt_machine;

typedef struct tt_integrator tt_integrator;

/* For systems of up to `most_stars`, numbered below `star_limit`. It borrows the machine. */
tt_integrator *tt_integrator_create(size_t most_stars, size_t star_limit, const tt_machine *machine,
                                    tt_error *err);
void tt_integrator_free(tt_integrator *integrator);

/* False if the device or memory fails. `to` is replaced only on arrival. */
bool tt_integrator_advance(tt_integrator *integrator, const tt_system *from, const tt_plan *plan,
                           tt_system *to, tt_outcome *outcome, tt_error *err);

#endif

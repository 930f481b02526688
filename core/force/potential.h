/* Potentials by a fast multipole method, in double precision. */
#ifndef TT_FORCE_POTENTIAL_H
#define TT_FORCE_POTENTIAL_H

#include "base/isa.h"
#include "base/team.h"
#include "force/force.h"

/* As tt_force's `potentials`, for one source and one target or more, and a positive tolerance. No
 * result depends on the number of threads. */
bool tt_tree_potentials(const tt_potential_request *request, tt_isa isa, tt_team *team,
                        tt_error *err);

#endif

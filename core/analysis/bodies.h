/* Stars merged into bodies: single stars, pairs, small hierarchies and planetary systems, each as
 * one point. The speeds and the density within them say nothing of the cluster. G = 1. */
#ifndef TT_ANALYSIS_BODIES_H
#define TT_ANALYSIS_BODIES_H

#include "base/team.h"
#include "field/gas.h"
#include "force/force.h"
#include "stars/stars.h"

/* The neighbour that sets the density (Casertano & Hut 1985). */
enum { TT_DENSITY_NEIGHBOUR = 6 };

typedef struct {
    double mass, x[3], v[3];
    double density;               /* 0 for a light body, or if there are too few */
    double potential;             /* positive: the sum of m / r over the other bound bodies */
    double gas_depth, gas_virial; /* as tt_gas_depth */
    uint32_t sixth;               /* the neighbour that sets the density, or the body itself */
    bool is_bound;
} tt_body;

/* Two stars that are mutually nearest, and bound. */
typedef struct {
    uint32_t star[2];
    double binding;
} tt_pair;

/* A zeroed tt_bodies is empty. */
typedef struct {
    tt_body *body;
    size_t count;
    size_t heavy_count; /* the first ones; the rest are too light to count in any mean */
    uint32_t *of_star;  /* the body of each star, in the order given */
    tt_pair *pair;
    size_t pair_count;
    double gas_mass;
    bool gas_holds; /* it is heavy enough to keep the cluster at the origin */
} tt_bodies;

/* Mutual nearest neighbours that are bound become one body if they are hard. With `loose_too` they
 * do so if they are isolated as well; without, the last two bodies stay apart. Masses are positive.
 */
bool tt_bodies_find(tt_bodies *bodies, const tt_star *stars, size_t count, bool loose_too,
                    tt_team *team, tt_error *err);
void tt_bodies_free(tt_bodies *bodies);

/* The gas, which rests at the origin, then binds them too. */
void tt_bodies_immerse(tt_bodies *bodies, const tt_gas *gas);

/* Calls every body bound, and sets the potentials. */
bool tt_bodies_bind_all(tt_bodies *bodies, tt_force *force, tt_error *err);

/* Turns `is_bound` over for the bodies listed, and keeps the potentials right. */
bool tt_bodies_toggle(tt_bodies *bodies, const uint32_t *changed, size_t count, tt_force *force,
                      tt_error *err);

/* Of the bound bodies together. The velocity is the mean of theirs and the gas's, and the kinetic
 * energy is in that frame. */
typedef struct {
    size_t count; /* of the heavy ones */
    double mass, x[3], v[3], kinetic, potential;
    double gas_mass, gas_virial;
} tt_totals;

tt_totals tt_bodies_total(const tt_bodies *bodies);

#endif

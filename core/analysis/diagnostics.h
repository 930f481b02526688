/* What a cluster's stars say of it at one instant, whatever came before. G = 1, and lengths, speeds
 * and the total mass are as force/force.h needs them. */
#ifndef TT_ANALYSIS_DIAGNOSTICS_H
#define TT_ANALYSIS_DIAGNOSTICS_H

#include "analysis/centre.h"

/* A zeroed tt_diagnostics is empty. */
typedef struct {
    tt_bodies bodies;
    tt_totals members;
    size_t bound_stars;
    tt_core core;
    double lagrange[3];   /* the radii that hold 10, 50 and 90% of the bound mass */
    double median_radius; /* holds half of the bound stars, by number */
} tt_diagnostics;

/* Masses are positive. Free it even after a failure. */
bool tt_diagnose(tt_diagnostics *found, const tt_star *stars, size_t count, const tt_gas *gas,
                 tt_force *force, tt_team *team, tt_error *err);
void tt_diagnostics_free(tt_diagnostics *found);

static inline const tt_body *tt_diagnostics_body(const tt_diagnostics *found, size_t star)
{
    return &found->bodies.body[found->bodies.of_star[star]];
}

static inline bool tt_pair_is_hard(const tt_pair *pair, const tt_totals *members)
{
    return pair->binding > members->kinetic / (double)members->count;
}

/* The virial radius, unless the median distance shows that one mass has blown that up. */
double tt_totals_size(const tt_totals *totals, double median_radius);

#endif

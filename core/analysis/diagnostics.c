#include "analysis/diagnostics.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/membership.h"
#include "analysis/shells.h"

static bool find_lagrange_radii(tt_diagnostics *found, const tt_star *stars, size_t count,
                                tt_error *err)
{
    static const double fractions[3] = {0.1, 0.5, 0.9};
    tt_shells shells;
    if (!tt_shells_sort(&shells, stars, count, &found->bodies, found->core.centre, TT_UNPROJECTED,
                        err))
        return false;
    for (int k = 0; k < 3; k++)
        found->lagrange[k] = tt_lagrange_radius(&shells, fractions[k]);
    found->median_radius = shells.shell[shells.count / 2].radius;
    found->bound_stars = shells.count;
    free(shells.shell);
    return true;
}

bool tt_diagnose(tt_diagnostics *found, const tt_star *stars, size_t count, const tt_gas *gas,
                 tt_force *force, tt_team *team, tt_error *err)
{
    tt_bodies *bodies = &found->bodies;
    if (!tt_bodies_find(bodies, stars, count, true, team, err))
        return false;
    tt_bodies_immerse(bodies, gas);
    if (!tt_membership_find(bodies, force, err))
        return false;
    found->members = tt_bodies_total(bodies);
    return tt_core_find(bodies, &found->members, &found->core, err) &&
           find_lagrange_radii(found, stars, count, err);
}

void tt_diagnostics_free(tt_diagnostics *found)
{
    tt_bodies_free(&found->bodies);
    *found = (tt_diagnostics){0};
}

double tt_totals_size(const tt_totals *totals, double median_radius)
{
    return fmin(totals->mass * totals->mass / fabs(2 * totals->potential), 2 * median_radius);
}

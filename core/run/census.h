/* Which stars make up the cluster, its centre and radii, and which have left for good. G = 1. */
#ifndef TT_RUN_CENSUS_H
#define TT_RUN_CENSUS_H

#include "run/objects.h"

/* What one census hands to the next. Before the first: every star, and infinity. */
typedef struct {
    uint64_t bound_stars;
    double mean_kinetic; /* of a bound object */
} tt_precedent;

/* A zeroed tt_census is empty. */
typedef struct {
    tt_member *star;
    size_t count;
    tt_objects objects;

    tt_totals members;
    tt_precedent found;
    size_t binaries;
    double centre[3];
    double lagrange[3]; /* the radii that hold 10, 50 and 90% of the bound mass */
    double core_radius;
    double median_radius; /* holds half of the bound stars, by number */
} tt_census;

/* Makes room for the stars, which the caller then fills in. */
bool tt_census_open(tt_census *census, size_t count, tt_error *err);
bool tt_census_take(tt_census *census, const tt_precedent *before, tt_force *force, tt_team *team,
                    tt_error *err);
void tt_census_free(tt_census *census);

static inline const tt_object *tt_census_object(const tt_census *census, size_t star)
{
    return &census->objects.object[census->objects.of_star[star]];
}

/* Sets `leaves` for the objects that are unbound, receding and beyond `radius`, and returns how
 * many stars they hold. */
size_t tt_census_mark_escapers(tt_census *census, const tt_precedent *before, double radius);

/* The stars within `radius` of the centre that do not leave. */
size_t tt_census_count_within(const tt_census *census, double radius);

/* The virial radius, unless the median distance shows that one mass has blown that up. */
double tt_totals_size(const tt_totals *totals, double median_radius);

#endif

#include "run/census.h"

#include <stdlib.h>

#include "base/vec3.h"

/* After this many rounds an object can only drop out, so the iteration must end. */
enum { ROUNDS_WITH_REENTRY = 16 };

typedef struct {
    double radius2, mass;
} shell;

bool tt_census_open(tt_census *census, size_t count, tt_error *err)
{
    tt_census_free(census);
    census->count = count;
    census->star = tt_allocate(count, sizeof *census->star, err);
    return census->star != NULL;
}

void tt_census_free(tt_census *census)
{
    free(census->star);
    tt_objects_free(&census->objects);
    *census = (tt_census){0};
}

/* Per unit mass, in the rest frame that the members would have with this object among them. */
static double energy_as_member(const tt_object *object, const tt_totals *members)
{
    const double share = object->bound ? 1 : members->mass / (members->mass + object->mass);
    return share * share * tt_distance2(object->v, members->v) / 2 - object->depth;
}

/* The most bound of the members is kept whatever its energy, so some cluster is always left. */
static size_t list_changes(const tt_objects *objects, const tt_totals *members, bool reentry,
                           uint32_t *changed)
{
    size_t count = 0, dropped = 0, best = 0;
    double least = INFINITY;
    for (size_t i = 0; i < objects->count; i++) {
        const tt_object *object = &objects->object[i];
        const double energy = energy_as_member(object, members);
        if (object->bound ? energy < 0 : !(reentry && energy < 0))
            continue;
        dropped += object->bound;
        if (object->bound && !(energy >= least)) {
            least = energy;
            best = count;
        }
        changed[count++] = (uint32_t)i;
    }
    if (dropped == members->count)
        changed[best] = changed[--count];
    return count;
}

/* The paper's membership (its section 4), from all objects and a guess at their rest frame. */
static bool find_members(tt_census *census, const double guess[3], tt_force *force, tt_error *err)
{
    tt_objects *objects = &census->objects;
    uint32_t *changed = tt_allocate(objects->count, sizeof *changed, err);
    bool ok = changed && tt_objects_find_depths(objects, force, err);
    for (size_t round = 0; ok; round++) {
        tt_objects_total(objects, &census->members);
        if (round == 0 && guess)
            tt_copy(guess, census->members.v);
        const size_t count =
            list_changes(objects, &census->members, round < ROUNDS_WITH_REENTRY, changed);
        if (count > 0)
            ok = tt_objects_toggle(objects, changed, count, force, err);
        else if (round > 0)
            break;
    }
    free(changed);
    census->found.bound_stars = 0;
    for (size_t i = 0; i < census->count; i++)
        census->found.bound_stars += tt_census_object(census, i)->bound;
    return ok;
}

/* Escapers spoil the mean velocity of all, so take that of the dense places. */
static void guess_velocity(const tt_objects *objects, double v[3])
{
    const tt_object *heaviest = objects->object;
    double sum[3] = {0}, weight = 0;
    for (const tt_object *object = heaviest; object < objects->object + objects->count; object++) {
        heaviest = object->mass > heaviest->mass ? object : heaviest;
        weight += object->density;
        tt_add_scaled(sum, object->density, object->v);
    }
    for (int k = 0; k < 3; k++)
        v[k] = objects->count > TT_FEW_STARS && isnormal(weight) ? sum[k] / weight : heaviest->v[k];
}

static bool has_collapsed(const tt_census *census, const tt_precedent *before)
{
    return 2 * census->found.bound_stars < before->bound_stars;
}

/* A bad guess can lose the cluster, so a sudden loss is checked from the centre of mass. */
static bool settle_members(tt_census *census, const tt_precedent *before, tt_force *force,
                           tt_error *err)
{
    double guess[3];
    guess_velocity(&census->objects, guess);
    if (!find_members(census, guess, force, err))
        return false;
    if (!has_collapsed(census, before))
        return true;
    const double first_mass = census->members.mass;
    return find_members(census, NULL, force, err) &&
           (census->members.mass > first_mass || find_members(census, guess, force, err));
}

/* Casertano & Hut (1985), with the squared weights for the radius that NBODY6 has. A handful of
 * objects has no densities, and is weighted by mass. */
static void find_core(tt_census *census)
{
    const tt_object *first = census->objects.object, *end = first + census->objects.count;
    double densest = 0, weight = 0, offset[3] = {0}, weight2 = 0, spread = 0;
    for (const tt_object *object = first; object < end; object++)
        densest = object->bound && object->density > densest ? object->density : densest;
    const bool by_mass = census->members.count <= TT_DENSITY_NEIGHBOUR || !isnormal(densest);
    tt_copy(census->members.x, census->centre);
    for (const tt_object *object = first; !by_mass && object < end; object++)
        if (object->bound) {
            double d[3];
            tt_subtract(object->x, census->members.x, d);
            tt_add_scaled(offset, object->density / densest, d);
            weight += object->density / densest;
        }
    if (!by_mass)
        tt_add_scaled(census->centre, 1 / weight, offset);
    for (const tt_object *object = first; object < end; object++)
        if (object->bound) {
            const double share = by_mass ? 0 : object->density / densest;
            const double w = by_mass ? object->mass : share * share;
            weight2 += w;
            spread += w * tt_distance2(object->x, census->centre);
        }
    census->core_radius = sqrt(spread / weight2);
}

static int compare_shells(const void *first, const void *second)
{
    const shell *a = first, *b = second;
    if (a->radius2 != b->radius2)
        return a->radius2 < b->radius2 ? -1 : 1;
    return (a->mass > b->mass) - (a->mass < b->mass);
}

static bool find_radii(tt_census *census, tt_error *err)
{
    static const double fractions[3] = {0.1, 0.5, 0.9};
    /* Of 1000 equal masses the 500th completes the half, whichever way their sum is rounded. */
    const double slack = 1e-10;
    shell *shells = tt_allocate(census->count, sizeof *shells, err);
    if (!shells)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < census->count; i++)
        if (tt_census_object(census, i)->bound)
            shells[count++] =
                (shell){tt_distance2(census->star[i].x, census->centre), census->star[i].mass};
    qsort(shells, count, sizeof *shells, compare_shells);
    double inside = 0;
    for (size_t i = 0, k = 0; i < count; i++) {
        inside += shells[i].mass;
        for (; k < 3 && inside >= (fractions[k] - slack) * census->members.mass; k++)
            census->lagrange[k] = sqrt(shells[i].radius2);
    }
    census->median_radius = sqrt(shells[count / 2].radius2);
    free(shells);
    return true;
}

bool tt_census_take(tt_census *census, const tt_precedent *before, tt_force *force, tt_team *team,
                    tt_error *err)
{
    if (!tt_objects_find(&census->objects, census->star, census->count, before->mean_kinetic, true,
                         team, err) ||
        !settle_members(census, before, force, err))
        return false;
    census->found.mean_kinetic = census->members.kinetic / (double)census->members.count;
    census->binaries = 0;
    for (size_t k = 0; k < census->objects.pair_count; k++)
        census->binaries += census->objects.binding[k] > census->found.mean_kinetic;
    find_core(census);
    return find_radii(census, err);
}

size_t tt_census_mark_escapers(tt_census *census, const tt_precedent *before, double radius)
{
    /* If most of the cluster seems to have gone at once, the next census must say so too. */
    if (has_collapsed(census, before))
        return 0;
    for (size_t i = 0; i < census->objects.count; i++) {
        tt_object *object = &census->objects.object[i];
        double x[3], v[3];
        tt_subtract(object->x, census->centre, x);
        tt_subtract(object->v, census->members.v, v);
        object->leaves = !object->bound && energy_as_member(object, &census->members) >= 0 &&
                         tt_dot(x, v) > 0 && tt_norm(x) > radius;
    }
    size_t count = 0;
    for (size_t i = 0; i < census->count; i++)
        count += tt_census_object(census, i)->leaves;
    return count;
}

size_t tt_census_count_within(const tt_census *census, double radius)
{
    size_t count = 0;
    for (size_t i = 0; i < census->count; i++)
        count += !tt_census_object(census, i)->leaves &&
                 tt_distance2(census->star[i].x, census->centre) <= radius * radius;
    return count;
}

double tt_totals_size(const tt_totals *totals, double median_radius)
{
    return fmin(totals->mass * totals->mass / fabs(2 * totals->potential), 2 * median_radius);
}

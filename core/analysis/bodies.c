#include "analysis/bodies.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/kdtree.h"
#include "base/vec3.h"

/* Each pass can double a body, so this finds hierarchies of up to eight. */
enum { PASSES = 3, QUERIES_PER_TASK = 16 };

/* A pair is isolated if no other body is within this many semi-major axes. */
static const double ISOLATION = 10;

/* Under this share of the others' mean mass are planets, comets and test particles, but no stars.
 */
static const double LIGHT = 0.01;

/* A body of over five mean masses is no sample of the stars about it, if it has this share of all
 * the mass, or is this many times the seventh heaviest. */
static const double OUTSIZE = 5, OUTSIZE_SHARE = 0.05, OUTSIZE_GAP = 10;

/* A Maxwellian's mean square speed over its median. */
static const double MEAN_OVER_MEDIAN = 1.268;

/* Gas of less than this share of the stars' mass goes where they go. */
static const double LIGHT_GAS = 0.01;

/* A potential is then good to some 5e-5. */
static const double POTENTIAL_TOLERANCE = 1e-5;

#define UNATTACHED UINT32_MAX

typedef struct {
    double distance2[2]; /* of the nearest two */
    uint32_t nearest, star, becomes;
} neighbourhood;

typedef struct {
    tt_bodies *bodies;
    const tt_star *stars;
    size_t star_count;
    tt_team *team;
    const tt_kdtree *tree;
    neighbourhood *around;
    double *scratch;
    double mean_mass, most_mass;
} search;

void tt_bodies_free(tt_bodies *bodies)
{
    free(bodies->body);
    free(bodies->of_star);
    free(bodies->pair);
    *bodies = (tt_bodies){0};
}

/* 0 if too few would be left to have a density. */
static double light_limit(const tt_star *stars, size_t count)
{
    double limit = 0;
    for (size_t heavy = count, before = 0; heavy != before;) {
        double mass = 0;
        before = heavy;
        for (size_t i = 0; i < count; i++)
            mass += stars[i].m >= limit ? stars[i].m : 0;
        limit = fmax(limit, LIGHT * mass / (double)heavy);
        heavy = 0;
        for (size_t i = 0; i < count; i++)
            heavy += stars[i].m >= limit;
        if (heavy <= TT_DENSITY_NEIGHBOUR)
            return 0;
    }
    return limit;
}

static void weigh_bodies(search *s)
{
    const size_t count = s->bodies->count;
    double mass = 0;
    for (size_t i = 0; i < count; i++)
        mass += s->scratch[i] = s->bodies->body[i].mass;
    s->mean_mass = mass / (double)count;
    if (count <= TT_DENSITY_NEIGHBOUR)
        return;
    const double seventh = gsl_stats_select(s->scratch, 1, count, count - 1 - TT_DENSITY_NEIGHBOUR);
    s->most_mass = fmax(OUTSIZE * s->mean_mass, fmin(OUTSIZE_SHARE * mass, OUTSIZE_GAP * seventh));
}

/* Casertano & Hut 1985, eq. II.2. */
static void find_densities(void *context, size_t first, size_t last, int worker)
{
    const search *s = context;
    tt_body *body = s->bodies->body;
    (void)worker;
    for (size_t at = first; at < last; at++) {
        const uint32_t i = tt_kdtree_order(s->tree)[at];
        uint32_t found[TT_DENSITY_NEIGHBOUR] = {i};
        double distance2[TT_DENSITY_NEIGHBOUR] = {INFINITY, INFINITY}, inside = 0;
        const size_t count = tt_kdtree_nearest(s->tree, i, TT_DENSITY_NEIGHBOUR, found, distance2);
        s->around[i] = (neighbourhood){{distance2[0], distance2[1]}, .nearest = found[0]};
        body[i].density = 0;
        body[i].sixth = i;
        if (count < TT_DENSITY_NEIGHBOUR)
            continue;
        for (size_t k = 0; k + 1 < count; k++)
            inside += body[found[k]].mass > s->most_mass ? s->mean_mass : body[found[k]].mass;
        const double radius2 = distance2[count - 1];
        body[i].density = inside / (4 * M_PI / 3 * radius2 * sqrt(radius2));
        body[i].sixth = found[count - 1];
    }
}

static tt_body as_body(const tt_star *star)
{
    tt_body body = {.mass = star->m, .is_bound = true};
    tt_copy(star->x, body.x);
    tt_copy(star->v, body.v);
    return body;
}

static void absorb(tt_body *into, const tt_body *other)
{
    into->mass += other->mass;
    for (int c = 0; c < 3; c++) {
        into->x[c] += other->mass / into->mass * (other->x[c] - into->x[c]);
        into->v[c] += other->mass / into->mass * (other->v[c] - into->v[c]);
    }
}

/* A light star belongs to the nearest body, if its orbit about that stays clear of the next. */
static void attach_satellites(const search *s)
{
    tt_bodies *bodies = s->bodies;
    for (size_t i = 0; i < s->star_count; i++) {
        if (bodies->of_star[i] != UNATTACHED)
            continue;
        const tt_body light = as_body(&s->stars[i]);
        const uint32_t nearest = tt_kdtree_nearest_to(s->tree, light.x);
        tt_body *host = &bodies->body[nearest];
        const double binding =
            host->mass / sqrt(tt_distance2(host->x, light.x)) - tt_distance2(host->v, light.v) / 2;
        if (binding > host->mass / sqrt(s->around[nearest].distance2[0])) {
            absorb(host, &light);
            bodies->of_star[i] = nearest;
        }
    }
}

static bool look_around(search *s, tt_error *err)
{
    tt_bodies *bodies = s->bodies;
    tt_kdtree *tree =
        tt_kdtree_build(bodies->body->x, sizeof(tt_body), bodies->count, s->team, err);
    if (!tree)
        return false;
    s->tree = tree;
    weigh_bodies(s);
    tt_team_share(s->team, bodies->count, QUERIES_PER_TASK, find_densities, s);
    attach_satellites(s);
    tt_kdtree_free(tree);
    return true;
}

/* Positive only for two mutually nearest bodies that are bound. */
static double binding_energy(const search *s, size_t i)
{
    const size_t j = s->around[i].nearest;
    if (j == i || s->around[j].nearest != i)
        return 0;
    const tt_body *a = &s->bodies->body[i], *b = &s->bodies->body[j];
    return a->mass * b->mass *
           (1 / sqrt(tt_distance2(a->x, b->x)) -
            tt_distance2(a->v, b->v) / (2 * (a->mass + b->mass)));
}

/* With each bound pair at its centre of mass. */
static double outer_velocity(const search *s, size_t i, int c)
{
    const tt_body *a = &s->bodies->body[i], *b = &s->bodies->body[s->around[i].nearest];
    return binding_energy(s, i) > 0 ? (a->mass * a->v[c] + b->mass * b->v[c]) / (a->mass + b->mass)
                                    : a->v[c];
}

/* Heggie's (1975) boundary, a star's mean kinetic energy. It is found from medians, which no fast
 * star can spoil. */
static double hard_energy(const search *s)
{
    const size_t count = s->bodies->count;
    double middle[3];
    for (int c = 0; c < 3; c++) {
        for (size_t i = 0; i < count; i++)
            s->scratch[i] = outer_velocity(s, i, c);
        middle[c] = gsl_stats_median(s->scratch, 1, count);
    }
    for (size_t i = 0; i < count; i++) {
        const double v[3] = {outer_velocity(s, i, 0), outer_velocity(s, i, 1),
                             outer_velocity(s, i, 2)};
        s->scratch[i] = tt_distance2(v, middle);
    }
    return s->mean_mass * MEAN_OVER_MEDIAN * gsl_stats_median(s->scratch, 1, count) / 2;
}

static bool merge(const search *s, double hard, bool loose_too)
{
    tt_bodies *bodies = s->bodies;
    tt_body *body = bodies->body;
    neighbourhood *around = s->around;
    const size_t count = bodies->count;
    uint32_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t j = around[i].nearest;
        const double energy = j < i ? binding_energy(s, i) : 0;
        bool joins = energy > hard;
        if (!joins && loose_too && energy > 0) {
            const double reach = ISOLATION * body[i].mass * body[j].mass / (2 * energy);
            joins = fmin(around[i].distance2[1], around[j].distance2[1]) > reach * reach;
        }
        around[i].becomes = joins ? around[j].becomes : kept++;
    }
    bodies->count = 0;
    for (size_t i = 0; i < count; i++)
        if (around[i].becomes == bodies->count)
            body[bodies->count++] = body[i];
        else
            absorb(&body[around[i].becomes], &body[i]);
    for (size_t i = 0; i < s->star_count; i++)
        if (bodies->of_star[i] != UNATTACHED)
            bodies->of_star[i] = around[bodies->of_star[i]].becomes;
    return bodies->count < count;
}

static void add_star(const search *s, size_t i)
{
    tt_bodies *bodies = s->bodies;
    bodies->of_star[i] = (uint32_t)bodies->count;
    bodies->body[bodies->count++] = as_body(&s->stars[i]);
}

/* While each star that is not light is still a body of its own. */
static void list_pairs(const search *s, double light)
{
    tt_bodies *bodies = s->bodies;
    for (uint32_t star = 0, i = 0; star < s->star_count; star++) {
        if (s->stars[star].m < light)
            continue;
        const uint32_t j = s->around[i].nearest;
        s->around[i].star = star;
        if (j < i && binding_energy(s, i) > 0)
            bodies->pair[bodies->pair_count++] =
                (tt_pair){{s->around[j].star, star}, binding_energy(s, i)};
        i++;
    }
}

static bool find_bodies(search *s, bool loose_too, tt_error *err)
{
    tt_bodies *bodies = s->bodies;
    const double light = light_limit(s->stars, s->star_count);
    for (size_t i = 0; i < s->star_count; i++)
        if (s->stars[i].m >= light)
            add_star(s, i);
        else
            bodies->of_star[i] = UNATTACHED;
    if (!look_around(s, err))
        return false;
    list_pairs(s, light);
    const double hard = hard_energy(s);
    for (int pass = 0;
         pass < PASSES && (loose_too || bodies->count > 2) && merge(s, hard, loose_too); pass++)
        if (!look_around(s, err))
            return false;
    bodies->heavy_count = bodies->count;
    for (size_t i = 0; i < s->star_count; i++)
        if (bodies->of_star[i] == UNATTACHED)
            add_star(s, i);
    return true;
}

bool tt_bodies_find(tt_bodies *bodies, const tt_star *stars, size_t count, bool loose_too,
                    tt_team *team, tt_error *err)
{
    tt_bodies_free(bodies);
    search s = {bodies, stars, count, .team = team};
    const bool ok =
        TT_ALLOCATE(bodies->body, count, err) && TT_ALLOCATE(bodies->of_star, count, err) &&
        TT_ALLOCATE(bodies->pair, count / 2, err) && TT_ALLOCATE(s.around, count, err) &&
        TT_ALLOCATE(s.scratch, count, err) && find_bodies(&s, loose_too, err);
    free(s.scratch);
    free(s.around);
    return ok;
}

void tt_bodies_immerse(tt_bodies *bodies, const tt_gas *gas)
{
    bodies->gas_mass = tt_gas_mass(gas);
    if (bodies->gas_mass == 0)
        return;
    double mass = 0;
    for (tt_body *body = bodies->body; body < bodies->body + bodies->count; body++) {
        body->gas_depth = tt_gas_depth(gas, body->x, &body->gas_virial);
        mass += body->mass;
    }
    bodies->gas_holds = bodies->gas_mass > LIGHT_GAS * mass;
}

static tt_point as_point(const tt_bodies *bodies, size_t i)
{
    const tt_body *body = &bodies->body[i];
    return (tt_point){{body->x[0], body->x[1], body->x[2]}, body->mass, .tag = (uint32_t)i};
}

/* Adds the potential that `sources` give, or that all bodies do if it is NULL. */
static bool add_potential(tt_bodies *bodies, const tt_point *sources, size_t count, tt_force *force,
                          tt_error *err)
{
    tt_point *points = NULL;
    double *potential = NULL;
    bool ok = TT_ALLOCATE(points, bodies->count, err) && TT_ALLOCATE(potential, bodies->count, err);
    for (size_t i = 0; ok && i < bodies->count; i++)
        points[i] = as_point(bodies, i);
    const tt_potential_request request = {
        sources ? sources : points, count, points, bodies->count, potential,
        POTENTIAL_TOLERANCE,        false};
    ok = ok && force->potentials(force, &request, err);
    for (size_t i = 0; ok && i < bodies->count; i++)
        bodies->body[i].potential += potential[i];
    free(potential);
    free(points);
    return ok;
}

bool tt_bodies_bind_all(tt_bodies *bodies, tt_force *force, tt_error *err)
{
    for (size_t i = 0; i < bodies->count; i++) {
        bodies->body[i].potential = 0;
        bodies->body[i].is_bound = true;
    }
    return add_potential(bodies, NULL, bodies->count, force, err);
}

bool tt_bodies_toggle(tt_bodies *bodies, const uint32_t *changed, size_t count, tt_force *force,
                      tt_error *err)
{
    tt_point *sources;
    if (!TT_ALLOCATE(sources, count, err))
        return false;
    for (size_t k = 0; k < count; k++) {
        tt_body *body = &bodies->body[changed[k]];
        body->is_bound = !body->is_bound;
        sources[k] = as_point(bodies, changed[k]);
        sources[k].mass *= body->is_bound ? 1 : -1;
    }
    const bool ok = add_potential(bodies, sources, count, force, err);
    free(sources);
    return ok;
}

tt_totals tt_bodies_total(const tt_bodies *bodies)
{
    const tt_body *end = bodies->body + bodies->count;
    tt_totals totals = {.gas_mass = bodies->gas_mass};
    for (const tt_body *body = bodies->body; body < end; body++)
        if (body->is_bound) {
            totals.count += body < bodies->body + bodies->heavy_count;
            totals.mass += body->mass;
            totals.potential -= body->mass * body->potential / 2;
            totals.gas_virial += body->mass * body->gas_virial;
            tt_add_scaled(totals.x, body->mass, body->x);
            tt_add_scaled(totals.v, body->mass, body->v);
        }
    for (int c = 0; c < 3; c++) {
        totals.x[c] /= totals.mass;
        totals.v[c] /= totals.mass + totals.gas_mass;
    }
    for (const tt_body *body = bodies->body; body < end; body++)
        if (body->is_bound)
            totals.kinetic += body->mass * tt_distance2(body->v, totals.v) / 2;
    return totals;
}

/* The CUDA back end against plain sums in double precision. `make check` links this with the
 * stand-in runtime, and `make check-gpu` with the real one. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/vec3.h"
#include "force/cuda.h"
#include "force/source.h"
#include "kernels.h"
#include "lib/tap.h"
#include "sample.h"

/* A term is allowed this many roundings of its own. Each coordinate is rounded as well, at its
 * distance from the origin, and a jerk magnifies that by up to 4 / r. */
#define ROUNDINGS 8.0

typedef struct {
    double x[3], v[3]; /* x is from the origin */
} motion;

/* The worst errors, as fractions of what rounding allows. */
typedef struct {
    double a, jerk, potential;
    size_t wrong_lists, listed;
} verdict;

static void keep_worst(double *worst, double error, double allowed)
{
    const double ratio = error == 0 ? 0 : error / (FLT_EPSILON * allowed);
    *worst = isnan(ratio) ? INFINITY : fmax(*worst, ratio);
}

static motion *predict_plainly(const tt_force_request *request)
{
    tt_error err;
    motion *now = tt_allocate(request->source_count, sizeof *now, &err);
    tap_require(now, &err);
    double origin[3], unused[3];
    tt_source_predict(&request->sources[request->origin], 0, origin, unused);
    for (size_t j = 0; j < request->source_count; j++) {
        const tt_source *source = &request->sources[j];
        tt_source_predict(source, request->elapsed[tt_source_stamp(source)], now[j].x, now[j].v);
        tt_add_scaled(now[j].x, -1, origin);
    }
    return now;
}

/* Rounding may put a source that is on the sphere on either side, so the list has the last word
 * there. An overfull list has none, so such an i-particle must have no source on its sphere. */
static void judge_particle(const tt_force_request *request, const motion *now, size_t k,
                           verdict *found)
{
    const tt_active *particle = &request->active[k];
    const tt_regular_force *result = &request->results[k];
    const uint32_t *list = request->lists + k * request->capacity;
    const motion *self = &now[particle->source];
    double a[3] = {0}, jerk[3] = {0}, a_allowed = 0, jerk_allowed = 0;
    size_t count = 0;
    for (size_t j = 0; j < request->source_count; j++) {
        double d[3], w[3];
        tt_subtract(now[j].x, self->x, d);
        tt_subtract(now[j].v, self->v, w);
        const double mass = request->sources[j].mass, r = tt_norm(d), approach = tt_dot(d, w);
        const double where = (r * r + particle->reach * fmin(approach, 0)) /
                             (particle->radius2 * fmax(1, mass / request->heavy_mass));
        const bool is_near = result->count > request->capacity
                                 ? where < 1
                                 : count < result->count && list[count] == j;
        found->wrong_lists += is_near ? where > 1.0001 : where < 0.9999;
        count += is_near;
        if (is_near)
            continue;
        const double strength = mass / (r * r * r);
        tt_add_scaled(a, strength, d);
        tt_add_scaled(jerk, strength, w);
        tt_add_scaled(jerk, -3 * strength * approach / (r * r), d);
        const double blur = ROUNDINGS + 2 * (tt_norm(now[j].x) + tt_norm(self->x)) / r;
        a_allowed += blur * strength * r;
        jerk_allowed += 2 * blur * strength * (tt_norm(now[j].v) + tt_norm(self->v));
    }
    found->wrong_lists += count != result->count;
    found->listed += count;
    keep_worst(&found->a, sqrt(tt_distance2(a, result->a)), a_allowed);
    keep_worst(&found->jerk, sqrt(tt_distance2(jerk, result->jerk)), jerk_allowed);
}

static void judge_target(const sample *cluster, size_t k, verdict *found)
{
    const tt_point *target = &cluster->targets[k];
    double potential = 0, allowed = 0;
    for (size_t j = 0; j < cluster->plan.count; j++) {
        const tt_point *point = &cluster->points[j];
        if (point->tag == target->tag)
            continue;
        const double r = sqrt(tt_distance2(point->x, target->x));
        potential += point->mass / r;
        allowed += fabs(point->mass) / r * (4 + 1e-13 / FLT_EPSILON * tt_norm(target->x) / r);
    }
    keep_worst(&found->potential, fabs(cluster->potential[k] - potential), allowed);
}

static void check_sums(sample *cluster, tt_force *force, const char *name)
{
    tt_error err;
    tap_require(sample_forces(cluster, force, &err) && sample_potentials(cluster, force, &err),
                &err);
    const tt_force_request *request = &cluster->request;
    motion *now = predict_plainly(request);
    verdict found = {0};
    for (size_t k = 0; k < request->active_count; k++) {
        judge_particle(request, now, k, &found);
        judge_target(cluster, k, &found);
    }
    free(now);
    tap_ok(found.wrong_lists == 0 && found.a <= 1 && found.jerk <= 1 && found.potential <= 1,
           "%s, %zu on %zu: %zu of %zu neighbours wrong; force %.2f, jerk %.2f, potential %.2f of "
           "the rounding allowed",
           name, request->source_count, request->active_count, found.wrong_lists, found.listed,
           found.a, found.jerk, found.potential);
}

static void check_plan(tt_force *force, const char *name, sample_plan plan)
{
    sample *cluster = sample_create(plan);
    check_sums(cluster, force, name);
    sample_free(cluster);
}

/* One back end serves them all, so its memory has to grow, and holds what larger clusters left. */
static void check_sizes(tt_force *force)
{
    enum { GATHER = TT_GATHER_THREADS * TT_CARD_TILE, SLICED = TT_MOST_SLICES * TT_CARD_TILE };
    static const size_t edges[] = {2, TT_LANES, TT_GATHER_THREADS, TT_CARD_TILE, GATHER, SLICED};
    for (size_t e = 0; e < sizeof edges / sizeof *edges; e++)
        for (size_t count = edges[e] + 1; count >= edges[e] - 1; count--)
            check_plan(
                force, "at an edge",
                (sample_plan){.count = count, .active_count = count < GATHER / 2 ? count : 2});
    check_plan(force, "a block step", (sample_plan){.count = 5000, .active_count = 50});
    check_plan(force, "the most i-particles",
               (sample_plan){.count = 150, .active_count = TT_CARD_MOST_ACTIVE});
    check_plan(force, "long lists",
               (sample_plan){.count = 3000, .active_count = 9, .capacity = 999});
    check_plan(force, "a core of 1e-3 at 1e4",
               (sample_plan){2000, 40, .centre = {8000, -6000, 500}, .size = 1e-3});
    if (getenv("TT_SANITIZED"))
        tap_skip("a million stars take long under the sanitizers");
    else
        check_plan(force, "a million stars", (sample_plan){.count = 1000000, .active_count = 2});
}

static void check_changes(tt_force *force)
{
    sample *cluster = sample_create((sample_plan){.count = 700, .active_count = 40});
    tt_force_request *request = &cluster->request;
    check_sums(cluster, force, "all stars sent");
    sample_stir(cluster, 3);
    check_sums(cluster, force, "a third changed");
    request->changed_count = 0;
    check_sums(cluster, force, "nothing changed");
    cluster->elapsed[TT_STAMPS - 1] *= 2;
    check_sums(cluster, force, "only the time changed");
    request->heavy_mass /= 2;
    check_sums(cluster, force, "only the heavy mass changed");
    request->origin = 0;
    check_sums(cluster, force, "only the origin changed");

    tt_error err;
    sample_stir(cluster, 5);
    tap_require(force->start(force, request, &err), &err);
    sample_stir(cluster, 7);
    check_sums(cluster, force, "after a request that was left unfinished");
    sample_free(cluster);
}

static void check_overflow(tt_force *force)
{
    sample *cluster = sample_create((sample_plan){.count = 300, .active_count = 3});
    tt_force_request *request = &cluster->request;
    cluster->active[1].radius2 = 1;
    request->capacity = 60;
    check_sums(cluster, force, "one list overfull");
    const uint32_t count = request->results[1].count;
    tap_ok(count > request->capacity, "its count is the true one, %u", count);
    request->capacity = count - 1;
    check_sums(cluster, force, "a list one too short");
    request->capacity = count;
    check_sums(cluster, force, "a list just long enough");
    request->capacity = 0;
    check_sums(cluster, force, "no lists");
    sample_free(cluster);
}

static void check_same_bytes(tt_force *force)
{
    tt_error err;
    sample *cluster = sample_create((sample_plan){.count = 1500, .active_count = 70});
    tt_force_request *request = &cluster->request;
    tap_require(sample_forces(cluster, force, &err), &err);
    const tt_regular_force among_others = request->results[69];
    cluster->active[0] = cluster->active[69];
    request->active_count = 1;
    tap_require(sample_forces(cluster, force, &err), &err);
    tap_ok(tt_distance2(among_others.a, request->results[0].a) == 0 &&
               tt_distance2(among_others.jerk, request->results[0].jerk) == 0,
           "an i-particle's sums do not depend on the other i-particles");
    sample_free(cluster);
}

static void check_potentials(tt_force *force)
{
    enum { MANY = 4200 };
    static tt_point targets[MANY];
    static double potential[MANY];
    for (size_t k = 0; k < MANY; k++)
        targets[k] = (tt_point){{1e4 + 0x1p-20 * (double)(k + 1), 0, 0}, 1, .tag = 1};
    const tt_point source = {{1e4, 0, 0}, .mass = 3};
    tt_error err;
    tap_require(force->potentials(
                    force,
                    &(tt_potential_request){&source, 1, targets, MANY, .potential = potential},
                    &err),
                &err);
    double worst = 0;
    for (size_t k = 0; k < MANY; k++)
        keep_worst(&worst, fabs(potential[k] * 0x1p-20 * (double)(k + 1) / 3 - 1), 4);
    tap_ok(worst <= 1, "m / r for more targets than a launch takes, down to 1e-10 of x");

    tap_require(
        force->potentials(
            force, &(tt_potential_request){NULL, 0, targets, 1, .potential = potential}, &err) &&
            force->potentials(force, &(tt_potential_request){&source, .source_count = 1}, &err),
        &err);
    tap_ok(potential[0] == 0, "no sources make no potential");
}

int main(void)
{
    tt_force *force = open_card_or_skip(1);
    check_sizes(force);
    check_changes(force);
    check_overflow(force);
    check_same_bytes(force);
    check_potentials(force);
    force->close(force);
    return tap_done();
}

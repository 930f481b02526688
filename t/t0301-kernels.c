/* Every kernel that this machine can run, against plain sums in double precision. */
#include <math.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "force/cpu.h"
#include "force/source.h"
#include "force/sums.h"
#include "lib/tap.h"

enum { MOST = 1100, CAPACITY = 64 };

/* Single precision would lose all of the cluster's detail here. */
static const double centre[3] = {8000, -3000, 500};

typedef struct {
    size_t count;
    tt_source sources[MOST + 1];
    float elapsed[TT_STAMPS];
    tt_point now[MOST];
    double v[MOST][3];
    tt_active active[MOST];
    tt_regular_force results[MOST];
    uint32_t lists[MOST * CAPACITY];
    double potential[MOST];
} sample;

static double draw(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-52 - 1;
}

static void set_sample(sample *s, size_t count)
{
    uint64_t state = count;
    s->count = count;
    for (int stamp = 0; stamp < TT_STAMPS; stamp++)
        s->elapsed[stamp] = 0.001F * (float)stamp;
    for (size_t i = 0; i < count; i++) {
        double x[3], v[3], a[3], jerk[3];
        for (int k = 0; k < 3; k++) {
            x[k] = centre[k] + draw(&state);
            v[k] = draw(&state), a[k] = draw(&state), jerk[k] = 5 * draw(&state);
        }
        const int stamp = (int)(i % TT_STAMPS);
        tt_source_set(&s->sources[i], x, v, a, jerk, stamp);
        s->sources[i].mass = (i % 50 ? 1.0F : 8.0F) / (float)count;
        s->now[i] = (tt_point){.mass = s->sources[i].mass, .tag = (uint32_t)i / 2};
        tt_source_predict(&s->sources[i], s->elapsed[stamp], s->now[i].x, s->v[i]);
        s->active[i] = (tt_active){(uint32_t)i, 0.04F, 0.05F};
    }
    s->sources[count] = (tt_source){.x = {1e15F}};
}

/* Sums, each with the sum of its terms' sizes, which is what rounding errors scale with. */
typedef struct {
    double a[3], jerk[3], a_size, jerk_size;
} plain_sum;

static void add_plainly(plain_sum *sum, const sample *s, size_t i, size_t j)
{
    double d[3], w[3];
    tt_subtract(s->now[j].x, s->now[i].x, d);
    tt_subtract(s->v[j], s->v[i], w);
    const double r = tt_norm(d), strength = s->now[j].mass / (r * r * r);
    tt_add_scaled(sum->a, strength, d);
    tt_add_scaled(sum->jerk, strength, w);
    tt_add_scaled(sum->jerk, -3 * strength * tt_dot(d, w) / (r * r), d);
    sum->a_size += strength * r;
    sum->jerk_size += strength * tt_norm(w);
}

static bool agrees(const plain_sum *sum, const double a[3], const double jerk[3])
{
    return sqrt(tt_distance2(a, sum->a)) <= 2e-6 * sum->a_size &&
           sqrt(tt_distance2(jerk, sum->jerk)) <= 1e-5 * sum->jerk_size;
}

/* Below 1 for a neighbour. */
static double remoteness(const sample *s, size_t i, size_t j, double heavy_mass)
{
    double d[3], w[3];
    tt_subtract(s->now[j].x, s->now[i].x, d);
    tt_subtract(s->v[j], s->v[i], w);
    return (tt_dot(d, d) + s->active[i].reach * fmin(tt_dot(d, w), 0)) /
           (s->active[i].radius2 * fmax(1, s->now[j].mass / heavy_mass));
}

typedef struct {
    size_t lists, regular, near, potential;
} faults;

static void check_particle(const sample *s, size_t i, double heavy_mass, tt_isa isa, faults *found)
{
    const tt_regular_force *result = &s->results[i];
    plain_sum far = {0}, near = {0};
    uint32_t others[CAPACITY + TT_TILE];
    size_t listed = 0, other_count = 0;
    double potential = 0;
    for (size_t j = 0; j < s->count; j++) {
        const bool is_listed = listed < result->count && s->lists[i * CAPACITY + listed] == j;
        const double where = remoteness(s, i, j, heavy_mass);
        found->lists += is_listed ? where > 1.0001 : where < 0.9999;
        listed += is_listed;
        if (j != i)
            add_plainly(is_listed ? &near : &far, s, i, j);
        if (j != i && is_listed)
            others[other_count++] = (uint32_t)j;
        if (s->now[j].tag != s->now[i].tag)
            potential += s->now[j].mass / sqrt(tt_distance2(s->now[i].x, s->now[j].x));
    }
    found->lists += listed != result->count;
    found->regular += !agrees(&far, result->a, result->jerk);
    found->potential += !(fabs(s->potential[i] - potential) <= 4e-7 * potential);

    for (size_t k = 0; k < TT_TILE; k++)
        others[other_count + k] = (uint32_t)s->count;
    double a[3], jerk[3];
    tt_sums_for(isa)->irregular(s->sources, others, other_count, s->elapsed, s->now[i].x, s->v[i],
                                a, jerk);
    found->near += !agrees(&near, a, jerk);
}

static void check_kernel(sample *s, tt_isa isa)
{
    static const size_t counts[] = {1, 2, 15, 16, 17, 511, 513, MOST};
    tt_error err = {0};
    tt_force *force = tt_force_open_cpu(isa, NULL, &err);
    tap_require(force, &err);
    faults found = {0};
    tt_force_request request = {.sources = s->sources,
                                .elapsed = s->elapsed,
                                .active = s->active,
                                .capacity = CAPACITY,
                                .results = s->results,
                                .lists = s->lists};
    for (size_t c = 0; c < sizeof counts / sizeof *counts; c++) {
        set_sample(s, counts[c]);
        request.source_count = request.active_count = s->count;
        request.heavy_mass = 2.0F / (float)s->count;
        tap_require(
            force->start(force, &request, &err) && force->finish(force, &request, &err) &&
                force->potentials(force,
                                  &(tt_potential_request){s->now, s->count, s->now, s->count,
                                                          .potential = s->potential},
                                  &err),
            &err);
        for (size_t i = 0; i < s->count; i++)
            check_particle(s, i, request.heavy_mass, isa, &found);
    }
    const char *name = tt_isa_name(isa);
    tap_ok(found.lists == 0, "%s: neighbour lists (%zu wrong)", name, found.lists);
    tap_ok(found.regular == 0, "%s: regular force and jerk (%zu wrong)", name, found.regular);
    tap_ok(found.near == 0, "%s: neighbours' force and jerk (%zu wrong)", name, found.near);
    tap_ok(found.potential == 0, "%s: potentials (%zu wrong)", name, found.potential);

    s->active[0].radius2 = 100;
    s->lists[CAPACITY] = UINT32_MAX;
    request.active_count = 1;
    tap_require(force->start(force, &request, &err) && force->finish(force, &request, &err), &err);
    tap_ok(s->results[0].count == MOST && s->lists[CAPACITY] == UINT32_MAX,
           "%s: an overflowing list is counted, and stays in its place", name);
    force->close(force);
}

int main(void)
{
    tt_error err = {0};
    sample *s = tt_allocate(1, sizeof *s, &err);
    tap_require(s, &err);
    for (int isa = 0; isa < TT_ISA_COUNT; isa++)
        if (tt_isa_runs_here((tt_isa)isa))
            check_kernel(s, (tt_isa)isa);
        else
            tap_skip("this processor has no %s", tt_isa_name((tt_isa)isa));
    free(s);
    return tap_done();
}

#include "sample.h"

#include <stdlib.h>
#include <string.h>

#include "../lib/tap.h"
#include "force/cuda.h"
#include "force/source.h"

enum { HEAVY_EVERY = 50, TWIN_EVERY = 64, USUAL_CAPACITY = 128 };

static void *zeroed(size_t count, size_t size)
{
    tt_error err;
    void *memory = tt_allocate(count, size, &err);
    tap_require(memory, &err);
    return memory;
}

/* Stars fill a ball evenly, and move by a few hundredths of it before the longest elapsed time. */
static void place_star(sample *cluster, size_t i)
{
    const double size = cluster->plan.size;
    tt_random *random = &cluster->random;
    double x[3], v[3], a[3], jerk[3];
    tt_random_vector(random, size * cbrt(tt_random_uniform(random)), x);
    tt_random_vector(random, size * tt_random_uniform(random), v);
    tt_random_vector(random, size * 5, a);
    tt_random_vector(random, size * 100, jerk);
    for (int c = 0; c < 3; c++)
        x[c] += cluster->plan.centre[c];
    const float mass = (i % HEAVY_EVERY == 7 ? 4.0F : 1.0F) / (float)cluster->plan.count;
    tt_source_set(&cluster->sources[i], x, v, a, jerk, (int)(tt_random_bits(random) % TT_STAMPS));
    cluster->sources[i].mass = mass;
    cluster->points[i] =
        (tt_point){{x[0], x[1], x[2]}, i % 9 == 4 ? -mass : mass, .tag = (uint32_t)i};
}

sample *sample_create(sample_plan plan)
{
    plan.size = plan.size > 0 ? plan.size : 1;
    plan.capacity = plan.capacity > 0 ? plan.capacity : USUAL_CAPACITY;
    sample *cluster = zeroed(1, sizeof *cluster);
    *cluster = (sample){.plan = plan,
                        .random = tt_random_seeded(plan.count),
                        .sources = zeroed(plan.count, sizeof(tt_source)),
                        .changed = zeroed(plan.count, sizeof(uint32_t)),
                        .active = zeroed(plan.active_count, sizeof(tt_active)),
                        .points = zeroed(plan.count, sizeof(tt_point)),
                        .targets = zeroed(plan.active_count, sizeof(tt_point)),
                        .potential = zeroed(plan.active_count, sizeof(double))};
    for (int stamp = 0; stamp < TT_STAMPS; stamp++)
        cluster->elapsed[stamp] = 0.001F * (float)stamp;
    for (size_t i = 0; i < plan.count; i++) {
        place_star(cluster, i);
        if (i % TWIN_EVERY == 3) {
            cluster->sources[i] = cluster->sources[i - 1];
            cluster->points[i] = cluster->points[i - 1];
        }
    }

    const double share = fmin(0.1, (double)plan.capacity / 4 / (double)plan.count);
    const double radius = plan.size * cbrt(share);
    for (size_t k = 0; k < plan.active_count; k++) {
        const size_t i = plan.count - 1 - k * plan.count / plan.active_count;
        const double own = radius * (0.8 + 0.2 * tt_random_uniform(&cluster->random));
        cluster->active[k] = (tt_active){(uint32_t)i, (float)(own * own), (float)(own / plan.size)};
        cluster->targets[k] = cluster->points[i];
    }
    cluster->request =
        (tt_force_request){.sources = cluster->sources,
                           .source_count = plan.count,
                           .elapsed = cluster->elapsed,
                           .origin = (uint32_t)(plan.count / 2),
                           .heavy_mass = 2.0F / (float)plan.count,
                           .active = cluster->active,
                           .active_count = plan.active_count,
                           .capacity = plan.capacity,
                           .results = zeroed(plan.active_count, sizeof(tt_regular_force)),
                           .lists = zeroed(plan.active_count * plan.capacity, sizeof(uint32_t))};
    return cluster;
}

void sample_free(sample *cluster)
{
    free(cluster->sources);
    free(cluster->changed);
    free(cluster->active);
    free(cluster->points);
    free(cluster->targets);
    free(cluster->potential);
    free(cluster->request.results);
    free(cluster->request.lists);
    free(cluster);
}

void sample_stir(sample *cluster, size_t stride)
{
    size_t count = 0;
    for (size_t back = 0; back < cluster->plan.count; back += stride) {
        const size_t i = cluster->plan.count - 1 - back;
        const tt_point kept = cluster->points[i];
        place_star(cluster, i);
        cluster->points[i] = kept;
        cluster->changed[count++] = (uint32_t)i;
    }
    cluster->request.changed = cluster->changed;
    cluster->request.changed_count = count;
}

bool sample_forces(sample *cluster, tt_force *force, tt_error *err)
{
    return force->start(force, &cluster->request, err) &&
           force->finish(force, &cluster->request, err);
}

bool sample_potentials(sample *cluster, tt_force *force, tt_error *err)
{
    const tt_potential_request request = {cluster->points, cluster->plan.count, cluster->targets,
                                          cluster->plan.active_count,
                                          .potential = cluster->potential};
    return force->potentials(force, &request, err);
}

tt_force *open_card_or_skip(size_t stars)
{
    tt_error err;
    tt_force *force = tt_force_open_cuda(TT_ANY_CARD, stars, &err);
    if (!force && getenv("TT_REAL_CARD") && strstr(err.message, "no CUDA ")) {
        tap_skip("%s", err.message);
        exit(tap_done());
    }
    tap_require(force, &err);
    return force;
}

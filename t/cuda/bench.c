/* Whole requests, copies included, on the card and on all the processor's threads. Between two
 * requests, ten stars change for each i-particle, as in a run. Usage: bench [MOST_STARS] */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "../lib/tap.h"
#include "base/vec3.h"
#include "force/cpu.h"
#include "force/cuda.h"
#include "sample.h"

enum { CAPACITY = 400, CHANGES_PER_PARTICLE = 10, FEWEST_STARS = 1024 };

/* About what a run allows, so that the processor may take distant cells by their multipoles. */
#define TOLERANCE 5e-6F
#define BETWEEN_REQUESTS 1e-3

/* Seconds for one request. The first is not timed, since it sends all the stars. */
static double time_request(sample *cluster, tt_force *force, double patience)
{
    tt_error err;
    cluster->request.changed = NULL;
    tap_require(sample_forces(cluster, force, &err), &err);
    cluster->request.changed = cluster->changed;
    const double start = omp_get_wtime();
    size_t rounds = 0;
    do {
        cluster->request.time += BETWEEN_REQUESTS;
        tap_require(sample_forces(cluster, force, &err), &err);
        rounds++;
    } while (omp_get_wtime() - start < patience);
    return (omp_get_wtime() - start) / (double)rounds;
}

static void compare(tt_force *card, tt_force *cpu, size_t stars, size_t active, double patience)
{
    sample *cluster =
        sample_create((sample_plan){.count = stars, .active_count = active, .capacity = CAPACITY});
    cluster->request.tolerance = TOLERANCE;
    sample_stir(cluster, 1 + stars / (CHANGES_PER_PARTICLE * active));
    const double on_card = time_request(cluster, card, patience);
    const tt_regular_force from_card = cluster->request.results[0];
    const double on_cpu = time_request(cluster, cpu, patience);
    const double *a = cluster->request.results[0].a;
    /* Loosely, since a star on the sphere may be a neighbour for only one of them. */
    tap_ok(sqrt(tt_distance2(a, from_card.a)) < 0.02 * tt_norm(a),
           "%7zu stars, %4zu i-particles: %9.1f us, %.2e interactions/s, speed-up %.3g", stars,
           active, 1e6 * on_card, (double)(stars * active) / on_card, on_cpu / on_card);
    sample_free(cluster);
}

static bool compare_all(tt_team *team, void *context, tt_error *err)
{
    const size_t most_stars = *(const size_t *)context;
    tt_force *card = open_card_or_skip(most_stars);
    tt_isa isa;
    tt_force *cpu = tt_isa_choose(NULL, &isa, err) ? tt_force_open_cpu(isa, team, err) : NULL;
    if (cpu) {
        printf("# %s against %s on %d threads\n", card->name, cpu->name, tt_team_size(team));
        const double patience = most_stars > FEWEST_STARS ? 0.3 : 0;
        for (size_t stars = FEWEST_STARS; stars <= most_stars; stars *= 4) {
            compare(card, cpu, stars, 50, patience);
            compare(card, cpu, stars,
                    stars / 4 < TT_CARD_MOST_ACTIVE ? stars / 4 : TT_CARD_MOST_ACTIVE, patience);
        }
        cpu->close(cpu);
    }
    card->close(card);
    return cpu != NULL;
}

int main(int argc, char **argv)
{
    size_t most_stars = argc > 1 ? strtoul(argv[1], NULL, 10) : (size_t)1 << 20;
    tt_error err;
    tap_require(tt_team_lead(0, compare_all, &most_stars, &err), &err);
    return tap_done();
}

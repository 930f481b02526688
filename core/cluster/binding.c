#include "cluster/binding.h"

#include <omp.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "force/potential.h"

/* The energy is then good to 1e-10. */
static const double TOLERANCE = 1e-9;

/* With fewer tiles the sum takes about as long as starting threads does. */
enum { LEAST_TILES_FOR_THREADS = 16 };

static double within(const tt_star *star, size_t count)
{
    double sum = 0;
    for (size_t i = 1; i < count; i++) {
        double depth = 0;
        for (size_t j = 0; j < i; j++)
            depth += star[j].m / sqrt(tt_distance2(star[i].x, star[j].x));
        sum += star[i].m * depth;
    }
    return sum;
}

typedef struct {
    tt_potential_request request;
    tt_isa isa;
} tree_job;

static bool lead(tt_team *team, void *context, tt_error *err)
{
    const tree_job *job = context;
    return tt_tree_potentials(&job->request, job->isa, team, err);
}

static bool sum_by_tree(const tt_star *star, size_t count, tt_isa isa, int threads, double *energy,
                        tt_error *err)
{
    tt_point *points = NULL;
    double *potential = NULL;
    bool ok = TT_ALLOCATE(points, count, err) && TT_ALLOCATE(potential, count, err);
    for (uint32_t i = 0; ok && i < count; i++)
        points[i] = (tt_point){{star[i].x[0], star[i].x[1], star[i].x[2]}, star[i].m, .tag = i};
    tree_job job = {{points, count, points, count, potential, TOLERANCE, true}, isa};
    ok = ok && tt_team_lead(threads, lead, &job, err);
    *energy = 0;
    for (size_t i = 0; ok && i < count; i++)
        *energy += star[i].m * potential[i] / 2;
    free(potential);
    free(points);
    return ok;
}

bool tt_binding_energy(const tt_star *star, size_t count, tt_isa isa, int threads, double *energy,
                       tt_error *err)
{
    if (count > TT_MOST_SUMMED)
        return sum_by_tree(star, count, isa, threads, energy, err);
    static const tt_binding_kernel *const kernels[TT_ISA_COUNT] = {TT_ISA_TABLE(tt_binding)};
    const size_t tiles = (count + TT_BINDING_TILE - 1) / TT_BINDING_TILE;
    tt_binding_tile *tile = tt_allocate(tiles, sizeof *tile, err);
    double *share = tile ? tt_allocate(tiles, sizeof *share, err) : NULL;
    if (!share) {
        free(tile);
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        tile[i / TT_BINDING_TILE].m[i % TT_BINDING_TILE] = star[i].m;
        for (int k = 0; k < 3; k++)
            tile[i / TT_BINDING_TILE].x[k][i % TT_BINDING_TILE] = star[i].x[k];
    }

#pragma omp parallel for schedule(dynamic) if (tiles >= LEAST_TILES_FOR_THREADS) \
    num_threads(threads > 0 ? threads : omp_get_max_threads())
    for (size_t a = 0; a < tiles; a++) {
        const size_t first = a * TT_BINDING_TILE;
        const size_t size = a + 1 < tiles ? TT_BINDING_TILE : count - first;
        double sum = within(star + first, size);
        for (size_t b = 0; b < a; b++)
            sum += kernels[isa]->between(&tile[a], size, &tile[b]);
        share[a] = sum;
    }

    *energy = 0;
    for (size_t a = 0; a < tiles; a++)
        *energy += share[a];
    free(share);
    free(tile);
    return true;
}

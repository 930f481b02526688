#include "force/cpu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "force/fmm.h"
#include "force/potential.h"
#include "force/source.h"
#include "force/sums.h"

/* About two microseconds of each kind of work. */
enum { TILES_TO_PREDICT = 64, TILES_TO_SUM = 256 };

/* So many i-particles pass over so many tiles while those are in the first-level cache. */
enum { PROBES_AT_ONCE = 8, TILES_AT_ONCE = 44 };

typedef struct {
    tt_force base;
    tt_isa isa;
    const tt_sums *sums;
    tt_team *team;
    const tt_force_request *request;

    /* One of the two, for as long as the sources stay. */
    tt_fmm *fmm;
    tt_tile *tiles;
    size_t tile_count;
} cpu_force;

static size_t tiles_for(size_t count)
{
    return (count + TT_TILE - 1) / TT_TILE;
}

static void forget_sources(cpu_force *cpu)
{
    tt_fmm_free(cpu->fmm);
    free(cpu->tiles);
    cpu->fmm = NULL;
    cpu->tiles = NULL;
}

static void predict_tiles(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const cpu_force *cpu = context;
    const tt_force_request *request = cpu->request;
    for (size_t t = first; t < last; t++) {
        const size_t count = tt_stretch_length(t * TT_TILE, request->source_count, TT_TILE);
        uint32_t index[TT_TILE];
        for (uint32_t k = 0; k < TT_TILE; k++)
            index[k] = k < (uint32_t)count ? (uint32_t)t * TT_TILE + k : 0;
        cpu->sums->predict(request, &request->sources[request->origin], index, count,
                           &cpu->tiles[t]);
    }
}

static void sum_for_active(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const cpu_force *cpu = context;
    const tt_force_request *request = cpu->request;
    uint32_t all[TILES_AT_ONCE];
    for (uint32_t t = 0; t < TILES_AT_ONCE; t++)
        all[t] = t;
    for (; first < last; first += PROBES_AT_ONCE) {
        const size_t count = tt_stretch_length(first, last, PROBES_AT_ONCE);
        tt_probe probes[PROBES_AT_ONCE];
        for (size_t p = 0; p < count; p++) {
            const uint32_t source = request->active[first + p].source;
            probes[p] =
                tt_probe_aim(request, first + p, &cpu->tiles[source / TT_TILE], source % TT_TILE);
        }
        for (size_t t = 0; t < cpu->tile_count; t += TILES_AT_ONCE)
            for (size_t p = 0; p < count; p++)
                cpu->sums->regular(cpu->tiles + t, all,
                                   tt_stretch_length(t, cpu->tile_count, TILES_AT_ONCE),
                                   request->capacity, &probes[p]);
        for (size_t p = 0; p < count; p++)
            tt_probe_report(&probes[p], &request->results[first + p]);
    }
}

/* The processor has nothing to overlap the sums with, so they all wait for `finish`. */
static bool start(tt_force *force, const tt_force_request *request, tt_error *err)
{
    cpu_force *cpu = (cpu_force *)force;
    if (request->changed && (cpu->fmm || cpu->tiles))
        return true;
    forget_sources(cpu);
    cpu->tile_count = tiles_for(request->source_count);
    if (request->tolerance > 0)
        return (cpu->fmm = tt_fmm_create(request->source_count, cpu->isa, cpu->team, err)) != NULL;
    return TT_ALLOCATE(cpu->tiles, cpu->tile_count, err);
}

static bool finish(tt_force *force, const tt_force_request *request, tt_error *err)
{
    (void)err;
    cpu_force *cpu = (cpu_force *)force;
    if (cpu->fmm) {
        tt_fmm_answer(cpu->fmm, request);
        return true;
    }
    cpu->request = request;
    tt_team_share(cpu->team, cpu->tile_count, TILES_TO_PREDICT, predict_tiles, cpu);
    tt_team_share(cpu->team, request->active_count, 2 + TILES_TO_SUM / cpu->tile_count / 2 * 2,
                  sum_for_active, cpu);
    return true;
}

typedef struct {
    const tt_sums *sums;
    const tt_point_tile *tiles;
    size_t tile_count;
    const tt_point *targets;
    double *potential;
} potential_job;

static void sum_for_targets(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const potential_job *job = context;
    job->sums->potentials(job->tiles, job->tile_count, job->targets + first, last - first,
                          job->potential + first);
}

static bool potentials(tt_force *force, const tt_potential_request *request, tt_error *err)
{
    const cpu_force *cpu = (cpu_force *)force;
    const size_t source_count = request->source_count, tile_count = tiles_for(source_count);
    if (tt_force_expands(force, source_count) && tt_force_expands(force, request->target_count))
        return tt_tree_potentials(request, cpu->isa, cpu->team, err);
    tt_point_tile *tiles = tt_allocate(tile_count + 1, sizeof *tiles, err);
    if (!tiles)
        return false;
    for (size_t i = 0; i < tile_count * TT_TILE; i++) {
        const tt_point point =
            i < source_count ? request->sources[i] : (tt_point){.x = {TT_NOWHERE}};
        tt_point_tile *tile = &tiles[i / TT_TILE];
        for (int k = 0; k < 3; k++)
            tt_split(point.x[k], &tile->x[k][i % TT_TILE], &tile->x_low[k][i % TT_TILE]);
        tile->mass[i % TT_TILE] = (float)point.mass;
        tile->tag[i % TT_TILE] = (int32_t)point.tag;
    }
    potential_job job = {cpu->sums, tiles, tile_count, request->targets, request->potential};
    tt_team_share(cpu->team, request->target_count, 1 + TILES_TO_SUM / (tile_count + 1),
                  sum_for_targets, &job);
    free(tiles);
    return true;
}

static void close_cpu(tt_force *force)
{
    cpu_force *cpu = (cpu_force *)force;
    forget_sources(cpu);
    free(cpu);
}

tt_force *tt_force_open_cpu(tt_isa isa, tt_team *team, tt_error *err)
{
    cpu_force *cpu = tt_allocate(1, sizeof *cpu, err);
    if (!cpu)
        return NULL;
    cpu->base = (tt_force){.most_active = SIZE_MAX,

                           .start = start,
                           .finish = finish,
                           .potentials = potentials,
                           .close = close_cpu};
    snprintf(cpu->base.name, sizeof cpu->base.name, "cpu (%s)", tt_isa_name(isa));
    cpu->isa = isa;
    cpu->sums = tt_sums_for(isa);
    cpu->team = team;
    return &cpu->base;
}

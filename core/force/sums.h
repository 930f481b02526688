/* The processor's sums over many stars, pair by pair, compiled once for each instruction set. */
#ifndef TT_FORCE_SUMS_H
#define TT_FORCE_SUMS_H

#include <math.h>

#include "base/isa.h"
#include "force/force.h"

enum { TT_TILE = 16 };

/* The most tiles in one sum in single precision. */
enum { TT_MOST_TILES = 160 };

static inline size_t tt_stretch_length(size_t first, size_t end, size_t most)
{
    return end - first < most ? end - first : most;
}

/* Where the massless stars that fill a tile or a list are: beyond any neighbour sphere. */
#define TT_NOWHERE 1e12F

/* Sources at one time, from one origin. `weight` scales an i-particle's squared radius; it is 0 for
 * a star that only fills the tile. */
typedef struct {
    _Alignas(64) float x[3][TT_TILE];
    float v[3][TT_TILE], mass[TT_TILE], weight[TT_TILE];
    uint32_t source[TT_TILE];
} tt_tile;

/* One i-particle's sum and list as they grow. */
typedef struct {
    float x[3], v[3], radius2, reach, speed;
    double a[3], jerk[3];
    uint32_t *list;
    size_t count;
} tt_probe;

/* For one of a request's particles, which has this lane of a tile. */
static inline tt_probe tt_probe_aim(const tt_force_request *request, size_t particle,
                                    const tt_tile *tile, size_t lane)
{
    const float v[3] = {tile->v[0][lane], tile->v[1][lane], tile->v[2][lane]};
    return (tt_probe){.x = {tile->x[0][lane], tile->x[1][lane], tile->x[2][lane]},
                      .v = {v[0], v[1], v[2]},
                      .radius2 = request->active[particle].radius2,
                      .reach = request->active[particle].reach,
                      .speed = sqrtf(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]),
                      .list = request->lists + particle * request->capacity};
}

static inline void tt_probe_report(const tt_probe *probe, tt_regular_force *result)
{
    *result = (tt_regular_force){{probe->a[0], probe->a[1], probe->a[2]},
                                 {probe->jerk[0], probe->jerk[1], probe->jerk[2]},
                                 (uint32_t)probe->count};
}

typedef struct {
    _Alignas(64) float x[3][TT_TILE];
    float x_low[3][TT_TILE], mass[TT_TILE];
    int32_t tag[TT_TILE];
} tt_point_tile;

typedef struct {
    /* Fills a tile with the first `count` sources that `index` names. It reads all that it names.
     */
    void (*predict)(const tt_force_request *request, const tt_source *origin,
                    const uint32_t index[TT_TILE], size_t count, tt_tile *tile);

    /* Adds the pull of up to TT_MOST_TILES chosen tiles, less the neighbours. It counts all of
     * those, and lists as many as fit. */
    void (*regular)(const tt_tile *tiles, const uint32_t *chosen, size_t count, size_t capacity,
                    tt_probe *probe);

    /* The pull of a list, padded to whole tiles with a massless source, on a star at x and v.
     * The integrator has this sum inline; here it can be tested and timed by itself. */
    void (*irregular)(const tt_source *sources, const uint32_t *list, size_t count,
                      const float *elapsed, const double x[3], const double v[3], double a[3],
                      double jerk[3]);

    void (*potentials)(const tt_point_tile *tiles, size_t count, const tt_point *targets,
                       size_t target_count, double *potential);
} tt_sums;

TT_ISA_DECLARE(tt_sums, tt_sums);

static inline const tt_sums *tt_sums_for(tt_isa isa)
{
    static const tt_sums *const table[TT_ISA_COUNT] = {TT_ISA_TABLE(tt_sums)};
    return table[isa];
}

#endif

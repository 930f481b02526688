/* The regular force on i-particles that lie close together, from a tree of cells. */
#ifndef TT_FORCE_WALK_H
#define TT_FORCE_WALK_H

#include "force/cells.h"

/* The most i-particles of one walk, and the tiles that a worker keeps.
 */
enum { TT_MOST_WALKERS = 512, TT_KEPT_TILES = 1024 };

/* One worker's space. What it holds from earlier walks changes no result. */
typedef struct {
    tt_tile tile[TT_KEPT_TILES];
    uint32_t number[TT_KEPT_TILES];
    size_t tile_count; /* the caller zeroes this for each request */
    uint32_t *kept_at; /* by tile: where it is, if `number` there agrees */

    tt_probe probe[TT_MOST_WALKERS];
    tt_spot spot[TT_MOST_WALKERS];
    uint32_t *lists; /* of cells: TT_WALK_LISTS times tt_walk_list_size */
} tt_walk_space;

enum { TT_WALK_LISTS = 6 };

static inline size_t tt_walk_list_size(const tt_bisection *tree)
{
    return tree->cell_count + 64 * (size_t)TT_TILE;
}

typedef struct {
    /* Fills in the results and lists of the request's particles that `active` names. */
    void (*walk)(const tt_cells *cells, const tt_force_request *request, const tt_sums *sums,
                 const uint32_t *active, size_t count, tt_walk_space *space);
} tt_walk_kernel;

TT_ISA_DECLARE(tt_walk_kernel, tt_walk_kernel);

#endif

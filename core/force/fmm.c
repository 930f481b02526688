#include "force/fmm.h"

#include <stdlib.h>

#include "force/walk.h"

enum { TILES_PER_TASK = 32 };

/* A request is cut into about so many walks, for threads to share, but into none so small that it
 * would spend its time near the root. */
enum { WALKS_WANTED = 8, FEWEST_WALKERS = TT_TILE };

struct tt_fmm {
    tt_team *team;
    const tt_sums *sums;
    const tt_cells_kernel *cells_kernel;
    const tt_walk_kernel *walk_kernel;
    tt_walk_space *spaces; /* by worker */
    const tt_force_request *request;

    tt_cells cells;
    double sorted_at;
    size_t steps_since_sort;
    bool is_sorted;

    uint32_t *queue, *spare; /* the request's particles, in the order of their tiles */
    uint32_t *walk_start;    /* in the queue */
    size_t walk_count;
};

tt_fmm *tt_fmm_create(size_t source_count, tt_isa isa, tt_team *team, tt_error *err)
{
    static const tt_cells_kernel *const cells_kernels[] = {TT_ISA_TABLE(tt_cells_kernel)};
    static const tt_walk_kernel *const walk_kernels[] = {TT_ISA_TABLE(tt_walk_kernel)};
    tt_fmm *fmm;
    if (!TT_ALLOCATE(fmm, 1, err))
        return NULL;
    *fmm = (tt_fmm){team, tt_sums_for(isa), cells_kernels[isa], .walk_kernel = walk_kernels[isa]};
    tt_cells *cells = &fmm->cells;
    const tt_bisection *tree = &cells->tree;
    bool ok = tt_bisection_create(&cells->tree, source_count, TT_TILE, err) &&
              TT_ALLOCATE(cells->cell, tree->cell_count, err) &&
              TT_ALLOCATE(cells->order, tree->leaf_count * TT_TILE, err) &&
              TT_ALLOCATE(cells->place, source_count, err) &&
              TT_ALLOCATE(fmm->queue, source_count, err) &&
              TT_ALLOCATE(fmm->spare, source_count, err) &&
              TT_ALLOCATE(fmm->walk_start, tree->leaf_count + 1, err) &&
              TT_ALLOCATE(fmm->spaces, (size_t)tt_team_size(team), err);
    for (int k = 0; ok && k < tt_team_size(team); k++)
        ok = TT_ALLOCATE(fmm->spaces[k].kept_at, tree->leaf_count, err) &&
             TT_ALLOCATE(fmm->spaces[k].lists, TT_WALK_LISTS * tt_walk_list_size(tree), err);
    for (uint32_t k = 0; ok && k < source_count; k++)
        cells->order[k] = k;
    if (ok)
        return fmm;
    tt_fmm_free(fmm);
    return NULL;
}

void tt_fmm_free(tt_fmm *fmm)
{
    if (!fmm)
        return;
    for (int k = 0; fmm->spaces && k < tt_team_size(fmm->team); k++) {
        free(fmm->spaces[k].kept_at);
        free(fmm->spaces[k].lists);
    }
    free(fmm->spaces);
    free(fmm->walk_start);
    free(fmm->spare);
    free(fmm->queue);
    free(fmm->cells.place);
    free(fmm->cells.order);
    free(fmm->cells.cell);
    tt_bisection_free(&fmm->cells.tree);
    free(fmm);
}

static void locate_sources(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_fmm *fmm = context;
    const tt_bisection *tree = &fmm->cells.tree;
    for (size_t number = first; number < last; number++) {
        tt_tile tile;
        tt_cells_predict(&fmm->cells, fmm->request, fmm->sums, number, &tile);
        for (size_t k = 0, at = number * TT_TILE; k < TT_TILE && at < tree->count; k++, at++)
            tree->spot[at] = (tt_spot){{tile.x[0][k], tile.x[1][k], tile.x[2][k]}, tile.source[k]};
    }
}

/* Also makes the cells expire: there are two for each tile, less one. */
static void note_places(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_cells *cells = context;
    for (size_t at = first * TT_TILE; at < last * TT_TILE && at < cells->tree.count; at++) {
        cells->order[at] = cells->tree.spot[at].index;
        cells->place[cells->order[at]] = (uint32_t)at;
    }
    for (size_t k = 2 * first; k < 2 * last && k < cells->tree.cell_count; k++)
        cells->cell[k].expiry = -1;
}

/* A star of the smallest whole tile. The request's own origin may be far out in a tail. */
static uint32_t densest_source(const tt_cells *cells)
{
    const tt_cell *best = cells->cell;
    for (const tt_cell *cell = best; cell < cells->cell + cells->tree.cell_count; cell++)
        if (cell->radius < best->radius && cell->tiles.first + 1 < cells->tree.leaf_count)
            best = cell;
    return cells->order[(size_t)best->tiles.first * TT_TILE];
}

static void sort_sources(tt_fmm *fmm)
{
    tt_cells *cells = &fmm->cells;
    const tt_force_request *request = fmm->request;
    cells->origin = request->sources[fmm->is_sorted ? densest_source(cells) : request->origin];
    tt_team_share(fmm->team, cells->tree.leaf_count, TILES_PER_TASK, locate_sources, fmm);
    tt_bisection_sort(&cells->tree, fmm->team);
    tt_team_share(fmm->team, cells->tree.leaf_count, TILES_PER_TASK, note_places, cells);
    fmm->is_sorted = true;
    fmm->sorted_at = request->time;
    fmm->steps_since_sort = 0;
}

static void refresh_branches(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_fmm *fmm = context;
    for (size_t k = first; k < last; k++)
        fmm->cells_kernel->refresh(&fmm->cells, fmm->request, fmm->sums, fmm->spare[k]);
}

static size_t list_expired_branches(const tt_fmm *fmm, uint32_t cell, size_t count)
{
    const tt_bisection *tree = &fmm->cells.tree;
    if (fmm->cells.cell[cell].expiry >= fmm->cells.now)
        return count;
    if (tree->span[cell].count > TT_LARGEST_BRANCH) {
        count = list_expired_branches(fmm, tt_child(tree, cell, 0), count);
        return list_expired_branches(fmm, tt_child(tree, cell, 1), count);
    }
    fmm->spare[count] = cell;
    return count + 1;
}

static void expire_cells_of(const tt_cells *cells, uint32_t source)
{
    const tt_bisection *tree = &cells->tree;
    const uint32_t tile = cells->place[source] / TT_TILE;
    uint32_t cell = 0;
    for (; tree->span[cell].count > 1;
         cell = tt_child(tree, cell, tile >= tree->span[tt_child(tree, cell, 1)].first))
        cells->cell[cell].expiry = -1;
    cells->cell[cell].expiry = -1;
}

static void refresh_cells(tt_fmm *fmm)
{
    for (size_t k = 0; fmm->request->changed && k < fmm->request->changed_count; k++)
        expire_cells_of(&fmm->cells, fmm->request->changed[k]);
    fmm->cells.now = (float)(fmm->request->time - fmm->sorted_at);
    tt_team_share(fmm->team, list_expired_branches(fmm, 0, 0), 1, refresh_branches, fmm);
    fmm->cells_kernel->refresh(&fmm->cells, fmm->request, fmm->sums, 0);
}

static uint32_t tile_of(const tt_fmm *fmm, uint32_t particle)
{
    return fmm->cells.place[fmm->request->active[particle].source] / TT_TILE;
}

/* A radix sort. */
static void queue_by_tile(tt_fmm *fmm)
{
    enum { BITS = 8, DIGITS = 1 << BITS };
    const size_t count = fmm->request->active_count;
    for (uint32_t k = 0; k < count; k++)
        fmm->queue[k] = k;
    for (int shift = 0; count > FEWEST_WALKERS && fmm->cells.tree.leaf_count >> shift;
         shift += BITS) {
        uint32_t next[DIGITS + 1] = {0}, *from = fmm->queue;
        for (size_t k = 0; k < count; k++)
            next[(tile_of(fmm, from[k]) >> shift) % DIGITS + 1]++;
        for (int digit = 1; digit < DIGITS; digit++)
            next[digit] += next[digit - 1];
        for (size_t k = 0; k < count; k++)
            fmm->spare[next[(tile_of(fmm, from[k]) >> shift) % DIGITS]++] = from[k];
        fmm->queue = fmm->spare;
        fmm->spare = from;
    }
}

/* A walk takes the particles of the largest cell that has no more than `most`. */
static void plan_walks(tt_fmm *fmm, uint32_t cell, uint32_t first, uint32_t last, size_t most)
{
    const tt_bisection *tree = &fmm->cells.tree;
    if (last - first <= most) {
        if (last > first)
            fmm->walk_start[++fmm->walk_count] = last;
        return;
    }
    const uint32_t second = tt_child(tree, cell, 1);
    uint32_t cut = first;
    for (uint32_t end = last; cut < end;) {
        const uint32_t middle = cut + (end - cut) / 2;
        if (tile_of(fmm, fmm->queue[middle]) < tree->span[second].first)
            cut = middle + 1;
        else
            end = middle;
    }
    plan_walks(fmm, tt_child(tree, cell, 0), first, cut, most);
    plan_walks(fmm, second, cut, last, most);
}

static void take_walks(void *context, size_t first, size_t last, int worker)
{
    const tt_fmm *fmm = context;
    for (const uint32_t *start = fmm->walk_start + first; start < fmm->walk_start + last; start++)
        fmm->walk_kernel->walk(&fmm->cells, fmm->request, fmm->sums, fmm->queue + start[0],
                               start[1] - start[0], &fmm->spaces[worker]);
}

void tt_fmm_answer(tt_fmm *fmm, const tt_force_request *request)
{
    const size_t count = request->active_count;
    fmm->request = request;
    /* In a regular step a star crosses about a tenth of its tile. */
    fmm->steps_since_sort += count;
    if (!fmm->is_sorted ||
        (fmm->steps_since_sort >= request->source_count && request->time > fmm->sorted_at))
        sort_sources(fmm);
    refresh_cells(fmm);

    queue_by_tile(fmm);
    fmm->walk_count = 0;
    const size_t most = FEWEST_WALKERS + count / WALKS_WANTED;
    plan_walks(fmm, 0, 0, (uint32_t)count, most < TT_MOST_WALKERS ? most : TT_MOST_WALKERS);
    for (int k = 0; k < tt_team_size(fmm->team); k++)
        fmm->spaces[k].tile_count = 0;
    tt_team_share(fmm->team, fmm->walk_count, 1, take_walks, fmm);
}

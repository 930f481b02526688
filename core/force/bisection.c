#include "force/bisection.h"

#include <stdlib.h>

/* Only spots that all but coincide take the most, and those may fall on either side. */
enum { SLOW_PASSES = 4, MOST_PASSES = 32 };

tt_box tt_spots_box(const tt_spot *spot, size_t count)
{
    float low[3] = {spot->x[0], spot->x[1], spot->x[2]}, high[3] = {low[0], low[1], low[2]};
    for (size_t i = 1; i < count; i++)
#pragma GCC unroll 3
        for (int c = 0; c < 3; c++) {
            low[c] = low[c] < spot[i].x[c] ? low[c] : spot[i].x[c];
            high[c] = high[c] > spot[i].x[c] ? high[c] : spot[i].x[c];
        }
    return (tt_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}

/* Moves those below the limit to the front, without a branch that chance decides. */
static size_t partition(tt_spot *spot, size_t count, int axis, float limit)
{
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        const bool is_below = spot[i].x[axis] < limit;
        const tt_spot kept = spot[i];
        spot[i] = spot[below];
        spot[below] = kept;
        below += is_below;
    }
    return below;
}

size_t tt_bisect(tt_spot *spot, size_t count, const tt_box *box, size_t leaf_size)
{
    int axis = 0;
    for (int c = 1; c < 3; c++)
        if (box->high[c] - box->low[c] > box->high[axis] - box->low[axis])
            axis = c;
    float low = box->low[axis], high = box->high[axis], limit = 0.5F * low + 0.5F * high;
    size_t cut = partition(spot, count, axis, limit);
    const size_t most = (count - 1) / leaf_size;
    const size_t leaves = ((cut > 0 && cut < count ? cut : count / 2) + leaf_size / 2) / leaf_size;
    const size_t wanted = leaf_size * (leaves < 1 ? 1 : leaves > most ? most : leaves);

    /* An interpolation search, which leans ever more to plain halving. */
    size_t first = 0, last = count;
    float lean = 1;
    for (int pass = 0; cut != wanted && pass < MOST_PASSES; pass++) {
        if (cut < wanted)
            first = cut, low = limit;
        else
            last = cut, high = limit;
        /* An outlier leaves the bounds far too wide. */
        if (pass >= SLOW_PASSES) {
            const tt_box rest = tt_spots_box(spot + first, last - first);
            low = rest.low[axis], high = rest.high[axis];
        }
        const float size = (float)(last - first), margin = lean * (size > 64 ? 8.0F : 0.25F);
        limit = low + (high - low) * ((float)(wanted - first) + margin) / (size + 2 * margin);
        cut = first + partition(spot + first, last - first, axis, limit);
        lean *= 2;
    }
    return wanted;
}

bool tt_bisection_create(tt_bisection *tree, size_t count, size_t leaf_size, tt_error *err)
{
    const size_t leaves = (count + leaf_size - 1) / leaf_size;
    *tree = (tt_bisection){count, leaf_size, leaves, .cell_count = 2 * leaves - 1};
    return TT_ALLOCATE(tree->spot, count, err) && TT_ALLOCATE(tree->span, tree->cell_count, err) &&
           TT_ALLOCATE(tree->branch, leaves, err) && TT_ALLOCATE(tree->trunk, leaves, err);
}

void tt_bisection_free(tt_bisection *tree)
{
    free(tree->spot);
    free(tree->span);
    free(tree->branch);
    free(tree->trunk);
    *tree = (tt_bisection){0};
}

static void cut_cell(const tt_bisection *tree, uint32_t cell)
{
    const tt_span span = tree->span[cell];
    tt_spot *spot = tree->spot + tt_first_spot(tree, cell);
    const size_t count = tt_spot_count(tree, cell);
    const tt_box box = tt_spots_box(spot, count);
    const uint32_t left =
        (uint32_t)(tt_bisect(spot, count, &box, tree->leaf_size) / tree->leaf_size);
    tree->span[cell + 1] = (tt_span){span.first, left};
    tree->span[tt_child(tree, cell, 1)] = (tt_span){span.first + left, span.count - left};
}

static void cut_branches(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_bisection *tree = context;
    for (const uint32_t *top = tree->branch + first; top < tree->branch + last; top++)
        for (uint32_t cell = *top; cell < *top + 2 * tree->span[*top].count - 1; cell++)
            if (tree->span[cell].count > 1)
                cut_cell(tree, cell);
}

typedef struct {
    const tt_bisection *tree;
    size_t first, last; /* in the trunk */
} storey;

static void cut_storey(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const storey *at = context;
    for (size_t k = first; k < last; k++)
        cut_cell(at->tree, at->tree->trunk[at->first + k]);
}

static void enlist(tt_bisection *tree, uint32_t cell)
{
    if (tree->span[cell].count > TT_LARGEST_BRANCH)
        tree->trunk[tree->trunk_count++] = cell;
    else
        tree->branch[tree->branch_count++] = cell;
}

void tt_bisection_sort(tt_bisection *tree, tt_team *team)
{
    tree->span[0] = (tt_span){0, (uint32_t)tree->leaf_count};
    tree->trunk_count = tree->branch_count = 0;
    enlist(tree, 0);
    for (storey at = {tree, 0, 0}; (at.last = tree->trunk_count) > at.first; at.first = at.last) {
        tt_team_share(team, at.last - at.first, 1, cut_storey, &at);
        for (size_t k = at.first; k < at.last; k++)
            for (int side = 0; side < 2; side++)
                enlist(tree, tt_child(tree, tree->trunk[k], side));
    }
    tt_team_share(team, tree->branch_count, 1, cut_branches, tree);
}

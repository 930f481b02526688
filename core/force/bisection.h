/* A binary tree for multipoles. Each cut is at the middle of a box's longest side, moved just far
 * enough to leave whole leaves. Cuts at the median would make long cells that reach from a
 * cluster's core into its halo. The tree depends on the points and their order alone. */
#ifndef TT_FORCE_BISECTION_H
#define TT_FORCE_BISECTION_H

#include <stdint.h>

#include "base/team.h"

typedef struct {
    float x[3];
    uint32_t index; /* the caller's */
} tt_spot;

typedef struct {
    float low[3], high[3];
} tt_box;

tt_box tt_spots_box(const tt_spot *spot, size_t count);

/* Reorders more than `leaf_size` spots in a box. Returns how many lie before the cut. */
size_t tt_bisect(tt_spot *spot, size_t count, const tt_box *box, size_t leaf_size);

/* A cell's leaves. Cell 0 is the root, and a cell's descendants follow it. */
typedef struct {
    uint32_t first, count;
} tt_span;

/* The most leaves that one thread takes at a time: some ten microseconds of work. */
enum { TT_LARGEST_BRANCH = 32 };

typedef struct {
    size_t count, leaf_size, leaf_count, cell_count;
    tt_spot *spot; /* the caller fills these in, and sorting puts them in the leaves' order */
    tt_span *span; /* by cell */

    /* Subtrees for threads to share, and the cells above them, each before its children. */
    uint32_t *branch, *trunk;
    size_t branch_count, trunk_count;
} tt_bisection;

/* For one spot or more. Free it even after a failure. */
bool tt_bisection_create(tt_bisection *tree, size_t count, size_t leaf_size, tt_error *err);
void tt_bisection_free(tt_bisection *tree);
void tt_bisection_sort(tt_bisection *tree, tt_team *team);

static inline uint32_t tt_child(const tt_bisection *tree, uint32_t cell, int side)
{
    return side ? cell + 2 * tree->span[cell + 1].count : cell + 1;
}

static inline size_t tt_first_spot(const tt_bisection *tree, uint32_t cell)
{
    return tree->span[cell].first * tree->leaf_size;
}

static inline size_t tt_spot_count(const tt_bisection *tree, uint32_t cell)
{
    const size_t left = tree->count - tt_first_spot(tree, cell),
                 full = tree->span[cell].count * tree->leaf_size;
    return left < full ? left : full;
}

#endif

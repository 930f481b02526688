/* Points in a tree of cells, for potential.c and its kernel. */
#ifndef TT_FORCE_POINT_TREE_H
#define TT_FORCE_POINT_TREE_H

#include "base/isa.h"
#include "force/bisection.h"
#include "force/force.h"

/* The potential between two cells is expanded to this total degree. */
enum { TT_POTENTIAL_ORDER = 8, TT_POINT_LEAF = 32 };

/* A last leaf is filled with copies of its first point that have no mass. */
typedef struct {
    _Alignas(64) double x[3][TT_POINT_LEAF];
    double mass[TT_POINT_LEAF], tag[TT_POINT_LEAF];
} tt_point_leaf;

typedef struct {
    double x[3], weight; /* the centre and the sum of the masses' sizes */
    double radius;       /* of all its points */
    double kin_radius;   /* the most of any point */
    double widest;       /* radii over distance, up to which it and its like may be expanded */
} tt_point_cell;

typedef struct {
    double term[(TT_POTENTIAL_ORDER + 1) * (TT_POTENTIAL_ORDER + 1)];
} tt_expansion;

typedef struct {
    tt_bisection bisection;
    tt_point_leaf *leaf;
    tt_point_cell *cell;
    tt_expansion *multipoles; /* by cell; targets need none */
} tt_point_tree;

typedef struct {
    /* From the cell's points if it is a leaf, and from its children if not. */
    void (*find_multipoles)(const tt_point_tree *tree, uint32_t cell);

    /* Sets the potentials of a branch of the targets, by their spots' indices. If it is
     * halved, the two trees are one, and a pair counts twice for the later of its points. */
    void (*sum)(const tt_point_tree *sources, const tt_point_tree *targets, bool is_halved,
                uint32_t branch, double *potential);
} tt_potential_kernel;

TT_ISA_DECLARE(tt_potential_kernel, tt_potential_kernel);

#endif

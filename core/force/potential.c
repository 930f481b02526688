#include "force/potential.h"

#include <stdlib.h>

#include "base/vec3.h"
#include "force/point_tree.h"

/* A cell's part in the energy's error goes about as this power of its mass, since the errors of the
 * many small cells cancel. */
static const double MASS_POWER = 1.2;

typedef struct {
    const tt_potential_kernel *kernel;
    const tt_point *points;
    tt_point_tree *tree;
    const tt_point_tree *sources;
    const tt_potential_request *request;
} job;

static void free_tree(tt_point_tree *tree)
{
    tt_bisection_free(&tree->bisection);
    free(tree->leaf);
    free(tree->cell);
    free(tree->multipoles);
}

/* One of a sample that is nearest to the rest of it. Single precision, in which the points are
 * sorted, keeps the most detail there. */
static const tt_point *central_point(const tt_point *points, size_t count)
{
    enum { SAMPLE = 32 };
    const size_t stride = (count + SAMPLE - 1) / SAMPLE;
    const tt_point *best = points;
    double least = INFINITY;
    for (size_t i = 0; i < count; i += stride) {
        double sum = 0;
        for (size_t j = 0; j < count; j += stride)
            sum += sqrt(tt_distance2(points[i].x, points[j].x));
        if (sum < least)
            least = sum, best = &points[i];
    }
    return best;
}

static void take_in(tt_point_cell *cell, const double x[3], double weight, double kin_radius)
{
    const double share = cell->weight > 0 ? weight / (cell->weight + weight) : 1;
    for (int c = 0; c < 3; c++)
        cell->x[c] += share * (x[c] - cell->x[c]);
    cell->weight += weight;
    cell->kin_radius = cell->kin_radius > kin_radius ? cell->kin_radius : kin_radius;
}

static void fill_leaf(const job *j, uint32_t number)
{
    const tt_bisection *bisection = &j->tree->bisection;
    const tt_spot *spot = bisection->spot + tt_first_spot(bisection, number);
    const size_t count = tt_spot_count(bisection, number);
    tt_point_leaf *leaf = &j->tree->leaf[bisection->span[number].first];
    for (size_t k = 0; k < TT_POINT_LEAF; k++) {
        const tt_point *point = &j->points[spot[k < count ? k : 0].index];
        for (int c = 0; c < 3; c++)
            leaf->x[c][k] = point->x[c];
        leaf->mass[k] = k < count ? point->mass : 0;
        leaf->tag[k] = point->tag;
        take_in(&j->tree->cell[number], point->x, fabs(leaf->mass[k]), point->kin_radius);
    }
}

static void fill_cell(const job *j, uint32_t number)
{
    const tt_point_tree *tree = j->tree;
    if (tree->bisection.span[number].count == 1)
        fill_leaf(j, number);
    else
        for (int side = 0; side < 2; side++) {
            const tt_point_cell *child = &tree->cell[tt_child(&tree->bisection, number, side)];
            take_in(&tree->cell[number], child->x, child->weight, child->kin_radius);
        }
    if (tree->multipoles)
        j->kernel->find_multipoles(tree, number);
}

static void fill_branches(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const job *j = context;
    const tt_bisection *bisection = &j->tree->bisection;
    for (const uint32_t *top = bisection->branch + first; top < bisection->branch + last; top++)
        for (uint32_t cell = *top + 2 * bisection->span[*top].count - 1; cell-- > *top;)
            fill_cell(j, cell);
}

/* An expansion errs by the angle to the power of the first degree left out. */
static void measure_cells(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const job *j = context;
    const tt_point_tree *tree = j->tree;
    for (size_t number = first; number < last; number++) {
        const tt_span span = tree->bisection.span[number];
        const tt_point_leaf *leaf = tree->leaf + span.first, *end = leaf + span.count;
        tt_point_cell *cell = &tree->cell[number];
        double radius2 = 0;
        for (; leaf < end; leaf++)
            for (size_t k = 0; k < TT_POINT_LEAF; k++) {
                const double r2 =
                    tt_distance2((double[]){leaf->x[0][k], leaf->x[1][k], leaf->x[2][k]}, cell->x);
                radius2 = radius2 > r2 ? radius2 : r2;
            }
        const double share = cell->weight / tree->cell->weight;
        cell->radius = sqrt(radius2);
        cell->widest =
            pow(j->request->tolerance / pow(share, MASS_POWER), 1.0 / (TT_POTENTIAL_ORDER + 1));
    }
}

static bool grow_tree(job *j, size_t count, tt_team *team, tt_error *err)
{
    tt_point_tree *tree = j->tree;
    tt_bisection *bisection = &tree->bisection;
    if (!tt_bisection_create(bisection, count, TT_POINT_LEAF, err) ||
        !TT_ALLOCATE(tree->leaf, bisection->leaf_count, err) ||
        !TT_ALLOCATE(tree->cell, bisection->cell_count, err) ||
        (tree == j->sources && !TT_ALLOCATE(tree->multipoles, bisection->cell_count, err)))
        return false;
    const double *origin = central_point(j->points, count)->x;
    for (uint32_t i = 0; i < count; i++) {
        bisection->spot[i].index = i;
        for (int c = 0; c < 3; c++)
            bisection->spot[i].x[c] = (float)(j->points[i].x[c] - origin[c]);
    }
    tt_bisection_sort(bisection, team);
    tt_team_share(team, bisection->branch_count, 1, fill_branches, j);
    for (size_t k = bisection->trunk_count; k-- > 0;)
        fill_cell(j, bisection->trunk[k]);
    tt_team_share(team, bisection->cell_count, TT_LARGEST_BRANCH, measure_cells, j);
    return true;
}

static void sum_branches(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const job *j = context;
    for (size_t k = first; k < last; k++)
        j->kernel->sum(j->sources, j->tree, j->request->is_for_energy, j->tree->bisection.branch[k],
                       j->request->potential);
}

bool tt_tree_potentials(const tt_potential_request *request, tt_isa isa, tt_team *team,
                        tt_error *err)
{
    static const tt_potential_kernel *const kernels[] = {TT_ISA_TABLE(tt_potential_kernel)};
    tt_point_tree sources = {0}, targets = {0};
    job j = {kernels[isa], request->sources, &sources, &sources, request};
    bool ok = grow_tree(&j, request->source_count, team, err);
    if (request->targets != request->sources || request->target_count != request->source_count) {
        j.points = request->targets;
        j.tree = &targets;
        ok = ok && grow_tree(&j, request->target_count, team, err);
    }
    if (ok)
        tt_team_share(team, j.tree->bisection.branch_count, 1, sum_branches, &j);
    free_tree(&targets);
    free_tree(&sources);
    return ok;
}

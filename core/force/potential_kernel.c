/* A dual tree walk (Dehnen 2002) for one branch of the targets. */
#include "force/point_tree.h"

#include "base/vec3.h"
#include "force/lanes.h"

typedef doubles real;
#include "force/expansion.h"

enum { ORDER = TT_POTENTIAL_ORDER };

/* The most that two cells' radii may be, over their distance. Nearer to 1, the series converges too
 * slowly for the estimate of its error. */
static const double WIDEST = 0.75;

static __attribute__((noinline)) void powers(doubles *to, const doubles *mass, const doubles s[3])
{
    point_multipoles(to, *mass, s, ORDER);
}

static void find_multipoles(const tt_point_tree *tree, uint32_t number)
{
    const tt_span span = tree->bisection.span[number];
    const double *centre = tree->cell[number].x;
    doubles sum[TERMS(ORDER)] = {{0}}, part[TERMS(ORDER)] = {{0}}, s[3] = {{0}};
    for (size_t first = 0; span.count == 1 && first < TT_POINT_LEAF; first += DOUBLE_LANES) {
        const tt_point_leaf *leaf = &tree->leaf[span.first];
        AXES s[c] = centre[c] - DOUBLES_AT(leaf->x[c], first);
        powers(part, &DOUBLES_AT(leaf->mass, first), s);
        for (int i = 0; i < TERMS(ORDER); i++)
            sum[i] += part[i];
    }
    if (span.count > 1) {
        for (int side = 0; side < 2; side++) {
            const uint32_t child = tt_child(&tree->bisection, number, side);
            AXES s[c][side] = centre[c] - tree->cell[child].x[c];
            for (int i = 0; i < TERMS(ORDER); i++)
                part[i][side] = tree->multipoles[child].term[i];
        }
        shift_multipoles(sum, part, s, ORDER);
    }
    for (int i = 0; i < TERMS(ORDER); i++)
        tree->multipoles[number].term[i] = sum_doubles(sum[i]);
}

typedef struct {
    doubles potential[TT_LARGEST_BRANCH][TT_POINT_LEAF / DOUBLE_LANES]; /* by leaf of the branch */
    tt_expansion local[2 * TT_LARGEST_BRANCH];                          /* by cell of it */

    const tt_point_tree *sources, *targets;
    uint32_t top;
    bool is_halved;

    /* Pairs of cells that wait to fill a vector. */
    uint32_t target[DOUBLE_LANES], source[DOUBLE_LANES];
    size_t waiting;
} walk;

/* M2L. */
static void expand_waiting(walk *w)
{
    doubles x[3], green[TERMS(ORDER)], moment[TERMS(ORDER)], local[TERMS(ORDER)];
    const tt_expansion *from[DOUBLE_LANES];
    for (size_t k = 0; k < DOUBLE_LANES; k++) {
        const size_t pair = k < w->waiting ? k : 0;
        from[k] = &w->sources->multipoles[w->source[pair]];
        AXES x[c][k] =
            w->targets->cell[w->target[pair]].x[c] - w->sources->cell[w->source[pair]].x[c];
    }
    for (int i = 0; i < TERMS(ORDER); i++) {
        doubles terms;
        UP_TO(k, 0, DOUBLE_LANES - 1) terms[k] = from[k]->term[i];
        moment[i] = terms;
    }
    point_field(green, x, inverse_root(dot_doubles(x, x)), ORDER);
    UP_TO(n, 0, ORDER)
    {
        UP_TO(i, 0, 2 * n) local[EVEN(n, i)] = whole(0);
        UP_TO(k, 0, ORDER - n) add_contraction(local, n, moment, k, green);
    }
    for (size_t k = 0; k < w->waiting; k++)
        for (int i = 0; i < TERMS(ORDER); i++)
            w->local[w->target[k] - w->top].term[i] += local[i][k];
    w->waiting = 0;
}

/* Two vectors of targets go side by side, since a pair's work is one long chain. */
static void add_pairs(const tt_point_leaf *targets, const tt_point_leaf *sources, double share,
                      doubles *potential)
{
    for (size_t first = 0; first < TT_POINT_LEAF;
         first += 2 * (size_t)DOUBLE_LANES, potential += 2) {
        doubles sum[2] = {{0}};
        for (size_t k = 0; k < TT_POINT_LEAF; k++) {
            doubles r2[2];
            UP_TO(n, 0, 1)
            {
                doubles d[3];
                AXES d[c] =
                    sources->x[c][k] - DOUBLES_AT(targets->x[c] + first, (size_t)n * DOUBLE_LANES);
                r2[n] = dot_doubles(d, d);
            }
            UP_TO(n, 0, 1)
            {
                const long_ints is_seen =
                    DOUBLES_AT(targets->tag + first, (size_t)n * DOUBLE_LANES) != sources->tag[k];
                sum[n] +=
                    sources->mass[k] * (doubles)(is_seen & (long_ints)close_inverse_root(r2[n]));
            }
        }
        UP_TO(n, 0, 1) potential[n] += share * sum[n];
    }
}

static void interact(walk *w, uint32_t target, uint32_t source)
{
    const tt_point_cell *a = &w->targets->cell[target], *b = &w->sources->cell[source];
    const tt_span *spans = w->targets->bisection.span, other = w->sources->bisection.span[source];
    const double radii = a->radius + b->radius, r2 = tt_distance2(a->x, b->x);
    /* A light target matters little to the energy, but its own potential must be as good as any. */
    const double widest2 = (w->is_halved ? a->widest : b->widest) * b->widest;
    if (w->is_halved && other.first >= spans[target].first + spans[target].count)
        return;
    if (radii * radii < widest2 * r2 && radii * radii < WIDEST * WIDEST * r2 &&
        (radii + a->kin_radius) * (radii + a->kin_radius) < r2) {
        w->target[w->waiting] = target;
        w->source[w->waiting] = source;
        if (++w->waiting == DOUBLE_LANES)
            expand_waiting(w);
    } else if (spans[target].count > 1 && (other.count == 1 || a->radius > b->radius)) {
        for (int side = 0; side < 2; side++)
            interact(w, tt_child(&w->targets->bisection, target, side), source);
    } else if (other.count > 1) {
        for (int side = 0; side < 2; side++)
            interact(w, target, tt_child(&w->sources->bisection, source, side));
    } else {
        add_pairs(&w->targets->leaf[spans[target].first], &w->sources->leaf[other.first],
                  w->is_halved && target == source ? 0.5 : 1,
                  w->potential[spans[target].first - spans[w->top].first]);
    }
}

/* L2P. */
static void add_local(const tt_expansion *local, const double centre[3], const tt_point_leaf *leaf,
                      doubles *potential)
{
    const doubles one = whole(1);
    for (size_t first = 0; first < TT_POINT_LEAF; first += DOUBLE_LANES, potential++) {
        doubles x[3], point[TERMS(ORDER)], sum[3] = {{0}};
        AXES x[c] = DOUBLES_AT(leaf->x[c], first) - centre[c];
        powers(point, &one, x);
        EACH_TERM(i, ORDER) sum[i % 3] += point[i] * local->term[i];
        *potential += sum[0] + sum[1] + sum[2];
    }
}

static void sum(const tt_point_tree *sources, const tt_point_tree *targets, bool is_halved,
                uint32_t branch, double *potential)
{
    const tt_bisection *tree = &targets->bisection;
    walk w = {.sources = sources, .targets = targets, .top = branch, .is_halved = is_halved};
    interact(&w, branch, 0);
    if (w.waiting)
        expand_waiting(&w);
    for (uint32_t k = 0; k < 2 * tree->span[branch].count - 1; k++) {
        const tt_span span = tree->span[branch + k];
        for (uint32_t leaf = span.first; leaf < span.first + span.count; leaf++)
            add_local(&w.local[k], targets->cell[branch + k].x, &targets->leaf[leaf],
                      w.potential[leaf - tree->span[branch].first]);
    }
    const tt_spot *spot = tree->spot + tt_first_spot(tree, branch);
    for (size_t k = 0; k < tt_spot_count(tree, branch); k++)
        potential[spot[k].index] =
            (is_halved ? 2 : 1) *
            w.potential[k / TT_POINT_LEAF][k % TT_POINT_LEAF / DOUBLE_LANES][k % DOUBLE_LANES];
}

const tt_potential_kernel TT_PER_ISA(tt_potential_kernel) = {find_multipoles, sum};

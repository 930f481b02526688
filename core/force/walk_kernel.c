/* A dual tree walk (Dehnen 2002). A group of i-particles takes the cells that are far enough as one
 * local expansion, and hands the rest to its two halves. In a group that is small enough, each
 * particle takes what is left as octupoles, and opens only the tiles that it must. */
#include "force/walk.h"

#include "force/near_field.h"

/* A group is not halved if it has no more particles, and tiles within its reach, than these. With
 * fewer than the third, octupoles cost less than an expansion. */
enum { LARGEST_GROUP = 40, MOST_NEAR_TILES = 2000, FEW = 10 };

/* Cells of up to this many times a group's radius are left whole for its halves. */
#define LARGEST_PASSED 1.3F

/* The most that the radii of a group and a cell may be, over their distance. The series converges
 * ever more slowly toward 1. */
#define WIDEST_EXPANSION 0.85F

/* Fitted to the errors of expansions: the part of a cell's rms radius that adds to a group's; the
 * cell's first multipole left out, over its hexadecapole times the radii; and how many times the
 * tolerance the sum may be, since few of a group lie at its edge. */
#define SPREAD 0.6F
#define NEXT_MULTIPOLE 2.0F
#define ALLOWANCE 2.0F

/* Between these squared distances, an expansion stays within a float's range. */
#define NEAREST2 1e-8F
#define FARTHEST2 1e12F

typedef struct {
    tt_spot *spot;
    size_t count;
    tt_box box;
    float centre[3], radius;
    float radius2, reach, speed; /* the most of any particle */
} group;

/* Cells that a group has yet to take. The tolerance is relative to the sum of the sizes of all
 * pulls (Dehnen 2014), which does not vanish at a cluster's centre. */
typedef struct {
    uint32_t *cell;
    size_t count;
    float tiles;
    float pull, pull_taken; /* that sum: of all cells, and of those no longer listed */
} cell_list;

static group gather_group(const tt_probe *probes, tt_spot *spot, size_t count)
{
    group g = {spot, count, .box = tt_spots_box(spot, count)};
    AXES g.centre[c] = 0.5F * (g.box.low[c] + g.box.high[c]);
    float extent2 = 0;
    for (size_t k = 0; k < count; k++) {
        const tt_probe *probe = &probes[spot[k].index];
        float r2 = 0;
        AXES r2 += (spot[k].x[c] - g.centre[c]) * (spot[k].x[c] - g.centre[c]);
        extent2 = extent2 > r2 ? extent2 : r2;
        g.radius2 = g.radius2 > probe->radius2 ? g.radius2 : probe->radius2;
        g.reach = g.reach > probe->reach ? g.reach : probe->reach;
        g.speed = g.speed > probe->speed ? g.speed : probe->speed;
    }
    g.radius = sqrtf(extent2);
    return g;
}

HOT truths suits_expansion(const group *g, const cell_lanes *cell, floats r2, float allowed)
{
    const floats inverse = rough_inverse_root(r2), inverse2 = inverse * inverse;
    const floats widest = (g->radius + cell->radius) * inverse;
    const floats angle = (g->radius + SPREAD * root_lanes(cell->spread2)) * inverse;
    floats error = cell->mass * inverse2;
    UP_TO(n, 1, TT_ORDER) error *= angle;
    error += NEXT_MULTIPOLE * cell->hexadecapole * widest * (inverse2 * inverse2 * inverse2);
    return below(widest, splat(WIDEST_EXPANSION)) &
           below(error, ALLOWANCE * allowed * (1 - angle) * (1 - angle)) &
           below(splat(NEAREST2), r2) & below(r2, splat(FARTHEST2));
}

/* No particle of the group is nearer to x: all lie in its sphere, and in its box. */
HOT floats least_distance(const group *g, const floats x[3], floats r2)
{
    floats outside[3];
    AXES outside[c] = greater(greater(g->box.low[c] - x[c], x[c] - g->box.high[c]), splat(0));
    return greater(root_lanes(r2) - g->radius, root_lanes(dot_lanes(outside, outside)));
}

typedef enum { FOR_HALVES, FOR_PARTICLES } purpose;

/* Opens cells until each can be expanded, or is fit for the purpose. The first kind is added to
 * w->far, and the second is listed at `room`, which may be where `from` is. */
static cell_list sift(const walk *w, const group *g, const cell_list *from, purpose aim,
                      uint32_t *room, size_t *far_count)
{
    const float allowed = w->request->tolerance * from->pull;
    cell_list kept = {room, .pull_taken = from->pull_taken};
    floats taken = {0}, left = {0}, tiles = {0};
    size_t end = from->count;
    __builtin_memcpy(w->queue, from->cell, end * sizeof *w->queue);
    for (size_t first = 0, size; first < end; first += size) {
        size = tt_stretch_length(first, end, LANES);
        const truths is_listed = is_among(size);
        const ints number = (ints)only_where(is_listed, (floats)INTS_AT(w->queue, first));
        const cell_lanes cell = load_cells(w->cells, (const uint32_t *)&number);
        floats d[3];
        AXES d[c] = cell.x[c] - g->centre[c];
        const floats r2 = dot_lanes(d, d), nearest = least_distance(g, cell.x, r2);
        const truths clear = is_listed & is_clear(nearest - cell.radius, cell.top_speed,
                                                  cell.weight, g->radius2, g->reach, g->speed);
        const truths as_octupole =
            clear & suits_octupole(nearest, cell.radius, cell.hexadecapole, allowed);
        const floats tile_count = __builtin_convertvector(cell.tile_count, floats);
        truths is_far = clear & suits_expansion(g, &cell, r2, allowed);
        truths stays = below(tile_count, splat(2));
        if (aim == FOR_HALVES)
            stays |= below(cell.radius, splat(LARGEST_PASSED * g->radius));
        if (aim == FOR_PARTICLES || g->count < FEW)
            stays |= as_octupole;
        if (g->count < FEW)
            is_far &= (truths)~as_octupole;
        stays &= is_listed & (truths)~is_far;

        /* Softened, to leave out the neighbours and the particles themselves. */
        const floats pull = cell.mass / (r2 + g->radius * g->radius + cell.radius * cell.radius +
                                         g->radius2 * cell.weight);
        taken += only_where(is_far, pull);
        left += only_where(stays, pull);
        tiles += only_where(stays, tile_count) - only_where(stays & as_octupole, tile_count - 1);
        const unsigned opens = truth_bits(is_listed & (truths) ~(is_far | stays));
        *far_count += append_where(w->far + *far_count, number, truth_bits(is_far));
        kept.count += append_where(room + kept.count, number, truth_bits(stays));
        end += append_where(w->queue + end, number + 1, opens);
        end += append_where(w->queue + end, cell.second_child, opens);
    }
    const four_floats sums = sum_lanes(taken, left, tiles, tiles);
    kept.pull_taken += sums[0];
    kept.pull = kept.pull_taken + sums[1];
    kept.tiles = sums[2];
    return kept;
}

static __attribute__((noinline)) void take_far(const walk *w, const group *g, size_t count)
{
    local_expansion local;
    pad_list(w->far, count);
    expand_cells(w->cells, w->far, count, g->centre, &local);
    add_local(&local, g->centre, g->spot, g->count, w->space->probe);
}

static void visit(const walk *w, const group *g, const cell_list *from)
{
    size_t far_count = 0;
    cell_list kept = sift(w, g, from, FOR_HALVES, from->cell + from->count, &far_count);
    const bool is_last = g->count == 1 || kept.cell + kept.count >= w->stack_end ||
                         (g->count <= LARGEST_GROUP && kept.tiles <= MOST_NEAR_TILES);
    if (is_last)
        kept = sift(w, g, &kept, FOR_PARTICLES, kept.cell, &far_count);
    if (far_count)
        take_far(w, g, far_count);
    if (is_last) {
        take_near(w, g->spot, g->count, kept.cell, kept.count, w->request->tolerance * kept.pull);
        return;
    }
    const size_t cut = tt_bisect(g->spot, g->count, &g->box, 1);
    for (size_t side = 0; side < 2; side++) {
        const group half =
            gather_group(w->space->probe, g->spot + side * cut, side ? g->count - cut : cut);
        visit(w, &half, &kept);
    }
}

static void aim_probes(const walk *w, const uint32_t *active, size_t count)
{
    for (size_t first = 0; first < count; first += TT_TILE) {
        const size_t size = tt_stretch_length(first, count, TT_TILE);
        uint32_t sources[TT_TILE] = {0};
        tt_tile tile;
        for (size_t k = 0; k < size; k++)
            sources[k] = w->request->active[active[first + k]].source;
        w->sums->predict(w->request, &w->cells->origin, sources, size, &tile);
        for (size_t k = 0, i = first; k < size; k++, i++) {
            w->space->probe[i] = tt_probe_aim(w->request, active[i], &tile, k);
            w->space->spot[i] = (tt_spot){{tile.x[0][k], tile.x[1][k], tile.x[2][k]}, (uint32_t)i};
        }
    }
}

static void walk_tree(const tt_cells *cells, const tt_force_request *request, const tt_sums *sums,
                      const uint32_t *active, size_t count, tt_walk_space *space)
{
    const size_t size = tt_walk_list_size(&cells->tree);
    uint32_t *stack = space->lists + 2 * size;
    const walk w = {cells,
                    request,
                    sums,
                    space,
                    space->lists,
                    space->lists + size,
                    space->lists + (TT_WALK_LISTS - 1) * size};
    aim_probes(&w, active, count);
    const group all = gather_group(space->probe, space->spot, count);

    /* A first pass, which allows any error, only finds the scale of the force. */
    cell_list root = {stack, 1, .pull = INFINITY};
    size_t far_count = 0;
    stack[0] = 0;
    root.pull = sift(&w, &all, &root, FOR_HALVES, stack + 1, &far_count).pull;
    if (!isnan(root.pull))
        visit(&w, &all, &root);
    /* A source that is not a number would open every cell, to the same end. */
    for (size_t k = 0; k < count && isnan(root.pull); k++)
        space->probe[k].a[0] = NAN;
    for (size_t k = 0; k < count; k++)
        tt_probe_report(&space->probe[k], &request->results[active[k]]);
}

const tt_walk_kernel TT_PER_ISA(tt_walk_kernel) = {walk_tree};

/* The cells that are too near a group for an expansion, as each of its particles takes them; for
 * walk_kernel.c. */
#ifndef TT_FORCE_NEAR_FIELD_H
#define TT_FORCE_NEAR_FIELD_H

#include "force/cell_lanes.h"
#include "force/walk.h"

/* Most of the first-level cache. */
enum { NEAR_AT_ONCE = TT_MOST_TILES };

/* The most that a cell's radius may be, over its distance: for its octupole; and for its monopole
 * to give the jerk while its stars give the force. */
#define WIDEST_OCTUPOLE 0.6F
#define WIDEST_JERK 0.35F

/* A star that was flung since its tile was last summarised may find itself there. */
#define TINY2 1e-24F

typedef struct {
    const tt_cells *cells;
    const tt_force_request *request;
    const tt_sums *sums;
    tt_walk_space *space;
    uint32_t *queue, *far;
    const uint32_t *stack_end; /* a list that starts before this has room */
} walk;

/* Whether no star beyond this gap can be a neighbour: see tt_active. */
HOT truths is_clear(floats gap, floats top_speed, floats weight, float radius2, float reach,
                    float speed)
{
    return below(radius2 * weight, greater(gap, splat(0)) * (gap - reach * (top_speed + speed)));
}

HOT truths suits_octupole(floats r, floats radius, floats hexadecapole, float allowed)
{
    return below(radius, WIDEST_OCTUPOLE * r) &
           below(hexadecapole, allowed * (r * r * r) * (r * r * r));
}

static void pad_list(uint32_t *list, size_t count)
{
    INTS_AT(list, count) = (ints){0} + (int32_t)list[0];
}

/* Lanes beyond `count` are neither tiles nor cells. */
static void load_octupoles(const tt_cells *cells, const uint32_t *list, size_t count,
                           octupole_lanes *to)
{
    for (size_t first = 0; first < count; first += LANES, to++) {
        const truths is_listed = is_among(count - first);
        const cell_lanes cell = load_cells(cells, list + first);
        floats moment[TERMS(3)], rate[TERMS(3)], s[3];
        load_multipoles(cells, list + first, &cell, 3, moment, rate);
        AXES
        {
            to->v[c] = -rate[1 + c] / cell.mass;
            s[c] = cell.age * to->v[c];
            to->x[c] = cell.x[c] + s[c];
        }
        /* To first order in the age, as the multipoles are, that shift changes only the octupole.
         */
        add_product(moment, s, moment, 3);
        to->mass = cell.mass;
        detrace(to, moment);
        to->radius = cell.radius + cell.age * root_lanes(dot_lanes(to->v, to->v));
        to->top_speed = cell.top_speed;
        to->weight = cell.weight;
        to->hexadecapole = cell.hexadecapole;
        to->is_tile = is_listed & ~differ(cell.tile_count, (ints){0} + 1);
        to->is_cell = is_listed & ~to->is_tile;
        to->first_tile = cell.first_tile;
    }
}

typedef struct {
    uint32_t tile[NEAR_AT_ONCE + LANES];
    size_t count;
} tile_list;

/* Adds the pull of the cells that will do. The other tiles are listed: as `close` if they may hold
 * neighbours, and as `rough` if they have given their jerk, but their force needs each star. */
static void take_octupoles(const octupole_lanes *cell, size_t count, float allowed, tt_probe *probe,
                           tile_list *close, tile_list *rough)
{
    const tt_probe at = *probe;
    floats inverses[NEAR_AT_ONCE / LANES];
    pull_lanes sum = {0};
    size_t close_count = 0, rough_count = 0;
    for (size_t k = 0; k * LANES < count; k++) {
        floats d[3], w[3];
        AXES d[c] = cell[k].x[c] - at.x[c], w[c] = cell[k].v[c] - at.v[c];
        const floats r2 = dot_lanes(d, d), inverse = refined_inverse_root(r2), r = r2 * inverse;
        const truths will_do = suits_octupole(r, cell[k].radius, cell[k].hexadecapole, allowed);
        const truths is_apart = cell[k].is_tile &
                                (will_do | below(cell[k].radius, WIDEST_JERK * r)) &
                                is_clear(r - cell[k].radius, cell[k].top_speed, cell[k].weight,
                                         at.radius2, at.reach, at.speed);
        add_monopole_jerks(sum.jerk, cell[k].mass, d, w,
                           only_where(cell[k].is_cell | is_apart, inverse));
        inverses[k] = only_where(cell[k].is_cell | (is_apart & will_do), inverse);
        close_count += append_where(close->tile + close_count, cell[k].first_tile,
                                    truth_bits(cell[k].is_tile & (truths)~is_apart));
        rough_count += append_where(rough->tile + rough_count, cell[k].first_tile,
                                    truth_bits(is_apart & (truths)~will_do));
    }
    for (size_t k = 0; k * LANES < count; k++) {
        floats d[3];
        AXES d[c] = cell[k].x[c] - at.x[c];
        add_octupoles(sum.a, &cell[k], d, inverses[k]);
    }
    add_to_probe(probe, &sum, 1);
    close->count = close_count;
    rough->count = rough_count;
}

static void add_forces(const tt_tile *tiles, const tile_list *list, tt_probe *probe)
{
    const float x[3] = {probe->x[0], probe->x[1], probe->x[2]};
    pull_lanes sum = {0};
    for (size_t k = 0; k < list->count; k++) {
        const tt_tile *tile = &tiles[list->tile[k]];
        UNROLLED
        for (int first = 0; first < TT_TILE; first += LANES) {
            floats d[3];
            AXES d[c] = LANES_AT(tile->x[c], first) - x[c];
            const floats r2 = TINY2 + d[0] * d[0] + d[1] * d[1] + d[2] * d[2],
                         rough = rough_inverse_root(r2), inverse2 = rough * rough;
            const floats strength = (LANES_AT(tile->mass, first) * rough) * inverse2 *
                                    ((SHORTFALL + 1) - r2 * inverse2);
            AXES sum.a[c] += strength * d[c];
        }
    }
    add_to_probe(probe, &sum, 1.0 / SHORTFALL);
}

/* Replaces tiles' numbers by their places in the worker's space. */
static void fetch_tiles(const walk *w, tile_list *list)
{
    tt_walk_space *space = w->space;
    if (space->tile_count + list->count > TT_KEPT_TILES)
        space->tile_count = 0;
    for (uint32_t *tile = list->tile; tile < list->tile + list->count; tile++) {
        uint32_t at = space->kept_at[*tile];
        if (at >= space->tile_count || space->number[at] != *tile) {
            at = space->kept_at[*tile] = (uint32_t)space->tile_count++;
            space->number[at] = *tile;
            tt_cells_predict(w->cells, w->request, w->sums, *tile, &space->tile[at]);
        }
        *tile = at;
    }
}

static void take_near(const walk *w, const tt_spot *spot, size_t count, uint32_t *near,
                      size_t near_count, float allowed)
{
    octupole_lanes cell[NEAR_AT_ONCE / LANES];
    tile_list close, rough;
    pad_list(near, near_count);
    for (size_t first = 0; first < near_count; first += NEAR_AT_ONCE) {
        const size_t size = tt_stretch_length(first, near_count, NEAR_AT_ONCE);
        load_octupoles(w->cells, near + first, size, cell);
        for (size_t k = 0; k < count; k++) {
            tt_probe *probe = &w->space->probe[spot[k].index];
            take_octupoles(cell, size, allowed, probe, &close, &rough);
            fetch_tiles(w, &close);
            if (close.count)
                w->sums->regular(w->space->tile, close.tile, close.count, w->request->capacity,
                                 probe);
            fetch_tiles(w, &rough);
            if (rough.count)
                add_forces(w->space->tile, &rough, probe);
        }
    }
}

#endif

#include "force/cells.h"

#include <float.h>

#include "force/pull.h"

typedef floats real;
#include "force/expansion.h"

enum { DEGREE = TT_ORDER - 1 };

/* A tile expires after this part of the time in which a star crosses its radius, or of its
 * dynamical time. Extrapolation errs by their squares, so both are times the root of the tolerance.
 */
#define CROSSING_SHARE 30.0F
#define DYNAMICAL_SHARE 1.0F

/* A cell's hexadecapole is about this part of the most that its children's masses could make. */
#define LIKELY_HEXADECAPOLE 0.15F

HOT float total(floats x)
{
    return sum_lanes(x, x, x, x)[0];
}

HOT void store_multipoles(tt_cell *cell, const floats *moment, const floats *rate)
{
    UNROLLED
    for (int i = 1; i + 1 < TT_MULTIPOLES; i += 2) {
        const four_floats sums = sum_lanes(moment[i], rate[i], moment[i + 1], rate[i + 1]);
        __builtin_memcpy(cell->multipole[i - 1], &sums, sizeof sums);
    }
}

static void summarise_tile(tt_cell *cell, const tt_tile *tile, float tolerance)
{
    floats sum[4] = {{0}};
    for (int first = 0; first < TT_TILE; first += LANES) {
        AXES sum[c] += LANES_AT(tile->mass, first) * LANES_AT(tile->x[c], first);
        sum[3] += LANES_AT(tile->mass, first);
    }
    const four_floats centre = sum_lanes(sum[0], sum[1], sum[2], sum[3]);
    const float mass = cell->mass = fmaxf(centre[3], FLT_MIN);
    AXES cell->x[c] = centre[c] / mass;

    floats moment[TT_MULTIPOLES] = {{0}}, rate[TT_MULTIPOLES] = {{0}};
    floats low[3] = {{0}}, high[3] = {{0}};
    floats radius2 = {0}, inertia = {0}, hexadecapole2 = {0}, speed2 = {0}, weight = {0};
    for (int first = 0; first < TT_TILE; first += LANES) {
        const floats m = LANES_AT(tile->mass, first);
        const truths is_star = below(splat(0), LANES_AT(tile->weight, first));
        floats s[3], v[3], point[TT_MULTIPOLES];
        AXES
        {
            s[c] = only_where(is_star, cell->x[c] - LANES_AT(tile->x[c], first));
            v[c] = -LANES_AT(tile->v[c], first);
            low[c] = greater(low[c], s[c]);
            high[c] = greater(high[c], -s[c]);
        }
        point_multipoles(point, m, s, DEGREE);
        EACH_TERM(i, DEGREE) moment[i] += point[i];
        add_point_rates(rate, point, v, DEGREE);
        const floats r2 = dot_lanes(s, s);
        radius2 = greater(radius2, r2);
        inertia += m * r2;
        hexadecapole2 += (m * r2 * r2) * (m * r2 * r2);
        speed2 = greater(speed2, dot_lanes(v, v));
        weight = greater(weight, LANES_AT(tile->weight, first));
    }
    store_multipoles(cell, moment, rate);
    AXES
    {
        cell->box.low[c] = cell->x[c] - greatest_lane(low[c]);
        cell->box.high[c] = cell->x[c] + greatest_lane(high[c]);
    }
    const float radius = cell->radius = sqrtf(greatest_lane(radius2));
    cell->spread2 = total(inertia) / mass;
    cell->hexadecapole = sqrtf(total(hexadecapole2));
    cell->top_speed = sqrtf(greatest_lane(speed2));
    cell->weight = greatest_lane(weight);
    cell->expiry = cell->time + radius * sqrtf(tolerance) *
                                    fminf(CROSSING_SHARE / cell->top_speed,
                                          DYNAMICAL_SHARE * sqrtf(radius / mass));
}

HOT float larger(float a, float b)
{
    return a > b ? a : b;
}

HOT float smaller(float a, float b)
{
    return a < b ? a : b;
}

/* All but the multipoles. */
static void enclose(tt_cell *cell, const tt_cell *const child[2])
{
    float x[2][3], moved[2], corner2 = 0;
    cell->mass = child[0]->mass + child[1]->mass;
    for (int k = 0; k < 2; k++) {
        const float age = cell->time - child[k]->time;
        AXES x[k][c] = child[k]->x[c] - age * (child[k]->multipole[c][1] / child[k]->mass);
        moved[k] = age * child[k]->top_speed;
    }
    AXES
    {
        cell->x[c] = x[0][c] + child[1]->mass / cell->mass * (x[1][c] - x[0][c]);
        cell->box.low[c] =
            smaller(child[0]->box.low[c] - moved[0], child[1]->box.low[c] - moved[1]);
        cell->box.high[c] =
            larger(child[0]->box.high[c] + moved[0], child[1]->box.high[c] + moved[1]);
        const float side = larger(cell->x[c] - cell->box.low[c], cell->box.high[c] - cell->x[c]);
        corner2 += side * side;
    }
    cell->radius = cell->spread2 = cell->hexadecapole = 0;
    for (int k = 0; k < 2; k++) {
        float s2 = 0;
        AXES s2 += (cell->x[c] - child[k]->x[c]) * (cell->x[c] - child[k]->x[c]);
        const float s = sqrtf(s2);
        cell->radius = larger(cell->radius, s + child[k]->radius + moved[k]);
        cell->spread2 += child[k]->mass / cell->mass * (child[k]->spread2 + s2);
        cell->hexadecapole += child[k]->hexadecapole + LIKELY_HEXADECAPOLE * child[k]->mass * s2 *
                                                           (s2 + 3 * child[k]->spread2);
    }
    cell->radius = smaller(cell->radius, sqrtf(corner2));
    cell->top_speed = larger(child[0]->top_speed, child[1]->top_speed);
    cell->weight = larger(child[0]->weight, child[1]->weight);
    cell->expiry = smaller(child[0]->expiry, child[1]->expiry);
}

/* Four lanes shift each child's multipoles and rates. */
static void join_multipoles(tt_cell *cell, const tt_cell *const child[2])
{
    const tt_cell *a = child[0], *b = child[1];
    floats s[3], own[TT_MULTIPOLES] = {{a->mass, 0, b->mass, 0}}, shifted[TT_MULTIPOLES];
    const floats age = {cell->time - a->time, 0, cell->time - b->time, 0};
    AXES s[c] = cell->x[c] - (floats){a->x[c], a->x[c], b->x[c], b->x[c]};
    for (int i = 1; i < TT_MULTIPOLES; i++) {
        const float *p = a->multipole[i - 1], *q = b->multipole[i - 1];
        own[i] = (floats){p[0], p[1], q[0], q[1]} + age * (floats){p[1], p[1], q[1], q[1]};
    }
    shift_multipoles(shifted, own, s, DEGREE);
    for (int i = 1; i < TT_MULTIPOLES; i++) {
        cell->multipole[i - 1][0] = shifted[i][0] + shifted[i][2];
        cell->multipole[i - 1][1] = shifted[i][1] + shifted[i][3];
    }
}

static void refresh(const tt_cells *cells, const tt_force_request *request, const tt_sums *sums,
                    uint32_t number)
{
    tt_cell *cell = &cells->cell[number];
    if (cell->expiry >= cells->now)
        return;
    cell->time = cells->now;
    cell->tiles = cells->tree.span[number];
    if (cell->tiles.count == 1) {
        tt_tile tile;
        tt_cells_predict(cells, request, sums, cell->tiles.first, &tile);
        summarise_tile(cell, &tile, request->tolerance);
        return;
    }
    cell->second_child = tt_child(&cells->tree, number, 1);
    refresh(cells, request, sums, number + 1);
    refresh(cells, request, sums, cell->second_child);
    const tt_cell *const child[2] = {cell + 1, &cells->cell[cell->second_child]};
    enclose(cell, child);
    join_multipoles(cell, child);
}

const tt_cells_kernel TT_PER_ISA(tt_cells_kernel) = {refresh};

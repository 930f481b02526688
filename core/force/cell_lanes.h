/* Cells a vector at a time, and their pull on i-particles; for walk_kernel.c. */
#ifndef TT_FORCE_CELL_LANES_H
#define TT_FORCE_CELL_LANES_H

#include "force/cells.h"
#include "force/pull.h"

typedef floats real;
#include "force/expansion.h"

/* A cell's first row, as of now. */
typedef struct {
    floats x[3], mass, radius, spread2, hexadecapole, top_speed, weight, age;
    ints second_child, first_tile, tile_count;
} cell_lanes;

#define COLUMN(field) column[offsetof(tt_cell, field) / sizeof(float)]

HOT void load_cell_row(const tt_cells *cells, const uint32_t *list, size_t row, floats column[ROW])
{
    uint32_t index[LANES];
    UNROLLED
    for (int k = 0; k < LANES; k++)
        index[k] = list[k] * (uint32_t)(sizeof(tt_cell) / sizeof(float[ROW]));
    load_columns((const float *)cells->cell + row * ROW, index, column);
}

HOT cell_lanes load_cells(const tt_cells *cells, const uint32_t *list)
{
    floats column[ROW];
    load_cell_row(cells, list, 0, column);
    const floats age = cells->now - COLUMN(time);
    return (cell_lanes){.x = {column[0], column[1], column[2]},
                        .mass = COLUMN(mass),
                        .radius = COLUMN(radius) + age * COLUMN(top_speed),
                        .spread2 = COLUMN(spread2),
                        .hexadecapole = COLUMN(hexadecapole),
                        .top_speed = COLUMN(top_speed),
                        .weight = COLUMN(weight),
                        .age = age,
                        .second_child = (ints)COLUMN(second_child),
                        .first_tile = (ints)COLUMN(tiles.first),
                        .tile_count = (ints)COLUMN(tiles.count)};
}

HOT void load_multipoles(const tt_cells *cells, const uint32_t *list, const cell_lanes *cell,
                         int degree, floats *moment, floats *rate)
{
    enum { PAIRS = ROW / 2 };
    moment[0] = cell->mass;
    UNROLLED
    for (size_t first = 1; first < (size_t)TERMS(degree); first += PAIRS) {
        floats column[ROW];
        load_cell_row(cells, list, 1 + first / PAIRS, column);
        UNROLLED
        for (size_t k = 0; k < PAIRS; k++)
            if (first + k < (size_t)TERMS(degree)) {
                rate[first + k] = column[2 * k + 1];
                moment[first + k] = column[2 * k] + cell->age * column[2 * k + 1];
            }
    }
}

HOT floats refined_inverse_root(floats r2)
{
    const floats rough = rough_inverse_root(r2);
    return rough + (0.5F * rough) * (1 - r2 * rough * rough);
}

/* Whether a lane is one of the first `count`. */
HOT truths is_among(size_t count)
{
    return below(__builtin_convertvector(lane_numbers(), floats), splat((float)count));
}

/* The jerk need not be as accurate as the force. */
enum { RATE_ORDER = 4 };

/* The potential's derivatives at a fixed centre, and their rates. */
typedef struct {
    floats field[TERMS(TT_ORDER)], rate[TERMS(TT_ORDER)];
} local_expansion;

/* M2L. The list is padded with one of its own cells. */
static void expand_cells(const tt_cells *cells, const uint32_t *list, size_t count,
                         const float centre[3], local_expansion *restrict local)
{
    *local = (local_expansion){0};
    for (size_t first = 0; first < count; first += LANES) {
        const cell_lanes cell = load_cells(cells, list + first);
        floats x[3], green[TERMS(TT_ORDER)], moment[TT_MULTIPOLES], rate[TT_MULTIPOLES];
        AXES x[c] = centre[c] - cell.x[c];
        point_field(green, x,
                    only_where(is_among(count - first), refined_inverse_root(dot_lanes(x, x))),
                    TT_ORDER);
        load_multipoles(cells, list + first, &cell, TT_ORDER - 1, moment, rate);
        UP_TO(n, 1, TT_ORDER) UP_TO(k, 0, TT_ORDER - n)
        {
            add_contraction(local->field, n, moment, k, green);
            if (k > 0 && n + k <= RATE_ORDER)
                add_contraction(local->rate, n, rate, k, green);
        }
    }
    for (int i = 0; i < TERMS(TT_ORDER); i += 2) {
        const int j = i + 1 < TERMS(TT_ORDER) ? i + 1 : i;
        const four_floats sums =
            sum_lanes(local->field[i], local->rate[i], local->field[j], local->rate[j]);
        local->field[i] = splat(sums[0]), local->rate[i] = splat(sums[1]);
        local->field[j] = splat(sums[2]), local->rate[j] = splat(sums[3]);
    }
}

/* L2P, for the probes that the spots name. */
static void add_local(const local_expansion *local, const float centre[3], const tt_spot *spot,
                      size_t count, tt_probe *probes)
{
    for (size_t first = 0; first < count; first += LANES) {
        const size_t size = tt_stretch_length(first, count, LANES);
        floats x[3] = {{0}}, v[3] = {{0}};
        for (size_t k = 0; k < size; k++) {
            const tt_probe *probe = &probes[spot[first + k].index];
            AXES x[c][k] = probe->x[c] - centre[c], v[c][k] = probe->v[c];
        }
        floats point[TT_MULTIPOLES], a[TERMS(2)] = {{0}}, jerk[TERMS(1)] = {{0}};
        point_multipoles(point, splat(1), x, TT_ORDER - 1);
        UP_TO(k, 0, TT_ORDER - 1) add_contraction(a, 1, point, k, local->field);
        UP_TO(k, 0, TT_ORDER - 2) add_contraction(a, 2, point, k, local->field);
        UP_TO(k, 0, RATE_ORDER - 2) add_contraction(jerk, 1, point, k, local->rate);
        add_contraction(jerk, 1, (floats[]){{0}, v[0], v[1], v[2]}, 1, a);
        for (size_t k = 0; k < size; k++) {
            tt_probe *probe = &probes[spot[first + k].index];
            AXES probe->a[c] += a[1 + c][k], probe->jerk[c] += jerk[1 + c][k];
        }
    }
}

/* Cells about their moving centres of mass, as traceless tensors. With n the direction to one, its
 * potential is mass / r + q.n.n / r^3 + o.n.n.n / (3 r^4). */
typedef struct {
    floats x[3], radius, top_speed, weight, hexadecapole;
    truths is_tile, is_cell; /* the second are never opened */
    ints first_tile;
    floats v[3], mass;
    struct {
        floats xx, xy, xz, yy, yz, zz;
    } q;
    struct {
        floats xxx, xxy, xxz, xyy, xyz, xzz, yyy, yyz, yzz;
    } o;
} octupole_lanes;

HOT void detrace(octupole_lanes *to, const floats *multipoles)
{
    const floats *even = multipoles + EVEN(2, 0), *odd = multipoles + ODD(2, 0);
    to->q.zz = -(even[0] + even[2]);
    to->q.xx = 3 * even[0] + to->q.zz;
    to->q.yy = 3 * even[2] + to->q.zz;
    to->q.xy = 1.5F * even[1];
    to->q.xz = 1.5F * odd[0];
    to->q.yz = 1.5F * odd[1];
    even = multipoles + EVEN(3, 0), odd = multipoles + ODD(3, 0);
    const floats trace = 3 * (odd[0] + odd[2]);
    to->o.xzz = -9 * even[0] - 3 * even[2];
    to->o.yzz = -9 * even[3] - 3 * even[1];
    to->o.xxx = 45 * even[0] + 3 * to->o.xzz;
    to->o.yyy = 45 * even[3] + 3 * to->o.yzz;
    to->o.xxy = 15 * even[1] + to->o.yzz;
    to->o.xyy = 15 * even[2] + to->o.xzz;
    to->o.xxz = 15 * odd[0] - trace;
    to->o.yyz = 15 * odd[2] - trace;
    to->o.xyz = 7.5F * odd[1];
}

/* The jerk of cells at d that move at w, by their monopoles. Its error all but cancels between the
 * two steps that share it. `inverse` is 1 / r, or 0 to leave one out. */
HOT void add_monopole_jerks(floats jerk[3], floats mass, const floats d[3], const floats w[3],
                            floats inverse)
{
    const floats inverse2 = inverse * inverse, strength = mass * inverse * inverse2;
    const floats closing = -3 * inverse2 * dot_lanes(d, w);
    AXES jerk[c] += strength * (w[c] + closing * d[c]);
}

/* M2P, likewise. */
HOT void add_octupoles(floats a[3], const octupole_lanes *cell, const floats d[3], floats inverse)
{
    const floats n[3] = {d[0] * inverse, d[1] * inverse, d[2] * inverse};
    const floats inverse2 = inverse * inverse, monopole = cell->mass * inverse2;
    const floats zz = n[2] * n[2], xx = n[0] * n[0] - zz, yy = n[1] * n[1] - zz;
    const floats xy = (n[0] + n[0]) * n[1], xz = (n[0] + n[0]) * n[2], yz = (n[1] + n[1]) * n[2];
    const floats onn[3] = {cell->o.xxx * xx + cell->o.xyy * yy + cell->o.xxy * xy +
                               cell->o.xxz * xz + cell->o.xyz * yz,
                           cell->o.xxy * xx + cell->o.yyy * yy + cell->o.xyy * xy +
                               cell->o.xyz * xz + cell->o.yyz * yz,
                           cell->o.xxz * xx + cell->o.yyz * yy + cell->o.xyz * xy +
                               cell->o.xzz * xz + cell->o.yzz * yz};
    const floats qn[3] = {cell->q.xx * n[0] + cell->q.xy * n[1] + cell->q.xz * n[2],
                          cell->q.xy * n[0] + cell->q.yy * n[1] + cell->q.yz * n[2],
                          cell->q.xz * n[0] + cell->q.yz * n[1] + cell->q.zz * n[2]};
    floats across[3];
    AXES across[c] = (qn[c] + qn[c]) + inverse * onn[c];
    const floats inverse4 = inverse2 * inverse2;
    const floats along =
        monopole + inverse4 * ((7.0F / 3) * dot_lanes(n, across) + (1.0F / 3) * dot_lanes(n, qn));
    AXES a[c] = a[c] + along * n[c] - inverse4 * across[c];
}

#endif

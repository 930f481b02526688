/* Tiles by their moments, for sums_kernel.c: the quadrupole expansion and its rate. */
#ifndef TT_FORCE_MOMENTS_H
#define TT_FORCE_MOMENTS_H

#include "force/pull.h"

/* The series converges slowly within this many extents, whatever the octupole suggests. */
#define LEAST_EXTENTS 2.5F

/* The left-out force is about this times sqrt(sum of m^2 rho^6) / r^5, over directions. */
#define OCTUPOLE 2.0F

HOT void tile_centre(const tt_tile *tile, four_floats *x, four_floats *v)
{
    floats sum[7] = {{0}};
    UNROLLED
    for (int first = 0; first < TT_TILE; first += LANES) {
        const floats mass = LANES_AT(tile->mass, first);
        sum[6] += mass;
        UNROLLED
        for (int k = 0; k < 3; k++) {
            sum[k] += mass * LANES_AT(tile->x[k], first);
            sum[k + 3] += mass * LANES_AT(tile->v[k], first);
        }
    }
    const four_floats moment = sum_lanes(sum[0], sum[1], sum[2], sum[6]);
    *x = moment / moment[3];
    *v = sum_lanes(sum[3], sum[4], sum[5], sum[6]) / moment[3];
    (*x)[3] = moment[3];
}

static void summarise(const tt_tile *tile, tt_bunches *cells, size_t lane)
{
    four_floats x, v;
    tile_centre(tile, &x, &v);
    floats sum[16] = {{0}}, extent2 = {0}, speed2 = {0}, weight = {0};
    UNROLLED
    for (int first = 0; first < TT_TILE; first += LANES) {
        const floats mass = LANES_AT(tile->mass, first);
        floats d[3], w[3], own[3];
        UNROLLED
        for (int k = 0; k < 3; k++) {
            d[k] = LANES_AT(tile->x[k], first) - x[k];
            own[k] = LANES_AT(tile->v[k], first);
            w[k] = own[k] - v[k];
        }
        UNROLLED
        for (int c = 0; c < 6; c++) {
            const int i = pair_axes[c][0], j = pair_axes[c][1];
            sum[c] += mass * d[i] * d[j];
            sum[c + 6] += mass * (d[i] * w[j] + w[i] * d[j]);
        }
        const floats r2 = dot_lanes(d, d);
        sum[12] += (mass * r2) * (mass * r2) * r2;
        extent2 = greater(extent2, r2);
        speed2 = greater(speed2, dot_lanes(own, own));
        weight = greater(weight, LANES_AT(tile->weight, first));
    }
    float total[16];
    UNROLLED
    for (int c = 0; c < 16; c += 4) {
        const four_floats four = sum_lanes(sum[c], sum[c + 1], sum[c + 2], sum[c + 3]);
        __builtin_memcpy(total + c, &four, sizeof four);
    }
    for (int c = 0; c < 6; c++) {
        const bool is_diagonal = pair_axes[c][0] == pair_axes[c][1];
        cells->quadrupole[c][lane] =
            3 * total[c] - (is_diagonal ? total[0] + total[3] + total[5] : 0);
        cells->rate[c][lane] =
            3 * total[c + 6] - (is_diagonal ? total[6] + total[9] + total[11] : 0);
    }
    for (int k = 0; k < 3; k++) {
        cells->x[k][lane] = x[k];
        cells->v[k][lane] = v[k];
    }
    cells->mass[lane] = x[3];
    cells->extent[lane] = sqrtf(greatest_lane(extent2));
    cells->top_speed[lane] = sqrtf(greatest_lane(speed2));
    cells->root_weight[lane] = sqrtf(greatest_lane(weight));
    cells->roughness[lane] = powf(OCTUPOLE * OCTUPOLE * total[12], 0.2F);
}

/* The sink's acceleration, roughly, from the cells as soft points. */
HOT float rough_pull(const tt_bunches *cells, size_t count, const tt_probe *probe)
{
    floats a[3] = {{0}};
    for (size_t c = 0; c < count; c++)
        for (int first = 0; first < TT_TILE; first += LANES) {
            floats d[3];
            UNROLLED
            for (int k = 0; k < 3; k++)
                d[k] = LANES_AT(cells[c].x[k], first) - probe->x[k];
            const floats extent = LANES_AT(cells[c].extent, first);
            const floats near = rough_inverse_root(extent * extent + dot_lanes(d, d));
            const floats strength = LANES_AT(cells[c].mass, first) * near * (near * near);
            UNROLLED
            for (int k = 0; k < 3; k++)
                a[k] += strength * d[k];
        }
    const four_floats sum = sum_lanes(a[0], a[1], a[2], (floats){0});
    return sqrtf(sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]);
}

HOT floats apply_row(const float (*tensor)[TT_TILE], int first, int row, const floats x[3],
                     floats sum)
{
    static const int at[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};
    UNROLLED
    for (int k = 0; k < 3; k++)
        sum += LANES_AT(tensor[at[row][k]], first) * x[k];
    return sum;
}

/* With q = Q d and s = d.q, the pull is (m / r^3 + 5 s / 2 r^7) d - q / r^5. */
HOT void add_cells(pull_lanes *sum, const tt_bunches *cells, int first, const floats d[3],
                   const floats w[3], floats r2, floats rough)
{
    const floats near = rough + rough * (0.5F - 0.5F * r2 * rough * rough);
    const floats near2 = near * near, near3 = near2 * near, near5 = near3 * near2;
    floats q[3], q_rate[3];
    UNROLLED
    for (int k = 0; k < 3; k++) {
        q[k] = apply_row(cells->quadrupole, first, k, d, -splat(0));
        q_rate[k] = apply_row(cells->quadrupole, first, k, w,
                              apply_row(cells->rate, first, k, d, -splat(0)));
    }
    const floats s = dot_lanes(d, q), s_rate = dot_lanes(w, q) + dot_lanes(d, q_rate);
    const floats receding = dot_lanes(d, w) * near2, steep = 2.5F * near2;
    const floats point = LANES_AT(cells->mass, first) * near3, along = point + steep * s * near5;
    const floats along_rate = steep * (s_rate - 7 * receding * s) * near5 - 3 * receding * point;
    UNROLLED
    for (int k = 0; k < 3; k++) {
        sum->a[k] = sum->a[k] + along * d[k] - near5 * q[k];
        sum->jerk[k] = sum->jerk[k] + along * w[k] + along_rate * d[k] -
                       near5 * (q_rate[k] - 5 * receding * q[k]);
    }
}

/* A cell is opened if it is too rough for its distance, or might hold a neighbour. */
static void afar(const tt_bunches *cells, size_t count, float tolerance, tt_probe *probe)
{
    const tt_probe p = *probe;
    const float care = powf(tolerance * rough_pull(cells, count, &p), -0.4F);
    const float radius = sqrtf(p.radius2);
    const float own_reach = p.reach * sqrtf(p.v[0] * p.v[0] + p.v[1] * p.v[1] + p.v[2] * p.v[2]);
    pull_lanes sum = {0};
    for (size_t c = 0; c < count; c++) {
        unsigned taken = 0;
        for (int first = 0; first < TT_TILE; first += LANES) {
            floats d[3], w[3];
            UNROLLED
            for (int k = 0; k < 3; k++) {
                d[k] = LANES_AT(cells[c].x[k], first) - p.x[k];
                w[k] = LANES_AT(cells[c].v[k], first) - p.v[k];
            }
            const floats r2 = dot_lanes(d, d), extent = LANES_AT(cells[c].extent, first);
            const floats clear =
                greater(extent + own_reach + p.reach * LANES_AT(cells[c].top_speed, first) +
                            radius * LANES_AT(cells[c].root_weight, first),
                        LEAST_EXTENTS * extent);
            const truths will_do =
                below(greater(clear * clear, care * LANES_AT(cells[c].roughness, first)), r2);
            taken |= truth_bits(will_do) << first;
            if (truth_bits(will_do))
                add_cells(&sum, &cells[c], first, d, w, r2,
                          only_where(will_do, rough_inverse_root(r2)));
        }
        p.open[c] = (uint16_t)~taken;
    }
    add_to_probe(probe, &sum, 1);
}

#endif

#include "force/sums.h"

#include "force/pull.h"
#include "force/source.h"

/* Most of the first-level cache. Sums in single precision run no further than this. */
enum { TILES_AT_ONCE = 48 };

static void predict(const tt_force_request *request, const tt_source *origin,
                    const uint32_t index[TT_TILE], size_t count, tt_tile *tile)
{
    const float lightness = 1 / request->heavy_mass;
    for (int first = 0; first < TT_TILE; first += LANES) {
        const star_lanes now = predict_lanes(request->sources, index + first, request->elapsed,
                                             origin->x, origin->x_low);
        UNROLLED
        for (int k = 0; k < 3; k++) {
            LANES_AT(tile->x[k], first) = now.x[k];
            LANES_AT(tile->v[k], first) = now.v[k];
        }
        LANES_AT(tile->mass, first) = now.mass;
        LANES_AT(tile->weight, first) = greater(splat(1), now.mass * lightness);
        INTS_AT(tile->source, first) = INTS_AT(index, first);
    }
    for (size_t k = count; k < TT_TILE; k++) {
        tile->x[0][k] = TT_NOWHERE;
        tile->v[0][k] = tile->v[1][k] = tile->v[2][k] = tile->mass[k] = tile->weight[k] = 0;
    }
}

enum { PARTS = TT_TILE / LANES };

#define EACH UNROLLED for (int n = 0; n < count; n++)

/* Adds SHORTFALL times the pull of one or two parts of tiles. A pair's work is one long chain, so
 * the two go through it side by side, and the neighbours, whose bits are 0, are masked out last.
 * `mirrored` has the opposite of the i-particle's position and velocity. */
HOT void pull_abreast(pull_lanes *sum, const tt_tile *const tile[], const int first[], int count,
                      const tt_probe *mirrored, unsigned bits[])
{
    floats d[2][3], w[2][3], r2[2], dw[2], rough[2];
    pair_lanes pairs[2];
    EACH
    {
        AXES d[n][c] = mirrored->x[c] + LANES_AT(tile[n]->x[c], first[n]);
        r2[n] = dot_lanes(d[n], d[n]);
    }
    EACH
    {
        AXES w[n][c] = mirrored->v[c] + LANES_AT(tile[n]->v[c], first[n]);
        rough[n] = rough_inverse_root(r2[n]);
        dw[n] = dot_lanes(d[n], w[n]);
    }
    EACH
    {
        const truths is_far = not_below(lesser(r2[n], r2[n] + mirrored->reach * dw[n]),
                                        mirrored->radius2 * LANES_AT(tile[n]->weight, first[n]));
        const floats inverse2 = rough[n] * rough[n], mend = (SHORTFALL + 1) - r2[n] * inverse2;
        const floats strength = LANES_AT(tile[n]->mass, first[n]) * rough[n] * inverse2;
        pairs[n].strength = only_where(is_far, strength * mend);
        pairs[n].closing = only_where(is_far, dw[n] * inverse2 * (-1 - 3 * mend));
        bits[n] = truth_bits(is_far);
    }
    EACH add_pull(sum, d[n], w[n], pairs[n]);
}

HOT unsigned pull_tile(pull_lanes *sum, const tt_tile *tile, const tt_probe *mirrored)
{
    const int count = PARTS == 1 ? 1 : 2;
    unsigned all = 0, bits[2];
    UNROLLED
    for (int first = 0; first < TT_TILE; first += count * LANES) {
        pull_abreast(sum, (const tt_tile *[]){tile, tile}, (int[]){first, first + LANES}, count,
                     mirrored, bits);
        EACH all |= bits[n] << (first + n * LANES);
    }
    return all;
}

/* What is beyond the capacity is only counted. */
HOT size_t list_neighbours(const tt_tile *tile, unsigned near, uint32_t *list, size_t count,
                           size_t capacity)
{
    uint32_t spare[TT_TILE], *to = count + TT_TILE <= capacity ? list + count : spare;
    size_t added = 0;
    UNROLLED
    for (size_t at = 0; at < TT_TILE; at += LANES)
        added += append_where(to + added, INTS_AT(tile->source, at), (near >> at) % (1U << LANES));
    for (size_t i = 0; to == spare && i < added && count + i < capacity; i++)
        list[count + i] = spare[i];
    return count + added;
}

static void regular(const tt_tile *tiles, const uint32_t *chosen, size_t count, size_t capacity,
                    tt_probe *probe)
{
    tt_probe mirrored = *probe;
    AXES
    {
        mirrored.x[c] = 0 - probe->x[c];
        mirrored.v[c] = 0 - probe->v[c];
    }
    pull_lanes sum = {0};
    unsigned far[TT_MOST_TILES];
    size_t k = 0;
    /* Where a tile is one vector, two tiles go abreast. */
    for (; PARTS == 1 && k + 1 < count; k += 2)
        pull_abreast(&sum, (const tt_tile *[]){&tiles[chosen[k]], &tiles[chosen[k + 1]]},
                     (int[]){0, 0}, 2, &mirrored, &far[k]);
    for (; k < count; k++)
        far[k] = pull_tile(&sum, &tiles[chosen[k]], &mirrored);
    add_to_probe(probe, &sum, 1.0 / SHORTFALL);

    /* No branch could guess which tiles have neighbours. And were they noted as they came, the
     * sums' loads would wait to learn where each note is stored. */
    uint32_t with_neighbours[TT_MOST_TILES];
    size_t found = 0, listed = mirrored.count;
    for (k = 0; k < count; k++) {
        with_neighbours[found] = (uint32_t)k;
        found += far[k] != UINT16_MAX;
    }
    for (const uint32_t *at = with_neighbours; at < with_neighbours + found; at++)
        listed = list_neighbours(&tiles[chosen[*at]], far[*at] ^ UINT16_MAX, mirrored.list, listed,
                                 capacity);
    probe->count = listed;
}

static void irregular(const tt_source *sources, const uint32_t *list, size_t count,
                      const float *elapsed, const double x[3], const double v[3], double a[3],
                      double jerk[3])
{
    tt_source self;
    tt_source_set(&self, x, v, v, v, 0);
    const list_force pull = pull_of_list(sources, list, count, elapsed, self.x, self.x_low, self.v);
    for (int k = 0; k < 3; k++) {
        a[k] = pull.a[k];
        jerk[k] = pull.jerk[k];
    }
}

HOT double potential_of_stretch(const tt_point_tile *tiles, size_t count, const tt_point *target)
{
    float x[3], x_low[3];
    AXES tt_split(-target->x[c], &x[c], &x_low[c]);
    const ints tag = (ints){0} + (int32_t)target->tag;
    floats sum = {0};
    for (const tt_point_tile *tile = tiles; tile < tiles + count; tile++)
        for (int first = 0; first < TT_TILE; first += LANES) {
            floats d[3];
            AXES d[c] =
                (LANES_AT(tile->x[c], first) + x[c]) + (LANES_AT(tile->x_low[c], first) + x_low[c]);
            const floats r2 = dot_lanes(d, d);
            const floats rough =
                only_where(differ(INTS_AT(tile->tag, first), tag), rough_inverse_root(r2));
            const floats term = LANES_AT(tile->mass, first) * rough;
            sum += term + (0.5F * term) * (1 - r2 * rough * rough);
        }
    return sum_doubles(widen_half(sum, 0) + widen_half(sum, 1));
}

static void potentials(const tt_point_tile *tiles, size_t count, const tt_point *targets,
                       size_t target_count, double *potential)
{
    memset(potential, 0, target_count * sizeof *potential);
    for (size_t first = 0; first < count; first += TILES_AT_ONCE)
        for (size_t k = 0; k < target_count; k++)
            potential[k] += potential_of_stretch(
                tiles + first, tt_stretch_length(first, count, TILES_AT_ONCE), &targets[k]);
}

const tt_sums TT_PER_ISA(tt_sums) = {predict, regular, irregular, potentials};

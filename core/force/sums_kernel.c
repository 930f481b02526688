#include "force/sums.h"

#include "force/moments.h"
#include "force/source.h"

/* Most of the first-level cache. Sums in single precision run no further than this. */
enum { TILES_AT_ONCE = 48 };

static void predict(const tt_force_request *request, const uint32_t index[TT_TILE], tt_tile *tile)
{
    const tt_source *origin = &request->sources[request->origin];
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
    }
}

/* Returns a bit for each star that is summed. A pair's work is one long chain, so the neighbours
 * are masked out at its end. `mirrored` has the opposite of the sink's position and velocity. */
HOT uint16_t pull_tile(pull_lanes *sum, const tt_tile *tile, const tt_probe *mirrored)
{
    unsigned bits = 0;
    UNROLLED
    for (int first = 0; first < TT_TILE; first += LANES) {
        floats d[3], w[3];
        UNROLLED
        for (int k = 0; k < 3; k++) {
            d[k] = mirrored->x[k] + LANES_AT(tile->x[k], first);
            w[k] = mirrored->v[k] + LANES_AT(tile->v[k], first);
        }
        const floats r2 = dot_lanes(d, d), dw = dot_lanes(d, w);
        const pair_lanes all =
            weigh_pairs(r2, dw, LANES_AT(tile->mass, first), rough_inverse_root(r2));
        const truths is_far = not_below(lesser(r2, r2 + mirrored->reach * dw),
                                        mirrored->radius2 * LANES_AT(tile->weight, first));
        add_pull(sum, d, w,
                 (pair_lanes){only_where(is_far, all.strength), only_where(is_far, all.closing)});
        bits |= truth_bits(is_far) << first;
    }
    return (uint16_t)bits;
}

HOT void sweep(const tt_tile *tiles, uint64_t open, uint16_t *far, tt_probe *probe)
{
    tt_probe mirrored = *probe;
    UNROLLED
    for (int k = 0; k < 3; k++) {
        mirrored.x[k] = 0 - probe->x[k];
        mirrored.v[k] = 0 - probe->v[k];
    }
    pull_lanes sum = {0};
    /* Counting bits takes a tenth of the time, so tiles that are all open do without. */
    if ((open & (open + 1)) == 0)
        for (const tt_tile *end = tiles + __builtin_ctzll(open + 1); tiles < end; tiles++)
            *far++ = pull_tile(&sum, tiles, &mirrored);
    else
        for (; open; open &= open - 1)
            far[__builtin_ctzll(open)] = pull_tile(&sum, &tiles[__builtin_ctzll(open)], &mirrored);
    add_to_probe(probe, &sum);
}

static void distant(const tt_tile *tiles, size_t count, tt_probe *probes, size_t probe_count)
{
    for (size_t first = 0; first < count; first += TILES_AT_ONCE)
        for (size_t p = 0; p < probe_count; p++) {
            uint64_t open = 0;
            UNROLLED
            for (size_t word = 0; word < TILES_AT_ONCE / TT_TILE; word++)
                open |= (uint64_t)probes[p].open[first / TT_TILE + word] << TT_TILE * word;
            if (count - first < TILES_AT_ONCE)
                open &= ((uint64_t)1 << (count - first)) - 1;
            if (open)
                sweep(tiles + first, open, probes[p].far + first, &probes[p]);
        }
}

/* Nearly every tile has none, and no branch could guess which. So one pass finds the words of four
 * tiles that have any, and another takes a bit at a time from those. */
static uint32_t neighbours(const tt_probe *probe, const uint32_t *order, size_t tile_count,
                           uint32_t *list, size_t capacity)
{
    enum { WORDS_AT_ONCE = 128, PER_WORD = 4 };
    uint32_t count = 0;
    for (size_t tile = 0; tile < tile_count;) {
        uint64_t words[WORDS_AT_ONCE + 1];
        const uint32_t *stars[WORDS_AT_ONCE + 1];
        size_t word_count = 0;
        for (size_t k = 0; k < WORDS_AT_ONCE && tile < tile_count; k++, tile += PER_WORD) {
            const uint16_t *far = probe->far + tile;
            const uint64_t near = ~(far[0] | (uint64_t)far[1] << 16 | (uint64_t)far[2] << 32 |
                                    (uint64_t)far[3] << 48);
            words[word_count] = near;
            stars[word_count] = order + tile * TT_TILE;
            word_count += near != 0;
        }
        words[word_count] = 0;
        uint64_t near = words[0];
        for (size_t k = 0; near; count++) {
            const uint64_t rest = near & (near - 1), is_last = rest == 0;
            if (count < capacity)
                list[count] = stars[k][__builtin_ctzll(near)];
            near = rest | (words[k + 1] & -is_last);
            k += is_last;
        }
    }
    return count;
}

static void near(const tt_source *sources, const uint32_t *list, size_t count, const float *elapsed,
                 const double x[3], const double v[3], double a[3], double jerk[3])
{
    tt_source self;
    tt_source_set(&self, x, v, v, v, 0);
    const near_pull pull = pull_of_list(sources, list, count, elapsed, self.x, self.x_low, self.v);
    for (int k = 0; k < 3; k++) {
        a[k] = pull.a[k];
        jerk[k] = pull.jerk[k];
    }
}

static double depth(const tt_point_tile *tiles, size_t count, const tt_point *target)
{
    float x[3], x_low[3];
    for (int k = 0; k < 3; k++)
        tt_split(target->x[k], &x[k], &x_low[k]);
    const ints tag = (ints){0} + (int32_t)target->tag;
    double total = 0;
    for (size_t t = 0; t < count;) {
        floats sum = {0};
        for (int n = 0; n < TILES_AT_ONCE && t < count; n++, t++)
            for (int first = 0; first < TT_TILE; first += LANES) {
                floats d[3];
                UNROLLED
                for (int k = 0; k < 3; k++)
                    d[k] = (LANES_AT(tiles[t].x[k], first) - x[k]) +
                           (LANES_AT(tiles[t].x_low[k], first) - x_low[k]);
                const floats r2 = dot_lanes(d, d);
                const floats rough = only_where(differ(*(const ints *)(tiles[t].tag + first), tag),
                                                rough_inverse_root(r2));
                const floats term = LANES_AT(tiles[t].mass, first) * rough;
                sum += term + term * (0.5F * (1 - r2 * rough * rough));
            }
        for (int k = 0; k < LANES; k++)
            total += sum[k];
    }
    return total;
}

const tt_sums TT_PER_ISA(tt_sums) = {predict, summarise, afar, distant, neighbours, near, depth};

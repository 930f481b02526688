/* The pull of stars on a star, a vector at a time, for *_kernel.c files. */
#ifndef TT_FORCE_PULL_H
#define TT_FORCE_PULL_H

#include "force/lanes.h"
#include "force/sums.h"

/* Where tt_source's fields fall in a row. */
enum { AT_X = 0, AT_MASS = 3, AT_LOW = 4, AT_V = 7, AT_A2 = 10, AT_J6 = 13 };
_Static_assert(sizeof(tt_source) == ROW * sizeof(float), "a source is one row");

/* The axes of a symmetric tensor's six components. */
static const int pair_axes[6][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}};

typedef struct {
    floats x[3], v[3], a2[3], j6[3], mass;
} star_lanes;

typedef struct {
    floats a[3], jerk[3];
} pull_lanes;

HOT floats dot_lanes(const floats a[3], const floats b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The chosen sources now, measured from origin + origin_low. Large parts cancel first, exactly. */
HOT star_lanes predict_lanes(const tt_source *sources, const uint32_t *index, const float *elapsed,
                             const float origin[3], const float origin_low[3])
{
    floats c[ROW];
    load_columns((const float *)sources, index, c);
    const floats s = look_up(elapsed, (ints)c[AT_J6 + 2]);
    c[AT_J6 + 2] = (floats)((ints)c[AT_J6 + 2] & -TT_STAMPS);
    star_lanes now = {.mass = c[AT_MASS]};
    UNROLLED
    for (int k = 0; k < 3; k++) {
        /* Horner's rule gives the cubic and its slope together. */
        const floats second = c[AT_A2 + k] + s * c[AT_J6 + k], first = c[AT_V + k] + s * second;
        now.x[k] = (c[AT_X + k] - origin[k]) + ((c[AT_LOW + k] - origin_low[k]) + s * first);
        now.v[k] = first + s * (second + s * c[AT_J6 + k]);
        now.a2[k] = c[AT_A2 + k] + 3 * s * c[AT_J6 + k];
        now.j6[k] = c[AT_J6 + k];
    }
    return now;
}

/* Newton's step for 1 / r^3 takes an operation less if it may leave this factor in. */
#define SHORTFALL (5.0F / 3 - 1)

/* m / r^3, and -3 d.w / r^2. */
typedef struct {
    floats strength, closing;
} pair_lanes;

/* From a rough 1/r. One Newton step goes straight to the cube, where the precision is needed. */
HOT pair_lanes weigh_pairs(floats r2, floats dw, floats mass, floats rough)
{
    const floats inverse2 = rough * rough, miss = 1 - r2 * inverse2;
    const floats strength = mass * rough * inverse2;
    return (pair_lanes){strength * (1 + 1.5F * miss), dw * inverse2 * (-3 - 3 * miss)};
}

/* Adds m d / r^3 and its rate. */
HOT void add_pull(pull_lanes *sum, const floats d[3], const floats w[3], pair_lanes pairs)
{
    UNROLLED
    for (int k = 0; k < 3; k++) {
        sum->a[k] += pairs.strength * d[k];
        sum->jerk[k] += pairs.strength * (w[k] + pairs.closing * d[k]);
    }
}

HOT void add_to_probe(tt_probe *probe, const pull_lanes *sum, double scale)
{
    const four_floats a = sum_lanes(sum->a[0], sum->a[1], sum->a[2], (floats){0});
    const four_floats jerk = sum_lanes(sum->jerk[0], sum->jerk[1], sum->jerk[2], (floats){0});
    UNROLLED
    for (int k = 0; k < 3; k++) {
        probe->a[k] += scale * a[k];
        probe->jerk[k] += scale * jerk[k];
    }
}

typedef struct {
    four_floats a, jerk;
    float strongest; /* the largest m / r^3, to four digits; or 0 */
    uint32_t place;  /* where in the list that is */
    float closing;   /* the largest speed of approach over distance; or 0 */
} list_force;

/* A place in a list rides in the lowest bits of a strength, so that one maximum finds both. */
enum { PLACES = 512 };

/* Others as one star sees them. */
typedef struct {
    floats d[3], w[3], mass;
} seen_lanes;

/* From a list that is padded to whole rows with a source of no mass. Only the first `positive`
 * sources count as they are; the rest are subtracted. Two short loops overlap their turns better
 * than one long one would. */
HOT list_force signed_pull_of_list(const tt_source *sources, const uint32_t *list, size_t count,
                                   size_t positive, const float *elapsed, const float x[3],
                                   const float x_low[3], const float v[3])
{
    seen_lanes seen[2 * TT_MOST_NEIGHBOURS / LANES], *end = seen;
    for (size_t first = 0; first < count; first += LANES, end++) {
        const star_lanes other = predict_lanes(sources, list + first, elapsed, x, x_low);
        AXES end->d[c] = other.x[c];
        AXES end->w[c] = other.v[c] - v[c];
        end->mass = other.mass;
    }
    pull_lanes sum = {0};
    floats strongest = {0}, closing = {0};
    ints place = lane_numbers();
    for (const seen_lanes *other = seen; other < end; other++, place += LANES) {
        const floats r2 = dot_lanes(other->d, other->d);
        floats mass = other->mass;
        if (positive != SIZE_MAX)
            mass = (floats)((ints)mass ^ (((int32_t)positive - 1 - place) & INT32_MIN));
        const pair_lanes pairs =
            weigh_pairs(r2, dot_lanes(other->d, other->w), mass, rough_inverse_root(r2));
        add_pull(&sum, other->d, other->w, pairs);
        closing = greater(closing, pairs.closing);
        strongest = greater(strongest, (floats)(((ints)pairs.strength & -PLACES) | place));
    }
    const union {
        float value;
        uint32_t bits;
    } top = {greatest_lane(strongest)};
    return (list_force){sum_lanes(sum.a[0], sum.a[1], sum.a[2], (floats){0}),
                        sum_lanes(sum.jerk[0], sum.jerk[1], sum.jerk[2], (floats){0}),
                        top.bits < PLACES ? 0 : top.value, top.bits % PLACES,
                        greatest_lane(closing) * (1.0F / 3)};
}

HOT list_force pull_of_list(const tt_source *sources, const uint32_t *list, size_t count,
                            const float *elapsed, const float x[3], const float x_low[3],
                            const float v[3])
{
    return signed_pull_of_list(sources, list, count, SIZE_MAX, elapsed, x, x_low, v);
}

#endif

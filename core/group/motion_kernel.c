/* The leapfrog, extrapolated to no step at all; and what a group's structure adds to its pull. */
#include "base/vec3.h"
#include "group/leapfrog.h"

enum { MOST_ROUNDS = 8 };

/* The least potential, over the kinetic and tidal energies, that regularised time may rest on. */
#define LEAST_POTENTIAL 0.05

/* A group that holds more of the cluster's energy than this is integrated more finely in step. */
#define MODEST_ENERGY 0.01

/* What rounding leaves of a step's accuracy after extrapolation. */
#define ROUNDING 2e-14

/* Each link's r and v, then the clock, the works by all perturbers and by the tide, and a zero. */
typedef vector state[2 * LINKS + 1];

/* Returns the slowed potential. */
HOT double set_frame(frame *f, int count, const tt_group *group, const tt_pace *pace,
                     const tt_surroundings *around)
{
    f->group = group;
    f->around = around;
    f->rate = pace->rate;
    f->dilation = pace->dilation;
    double tidal = 0;
    for (int k = 0; k < count - 1; k++) {
        const tt_link *link = &group->link[k];
        const double lightness = 1 / tt_link_mass(link);
        f->share[k][0] = -link->mass[1] * lightness;
        f->share[k][1] = link->mass[0] * lightness;
        f->lightness[k][0] = -1 / link->mass[0];
        f->lightness[k][1] = 1 / link->mass[1];
        f->inertia[k] = link->mass[1] * f->share[k][1] * pace->rate[k];
        tidal += around->strength * f->inertia[k] * tt_dot(link->r, link->r);
    }
    copies y;
    doubles offset[TT_GROUP_MOST][3], a[LINKS][3];
    copy_group(group, count, &y);
    const double potential = gravitate(f, count, &y, offset, a)[0];
    const double moving = kinetic(f, count, &y)[0];
    const double lack = LEAST_POTENTIAL * (moving + tidal) - potential;
    f->binding = potential - moving;
    f->cushion = lack > 0 ? lack : 0;
    return potential;
}

HOT void take_lane(const copies *y, int count, int lane, state one)
{
    for (int k = 0; k < count - 1; k++) {
        one[k + k] = (vector){y->r[k][0][lane], y->r[k][1][lane], y->r[k][2][lane]};
        one[k + k + 1] = (vector){y->v[k][0][lane], y->v[k][1][lane], y->v[k][2][lane]};
    }
    one[count + count - 2] = (vector){y->time[lane], y->work[lane], y->tide_work[lane]};
}

/* The largest squared relative change that the last round of extrapolation made. */
HOT double unrest(const frame *f, int count, const state y, const state change)
{
    double worst = 0;
    for (int k = 0; k < count - 1; k++) {
        const double r2 = dot(y[k + k], y[k + k]);
        const double v2 =
            dot(y[k + k + 1], y[k + k + 1]) + tt_link_mass(&f->group->link[k]) / sqrt(r2);
        const double miss =
            dot(change[k + k], change[k + k]) / r2 + dot(change[k + k + 1], change[k + k + 1]) / v2;
        worst = miss <= worst ? worst : miss;
        if (isnan(miss))
            return INFINITY;
    }
    return worst;
}

/* Neville's scheme in the square of the step: takes round n's `end` to the best estimate. Returns
 * whether that has settled. */
HOT bool extrapolate(const frame *f, int count, int n, double potential, state table[], state end)
{
    const int size = 2 * count - 1;
    state change;
    for (int j = 1; j < n; j++) {
        const double weight = (double)((n - j) * (n - j)) / (double)(j * (2 * n - j));
        for (int i = 0; i < size; i++) {
            change[i] = weight * (end[i] - table[j - 1][i]);
            table[j - 1][i] = end[i];
            end[i] += change[i];
        }
    }
    for (int i = 0; i < size; i++)
        table[n - 1][i] = end[i];
    if (n == 1)
        return false;
    double moving = 0;
    for (int k = 0; k < count - 1; k++)
        moving += 0.5 * f->inertia[k] * dot(end[k + k + 1], end[k + k + 1]);
    /* A step that ends near a pericentre holds the energy as a small difference. The potential
     * stands in for a binding near zero, but not where the step began in a plunge. */
    const double stand_in = 0.01 * potential < MODEST_ENERGY ? 0.01 * potential : MODEST_ENERGY;
    const double depth = (fabs(f->binding) + stand_in) / moving;
    const double tolerance = f->around->tolerance / (1 + fabs(f->binding) / MODEST_ENERGY);
    const double allowed = tolerance * (depth < 1 ? depth : 1) + ROUNDING;
    return unrest(f, count, end, change) <= allowed * allowed;
}

/* Round n is n leaps. Returns the round at which `end` settled, or 0. */
HOT int leap(frame *f, int count, const tt_group *group, const tt_pace *pace,
             const tt_surroundings *around, double length, state end)
{
    const double potential = set_frame(f, count, group, pace, around);
    state table[MOST_ROUNDS];
    for (int before = 0; before < MOST_ROUNDS; before += DOUBLE_LANES) {
        doubles leaps;
        UNROLLED
        for (int lane = 0; lane < DOUBLE_LANES; lane++)
            leaps[lane] = before + lane + 1;
        const doubles h = length / leaps;
        copies y;
        copy_group(group, count, &y);
        drift(f, count, 0.5 * h, &y);
        for (int n = 1; n <= before + DOUBLE_LANES; n++) {
            const int ending = n - before - 1;
            kick(f, count, h, ending < 0 ? 0 : ending, &y);
            drift(f, count, h - (doubles)((leaps == n) & (long_ints)(0.5 * h)), &y);
            if (ending < 0)
                continue;
            take_lane(&y, count, ending, end);
            if (extrapolate(f, count, n, potential, table, end))
                return n;
        }
    }
    return 0;
}

static double tempo(const tt_group *group, const tt_pace *pace, const tt_surroundings *around)
{
    frame f;
    const int count = group->count;
    /* In this order, the compiler sees that every case has a link. */
    const double potential = count > 3    ? set_frame(&f, count, group, pace, around)
                             : count == 3 ? set_frame(&f, 3, group, pace, around)
                                          : set_frame(&f, 2, group, pace, around);
    return potential + f.cushion;
}

static bool step(tt_group *group, const tt_pace *pace, const tt_surroundings *around, double since,
                 double length, bool plain, tt_stride *stride)
{
    frame f;
    state end;
    const int count = group->count;
    f.since = since;
    f.plain = plain;
    stride->rounds = count == 2   ? leap(&f, 2, group, pace, around, length, end)
                     : count == 3 ? leap(&f, 3, group, pace, around, length, end)
                                  : leap(&f, count, group, pace, around, length, end);
    if (!stride->rounds)
        return false;
    for (int k = 0; k < count - 1; k++) {
        VECTOR(group->link[k].r) = end[k + k];
        VECTOR(group->link[k].v) = end[k + k + 1];
    }
    stride->time = end[count + count - 2][0];
    stride->work = end[count + count - 2][1];
    stride->tide_work = end[count + count - 2][2];
    return true;
}

#define DOUBLES_AT(array, first) (*(const doubles *)((array) + (first)))

HOT void add_point(double mass, const double at[3], const double moving[3], const doubles x[3],
                   const doubles v[3], doubles a[3], doubles jerk[3])
{
    const doubles d[3] = {at[0] - x[0], at[1] - x[1], at[2] - x[2]};
    const doubles w[3] = {moving[0] - v[0], moving[1] - v[1], moving[2] - v[2]};
    const doubles near = inverse_root(dot_doubles(d, d));
    const doubles strength = mass * near * (near * near);
    const doubles closing = -3 * (near * near) * dot_doubles(d, w);
    UNROLLED
    for (int k = 0; k < 3; k++) {
        a[k] += strength * d[k];
        jerk[k] += strength * (w[k] + closing * d[k]);
    }
}

static void ripples(const tt_group *group, double x[][3], double v[][3],
                    const tt_surroundings *around, tt_ripples *out)
{
    static const double centre[3] = {0};
    for (size_t p = 0; p < around->count; p += DOUBLE_LANES) {
        const tt_perturbers *batch = &around->batches[p / TT_BATCH];
        const size_t lane = p % TT_BATCH;
        doubles at[3], moving[3], a[3] = {{0}}, jerk[3] = {{0}};
        UNROLLED
        for (int k = 0; k < 3; k++) {
            at[k] = DOUBLES_AT(batch->path[0][k], lane);
            moving[k] = DOUBLES_AT(batch->path[1][k], lane);
        }
        add_point(-tt_link_mass(tt_group_root(group)), centre, centre, at, moving, a, jerk);
        for (int i = 0; i < group->count; i++)
            add_point(group->mass[i], x[i], v[i], at, moving, a, jerk);
        UNROLLED
        for (int k = 0; k < 3; k++) {
            *(doubles *)(out[p / TT_BATCH].a[k] + lane) = a[k];
            *(doubles *)(out[p / TT_BATCH].jerk[k] + lane) = jerk[k];
        }
    }
}

const tt_motion TT_PER_ISA(tt_motion) = {tempo, step, ripples};

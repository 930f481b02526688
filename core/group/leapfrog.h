/* A group's leapfrog, for motion_kernel.c. Each lane of a vector is a copy of the group that takes
 * steps of its own length, so all the rounds of an extrapolation cost what the longest does. */
#ifndef TT_GROUP_LEAPFROG_H
#define TT_GROUP_LEAPFROG_H

#include "force/lanes.h"
#include "group/motion.h"

enum { LINKS = TT_GROUP_MOST - 1 };

typedef struct {
    doubles r[LINKS][3], v[LINKS][3];
    doubles time, work, tide_work; /* the work is by all perturbers, the tide among them */
} copies;

/* Pairs and triples get their own copies of the code, with `count` known, and so no loops. */
typedef struct {
    const tt_group *group;
    const tt_surroundings *around;
    const double *rate;
    double dilation, since;
    double inertia[LINKS]; /* the reduced mass times the rate */
    double share[LINKS][2], lightness[LINKS][2];
    double binding, cushion; /* potential - kinetic at the start; the constant in the tempo */
    bool plain;
} frame;

HOT doubles dot_doubles(const doubles a[3], const doubles b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

HOT void range_of(const frame *f, int count, int k, int *first, int *middle, int *last)
{
    *first = count <= 3 ? 0 : f->group->link[k].first;
    *middle = count <= 3 ? k + 1 : f->group->link[k].middle;
    *last = count <= 3 ? k + 2 : f->group->link[k].last;
}

HOT void copy_group(const tt_group *group, int count, copies *y)
{
    for (int k = 0; k < count - 1; k++)
        AXES
        {
            y->r[k][c] = group->link[k].r[c] - (doubles){0};
            y->v[k][c] = group->link[k].v[c] - (doubles){0};
        }
    y->time = y->work = y->tide_work = (doubles){0};
}

HOT doubles kinetic(const frame *f, int count, const copies *y)
{
    doubles sum = f->inertia[0] * dot_doubles(y->v[0], y->v[0]);
    for (int k = 1; k < count - 1; k++)
        sum += f->inertia[k] * dot_doubles(y->v[k], y->v[k]);
    return 0.5 * sum;
}

/* Adds the relative acceleration of a link's two sides, under these forces on the members. */
HOT void add_across(const frame *f, int count, int k, doubles force[][3], doubles a[3])
{
    int first, middle, last;
    range_of(f, count, k, &first, &middle, &last);
    for (int i = first; i < last; i++)
        AXES a[c] += f->lightness[k][i >= middle] * force[i][c];
}

/* The members' offsets, the links' accelerations and the slowed potential. A link's Kepler term
 * is kept apart from the rest, and no link sees the huge forces within a tighter one. */
HOT doubles gravitate(const frame *f, int count, const copies *y, doubles offset[][3],
                      doubles a[][3])
{
    const double *mass = f->group->mass;
    doubles excess[LINKS][TT_GROUP_MOST][3], force[TT_GROUP_MOST][3], potential = {0};
    for (int i = 0; i < count; i++)
        AXES offset[i][c] = force[i][c] = (doubles){0};
    for (int k = 0; k < count - 1; k++) {
        int first, middle, last;
        range_of(f, count, k, &first, &middle, &last);
        const doubles *r = y->r[k], nearness = inverse_root(dot_doubles(r, r));
        const double total = tt_link_mass(&f->group->link[k]);
        doubles kepler[3];
        AXES kepler[c] = (nearness * nearness) * (nearness * r[c]);
        potential += f->inertia[k] * total * nearness;
        AXES a[k][c] = -f->rate[k] * total * kepler[c];
        for (int i = first; i < last; i++)
            AXES excess[k][i][c] = (doubles){0};
        for (int i = first; i < middle && last - first > 2; i++)
            for (int j = middle; j < last; j++) {
                doubles d[3];
                AXES d[c] = r[c] + (offset[j][c] - offset[i][c]);
                const doubles near = inverse_root(dot_doubles(d, d));
                const double product = mass[i] * mass[j];
                potential += product * (near - nearness);
                AXES
                {
                    const doubles pull = product * ((near * near) * (near * d[c]) - kepler[c]);
                    excess[k][i][c] += pull;
                    excess[k][j][c] -= pull;
                }
            }
        for (int i = first; i < last; i++)
            AXES offset[i][c] += f->share[k][i >= middle] * r[c];
    }
    for (int k = count - 2; k >= 0 && count > 2; k--) {
        int first, middle, last;
        range_of(f, count, k, &first, &middle, &last);
        for (int i = first; i < last; i++)
            AXES force[i][c] += excess[k][i][c];
        add_across(f, count, k, force, a[k]);
    }
    return potential;
}

/* The close perturbers' forces on the members, less the first's acceleration, which is common. */
HOT void perturb(const frame *f, int count, doubles s, doubles offset[][3], doubles force[][3])
{
    doubles sum[TT_GROUP_MOST][3];
    for (int i = 0; i < count; i++)
        AXES sum[i][c] = (doubles){0};
    for (size_t n = 0; n < f->around->close_count; n++) {
        const size_t p = f->around->close[n];
        const tt_perturbers *batch = &f->around->batches[p / TT_BATCH];
        const size_t at = p % TT_BATCH;
        doubles x[3];
        AXES x[c] =
            batch->path[0][c][at] +
            s * (batch->path[1][c][at] + s * (batch->path[2][c][at] + s * batch->path[3][c][at]));
        for (int i = 0; i < count; i++) {
            doubles d[3];
            AXES d[c] = x[c] - offset[i][c];
            const doubles strength = batch->mass[at] * inverse_root_cubed(dot_doubles(d, d));
            AXES sum[i][c] += strength * d[c];
        }
    }
    for (int i = 0; i < count; i++)
        AXES force[i][c] = f->group->mass[i] * (sum[i][c] - sum[0][c]);
}

HOT void add_slight(const tt_surroundings *around, doubles s, const doubles r[3], doubles a[3])
{
    doubles t[TT_COMPONENTS];
    UNROLLED
    for (int c = 0; c < TT_COMPONENTS; c++)
        t[c] = around->slight[0][c] + s * (around->slight[1][c] + s * around->slight[2][c]);
    a[0] += t[TT_XX] * r[0] + t[TT_XY] * r[1] + t[TT_XZ] * r[2];
    a[1] += t[TT_XY] * r[0] + t[TT_YY] * r[1] + t[TT_YZ] * r[2];
    a[2] += t[TT_XZ] * r[0] + t[TT_YZ] * r[1] + t[TT_ZZ] * r[2];
}

/* The tide's stretching of each link, in the lanes from `first_lane` on. */
static void stretch(const frame *f, const copies *y, const doubles *s, int first_lane,
                    doubles tidal[][3])
{
    const tt_surroundings *around = f->around;
    const int links = f->group->count - 1;
    for (int k = 0; k < links; k++)
        AXES tidal[k][c] = (doubles){0};
    for (int lane = first_lane; lane < DOUBLE_LANES; lane++) {
        double tensor[TT_COMPONENTS], a[3];
        around->tide->tensor(around->tide, around->time + (*s)[lane], around->centre, tensor);
        for (int k = 0; k < links; k++) {
            const double r[3] = {y->r[k][0][lane], y->r[k][1][lane], y->r[k][2][lane]};
            tt_tensor_apply(tensor, r, a);
            AXES tidal[k][c][lane] = a[c];
        }
    }
}

HOT void drift(const frame *f, int count, doubles h, copies *y)
{
    if (!f->plain)
        h /= kinetic(f, count, y) + (f->binding - f->dilation * y->work) + f->cushion;
    for (int k = 0; k < count - 1; k++)
        AXES y->r[k][c] += h * (f->rate[k] * y->v[k][c]);
    y->time += h;
}

/* The lanes before `first_lane` are done with, and may go astray. */
HOT void kick(const frame *f, int count, doubles h, int first_lane, copies *y)
{
    const tt_surroundings *around = f->around;
    doubles offset[TT_GROUP_MOST][3], force[TT_GROUP_MOST][3], a[LINKS][3], tidal[LINKS][3];
    const doubles s = f->since + f->dilation * y->time;
    if (around->tide)
        stretch(f, y, &s, first_lane, tidal);
    const doubles potential = gravitate(f, count, y, offset, a);
    if (!f->plain)
        h /= potential + f->cushion;
    perturb(f, count, s, offset, force);
    for (int k = 0; k < count - 1; k++) {
        doubles outside[3] = {{0}}, moved[3];
        if (around->has_slight)
            add_slight(around, s, y->r[k], outside);
        add_across(f, count, k, force, outside);
        if (around->tide)
            AXES outside[c] += tidal[k][c];
        AXES
        {
            const doubles change = h * (a[k][c] + f->dilation * outside[c]);
            moved[c] = h * f->inertia[k] * (y->v[k][c] + 0.5 * change);
            y->v[k][c] += change;
        }
        y->work += dot_doubles(moved, outside);
        if (around->tide)
            y->tide_work += dot_doubles(moved, tidal[k]);
    }
}

#endif

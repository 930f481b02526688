#include "group/group.h"

#include <string.h>

#include "base/vec3.h"

tt_elements tt_link_elements(const tt_link *link)
{
    const double mass = tt_link_mass(link), distance = tt_norm(link->r);
    const double energy = 0.5 * tt_dot(link->v, link->v) - mass / distance;
    double spin[3];
    tt_cross(link->r, link->v, spin);
    const double semilatus = tt_dot(spin, spin) / mass;
    const double eccentricity = sqrt(fmax(0, 1 + 2 * energy * semilatus / mass));
    tt_elements orbit = {distance, energy, semilatus / (1 + eccentricity), INFINITY, INFINITY};
    if (energy < 0) {
        const double axis = -0.5 * mass / energy;
        orbit.apocentre = axis * (1 + eccentricity);
        orbit.period = 2 * M_PI * axis * sqrt(axis / mass);
    }
    return orbit;
}

double tt_link_time(const tt_link *link)
{
    const double distance = tt_norm(link->r);
    return distance / sqrt(fmax(tt_dot(link->v, link->v), tt_link_mass(link) / distance));
}

double tt_link_mirror(tt_link *link)
{
    const double mass = tt_link_mass(link), distance = tt_norm(link->r);
    const double radial = tt_dot(link->r, link->v);
    double spin[3], axis[3];
    tt_cross(link->r, link->v, spin);
    tt_cross(link->v, spin, axis);
    tt_add_scaled(axis, -mass / distance, link->r);
    const double twice = 2 / tt_dot(axis, axis), along = twice * tt_dot(link->r, axis);
    for (int c = 0; c < 3; c++)
        link->r[c] = along * axis[c] - link->r[c];
    tt_add_scaled(link->v, -twice * tt_dot(link->v, axis), axis);
    return -2 * radial / mass * (distance - radial * radial / (3 * mass));
}

void tt_group_of_one(tt_group *group, uint32_t star, double mass)
{
    *group = (tt_group){.count = 1, .star = {star}, .mass = {mass}};
}

double tt_group_mass(const tt_group *group)
{
    return group->count > 1 ? tt_link_mass(tt_group_root(group)) : group->mass[0];
}

/* Copies `count` members and the links among them to the end of a group. */
static void append(tt_group *to, const tt_group *from, int first_member, int first_link, int count,
                   int to_link)
{
    const int shift = to->count - first_member;
    memcpy(to->star + to->count, from->star + first_member, (size_t)count * sizeof *to->star);
    memcpy(to->mass + to->count, from->mass + first_member, (size_t)count * sizeof *to->mass);
    for (int k = 0; k < count - 1; k++) {
        tt_link *link = &to->link[to_link + k];
        *link = from->link[first_link + k];
        link->first += shift;
        link->middle += shift;
        link->last += shift;
    }
    to->count += count;
}

static void put_second(tt_group *group, const tt_group *other, double sign, const double r[3],
                       const double v[3])
{
    tt_link root = {.mass = {tt_group_mass(group), tt_group_mass(other)},
                    .middle = group->count,
                    .last = group->count + other->count};
    tt_add_scaled(root.r, sign, r);
    tt_add_scaled(root.v, sign, v);
    append(group, other, 0, 0, other->count, group->count - 1);
    group->link[group->count - 2] = root;
    group->stride = 0;
    group->effort += other->effort;
}

void tt_group_join(tt_group *group, const tt_group *other, const double r[3], const double v[3])
{
    if (group->count >= other->count) {
        put_second(group, other, 1, r, v);
        return;
    }
    tt_group larger = *other;
    put_second(&larger, group, -1, r, v);
    *group = larger;
}

tt_link tt_group_split(const tt_group *group, tt_group sides[2])
{
    const tt_link root = *tt_group_root(group);
    for (int side = 0; side < 2; side++) {
        const int count = side ? root.last - root.middle : root.middle;
        sides[side] = (tt_group){.effort = count > 2 ? group->effort : 0};
        append(&sides[side], group, side ? root.middle : 0, side ? root.middle - 1 : 0, count, 0);
    }
    return root;
}

/* Takes offsets from each side's centre of mass to offsets from the link's. */
static void spread(const tt_link *link, const double apart[3], double scale, double offset[][3])
{
    const double share = scale / tt_link_mass(link);
    for (int i = link->first; i < link->last; i++)
        tt_add_scaled(offset[i], share * (i < link->middle ? -link->mass[1] : link->mass[0]),
                      apart);
}

void tt_group_offsets(const tt_group *group, const double *rate, double x[][3], double v[][3])
{
    memset(x, 0, (size_t)group->count * sizeof *x);
    memset(v, 0, (size_t)group->count * sizeof *v);
    for (int k = 0; k < group->count - 1; k++) {
        spread(&group->link[k], group->link[k].r, 1, x);
        spread(&group->link[k], group->link[k].v, rate ? rate[k] : 1, v);
    }
}

typedef double pair_table[TT_GROUP_MOST][TT_GROUP_MOST][3];

/* From member i to member j, through no link wider than the one that joins them. */
static void separations(const tt_group *group, bool of_velocity, pair_table apart)
{
    double offset[TT_GROUP_MOST][3];
    memset(offset, 0, (size_t)group->count * sizeof *offset);
    for (int k = 0; k < group->count - 1; k++) {
        const tt_link *link = &group->link[k];
        const double *between = of_velocity ? link->v : link->r;
        for (int i = link->first; i < link->middle; i++)
            for (int j = link->middle; j < link->last; j++)
                for (int c = 0; c < 3; c++) {
                    apart[i][j][c] = between[c] + (offset[j][c] - offset[i][c]);
                    apart[j][i][c] = -apart[i][j][c];
                }
        spread(link, between, 1, offset);
    }
}

double tt_group_coupling(const tt_group *group)
{
    pair_table apart;
    separations(group, false, apart);
    double energy = 0;
    for (int k = 0; k < group->count - 1; k++) {
        const tt_link *link = &group->link[k];
        const double nearness = 1 / tt_norm(link->r);
        for (int i = link->first; i < link->middle; i++)
            for (int j = link->middle; j < link->last; j++)
                energy += group->mass[i] * group->mass[j] * (nearness - 1 / tt_norm(apart[i][j]));
    }
    return energy;
}

double tt_group_energy(const tt_group *group)
{
    double energy = tt_group_coupling(group);
    for (int k = 0; k < group->count - 1; k++)
        energy += tt_link_reduced_mass(&group->link[k]) * tt_link_elements(&group->link[k]).energy;
    return energy;
}

static unsigned members_of(const tt_link *link)
{
    return (1U << link->last) - (1U << link->first);
}

/* Joins the two nearest of the remaining parts, again and again. Part i stays part i. */
static void find_merges(const tt_group *group, int merges[][2])
{
    pair_table apart;
    memset(apart, 0, (size_t)group->count * sizeof *apart);
    separations(group, false, apart);
    double mass[TT_GROUP_MOST];
    memcpy(mass, group->mass, sizeof mass);
    for (int step = 0; step < group->count - 1; step++) {
        int a = -1, b = -1;
        double least = INFINITY;
        for (int i = 0; i < group->count; i++)
            for (int j = i + 1; j < group->count && mass[i] > 0; j++)
                if (mass[j] > 0 && (a < 0 || tt_dot(apart[i][j], apart[i][j]) < least))
                    least = tt_dot(apart[i][j], apart[i][j]), a = i, b = j;
        merges[step][0] = a;
        merges[step][1] = b;
        if (a < 0)
            return;
        for (int j = 0; j < group->count; j++)
            for (int c = 0; c < 3 && j != a && j != b; c++) {
                apart[a][j][c] -= apart[a][b][c] * mass[b] / (mass[a] + mass[b]);
                apart[j][a][c] = -apart[a][j][c];
            }
        mass[a] += mass[b];
        mass[b] = 0;
    }
}

static bool has_merges(const tt_group *group, int merges[][2])
{
    unsigned part[TT_GROUP_MOST];
    for (int i = 0; i < TT_GROUP_MOST; i++)
        part[i] = 1U << i;
    for (int step = 0; step < group->count - 2; step++) {
        const unsigned merged = part[merges[step][0]] |= part[merges[step][1]];
        bool is_link = false;
        for (int k = 0; k < group->count - 2; k++)
            is_link |= members_of(&group->link[k]) == merged;
        if (!is_link)
            return false;
    }
    return true;
}

/* While the tree is rebuilt, each part's `star` holds its members' old places. */
static void between_parts(const tt_group *a, const tt_group *b, pair_table apart, double mean[3])
{
    memset(mean, 0, 3 * sizeof *mean);
    const double weight = 1 / (tt_group_mass(a) * tt_group_mass(b));
    for (int i = 0; i < a->count; i++)
        for (int j = 0; j < b->count; j++)
            tt_add_scaled(mean, weight * a->mass[i] * b->mass[j], apart[a->star[i]][b->star[j]]);
}

bool tt_group_rearrange(tt_group *group)
{
    int merges[TT_GROUP_MOST - 1][2] = {{0}};
    if (group->count < 3)
        return false;
    find_merges(group, merges);
    if (has_merges(group, merges))
        return false;
    pair_table apart, drift;
    separations(group, false, apart);
    separations(group, true, drift);
    tt_group part[TT_GROUP_MOST];
    for (int i = 0; i < group->count; i++)
        tt_group_of_one(&part[i], (uint32_t)i, group->mass[i]);
    for (int step = 0; step < group->count - 1; step++) {
        tt_group *a = &part[merges[step][0]], *b = &part[merges[step][1]];
        double r[3], v[3];
        between_parts(a, b, apart, r);
        between_parts(a, b, drift, v);
        tt_group_join(a, b, r, v);
    }
    for (int i = 0; i < group->count; i++)
        part[0].star[i] = group->star[part[0].star[i]];
    part[0].stride = group->stride;
    part[0].effort = group->effort;
    *group = part[0];
    return true;
}

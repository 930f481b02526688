/* A close group of stars, in coordinates of its own: a binary tree of relative orbits, so that the
 * tightest pair keeps its digits wherever the group is. G = 1. */
#ifndef TT_GROUP_GROUP_H
#define TT_GROUP_GROUP_H

#include <stdbool.h>
#include <stdint.h>

enum { TT_GROUP_MOST = 12 };

/* The orbit of the members from `middle` to last - 1 about those from `first` to middle - 1,
 * who are at least as many. */
typedef struct {
    double r[4], v[4]; /* the fourth is 0 */
    double mass[2];    /* of each side */
    int first, middle, last;
} tt_link;

typedef struct tt_group tt_group;
struct tt_group {
    int count;
    uint32_t star[TT_GROUP_MOST];
    double mass[TT_GROUP_MOST];
    tt_link link[TT_GROUP_MOST - 1]; /* each after those within it, so that the root is last */
    double stride;                   /* the next step in regularised time; 0 if unknown */
    double effort;                   /* steps since the members came together */
};

/* A link as a Kepler orbit. If it is not bound, the apocentre and the period are infinite. */
typedef struct {
    double distance, energy; /* per unit of reduced mass */
    double pericentre, apocentre, period;
} tt_elements;

static inline const tt_link *tt_group_root(const tt_group *group)
{
    return &group->link[group->count - 2];
}

static inline double tt_link_mass(const tt_link *link)
{
    return link->mass[0] + link->mass[1];
}

static inline double tt_link_reduced_mass(const tt_link *link)
{
    return link->mass[0] * link->mass[1] / tt_link_mass(link);
}

/* Which link is the whole of one side of link k, or -1 if that side is one star. */
static inline int tt_group_child(const tt_group *group, int k, int side)
{
    const tt_link *link = &group->link[k];
    if (side)
        return link->last - link->middle > 1 ? k - 1 : -1;
    return link->middle - link->first > 1 ? k - (link->last - link->middle) : -1;
}

tt_elements tt_link_elements(const tt_link *link);

/* The time in which the link's separation changes by its own size. */
double tt_link_time(const tt_link *link);

/* Takes a link to the same distance on the other side of its pericentre. Returns the time that
 * this would take on a parabola, which is negative if the pericentre is past. */
double tt_link_mirror(tt_link *link);

void tt_group_of_one(tt_group *group, uint32_t star, double mass);
double tt_group_mass(const tt_group *group);

/* Takes in `other`, which is at r and v from the group. There must be room. */
void tt_group_join(tt_group *group, const tt_group *other, const double r[3], const double v[3]);

/* Cuts the root, which is returned. */
tt_link tt_group_split(const tt_group *group, tt_group sides[2]);

/* Pairs the nearest first. Returns whether the tree had to change. */
bool tt_group_rearrange(tt_group *group);

/* The members about their centre of mass. If `rate` is not NULL, it scales each link's speed. */
void tt_group_offsets(const tt_group *group, const double *rate, double x[][3], double v[][3]);

/* What the energy holds besides the links' Kepler energies. */
double tt_group_coupling(const tt_group *group);
double tt_group_energy(const tt_group *group);

#endif

/* Stars merged into objects: single stars, pairs and small hierarchies, each as one point. Within
 * a pair the speeds and the density say nothing of the cluster. G = 1. */
#ifndef TT_RUN_OBJECTS_H
#define TT_RUN_OBJECTS_H

#include "base/team.h"
#include "force/force.h"
#include "nbody/system.h"

/* The neighbour that sets the density (Casertano & Hut 1985). */
enum { TT_DENSITY_NEIGHBOUR = 6 };

typedef struct {
    double mass, x[3], v[3];
    double density; /* 0 if there are too few objects */
    double depth;   /* minus the potential */
    bool bound, leaves;
} tt_object;

/* A zeroed tt_objects is empty. */
typedef struct {
    tt_object *object;
    size_t count;
    uint32_t *of_star; /* the object of each star, in the order given */
    double *binding;   /* the energy of each bound pair of stars that are mutually nearest */
    size_t pair_count;
} tt_objects;

/* Mutual nearest neighbours that are bound become one object if they are hard: bound by more than
 * the mean kinetic energy of a star or pair, or than `hard` if that is less. With `loose_too` they
 * do so if they are isolated as well; without, the last two objects stay apart. */
bool tt_objects_find(tt_objects *objects, const tt_member *stars, size_t count, double hard,
                     bool loose_too, tt_team *team, tt_error *err);
void tt_objects_free(tt_objects *objects);

/* Sets each object's depth in the potential of all the others, and calls it bound. */
bool tt_objects_find_depths(tt_objects *objects, tt_force *force, tt_error *err);

/* Turns `bound` over for the objects listed, and keeps the depths those of the bound alone. */
bool tt_objects_toggle(tt_objects *objects, const uint32_t *changed, size_t count, tt_force *force,
                       tt_error *err);

/* Of the bound objects together. The kinetic energy is about their centre of mass. */
typedef struct {
    size_t count;
    double mass, x[3], v[3], kinetic, potential;
} tt_totals;

void tt_objects_total(const tt_objects *objects, tt_totals *totals);

#endif

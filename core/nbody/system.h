/* A cluster at one instant: all that is needed to go on from there, bit for bit.
 * G = 1, and the mass and the size are within a few factors of two of 1. */
#ifndef TT_NBODY_SYSTEM_H
#define TT_NBODY_SYSTEM_H

#include "hermite/particles.h"
#include "stars/stars.h"
#include "subsystem/tree.h"

/* A single star, or the centre of mass of a subsystem. Stars go by their numbers in the run's star
 * set, which has their masses; those here are working copies. */
typedef struct {
    double mass;
    tt_particle_state state; /* its steps are as for the default eta; 0 at first */
    uint32_t star;           /* of a single star */
    tt_subsystem *subsystem; /* or NULL */
} tt_system_particle;

/* A zeroed tt_system is empty. */
typedef struct {
    tt_system_particle *particle;
    size_t count, star_count;
    double speed2; /* the cluster's first mean square speed, which tells hard pairs from soft */

    /* Those of the interval that has just made it. A copy or a serialisation has none. */
    tt_merger *merger;
    size_t merger_count;
} tt_system;

/* Joins the closest stars, whose ids are their numbers. `speed2` must be positive. */
bool tt_system_init(tt_system *system, const tt_star *stars, size_t count, double speed2,
                    tt_error *err);
void tt_system_free(tt_system *system);
double tt_system_mass(const tt_system *system);

/* How many equal masses would be as grainy: the square of the sum, over the sum of the squares. */
double tt_system_even_count(const tt_system *system);

/* Replaces `copy`, which a failure leaves as it was. */
bool tt_system_copy(tt_system *copy, const tt_system *system, tt_error *err);

/* Adds a copy of the particle, and of its subsystem. There must be room. */
bool tt_system_append(tt_system *system, const tt_system_particle *particle, tt_error *err);

/* Makes one subsystem of a few stars. */
bool tt_system_unite(tt_system *system, tt_error *err);

/* Takes out each star for which leaves[number] is true. */
bool tt_system_remove(tt_system *system, const bool *leaves, tt_error *err);

/* Makes one star of node k of a particle's subsystem. */
void tt_system_fuse(tt_system *system, tt_system_particle *particle, int k, uint32_t star);

/* Lists all star_count stars, particle by particle, with their numbers as ids. */
void tt_system_list(const tt_system *system, tt_star *stars);

static inline int tt_system_star_count(const tt_system_particle *particle)
{
    return particle->subsystem ? particle->subsystem->count : 1;
}

/* `whole` takes in `other`, and `room` holds the subsystem that they make; it may be the whole's.
 */
void tt_system_join(tt_system_particle *whole, const tt_system_particle *other, tt_subsystem *room);

/* Cuts a subsystem's root. The parts' subsystems, where they have any, are `sides`. */
void tt_system_split(const tt_system_particle *whole, tt_subsystem *sides,
                     tt_system_particle parts[2]);

#endif

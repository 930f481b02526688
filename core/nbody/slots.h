/* A system while it is being advanced: its stars in the slots of the Hermite scheme, and a
 * subsystem behind each composite particle. */
#ifndef TT_NBODY_SLOTS_H
#define TT_NBODY_SLOTS_H

#include "nbody/outcome.h"
#include "nbody/system.h"
#include "nbody/tuning.h"

/* Who perturbs a subsystem. perturbers.c keeps it. */
typedef struct {
    double threshold; /* the least m / r^3 that does */
    float slight;     /* one with less m / r^4 counts only by its tidal tensor */
    bool has_tide;
    uint32_t count;
    uint32_t coupled_count;            /* the first ones, which feel its structure in return */
    uint32_t slot[TT_MOST_NEIGHBOURS]; /* padded like a neighbour list */
} tt_perturber_list;

/* The own time of one that is unperturbed may lag. Mergers may leave it with a single member. */
typedef struct tt_composite {
    tt_subsystem subsystem;
    tt_tally tally;
    uint32_t slot;
    int64_t tick, next_tick; /* its own time; when it or a coupled perturber is next active */
    double inertia;          /* for others to read while this one moves */
    bool is_perturbed, has_failed, should_part;
    struct tt_composite *next_waiting; /* for the same next_tick */
    tt_perturber_list perturbers;
} tt_composite;

typedef struct {
    tt_tuning tuning;
    const tt_plan *plan;
    bool is_whole; /* one subsystem holds every star */
    tt_particles particles;
    tt_composite **composite; /* by slot, or NULL */
    uint32_t *star;           /* the number of each slot's */
    uint32_t *slot_of;        /* by star number */
    tt_outcome outcome;

    /* A ring through each star's slot and those of the stars that it has absorbed. */
    uint32_t *next_absorbed;
    tt_merger *merger;
    size_t merger_count;
    float contact_reach; /* beyond which no two stars are about to touch */
} tt_slots;

/* For stars whose numbers are below `star_limit`. Free them even after a failure. */
bool tt_slots_create(tt_slots *slots, size_t most_stars, size_t star_limit, tt_error *err);
void tt_slots_free(tt_slots *slots);

/* Every particle becomes active, and awaits its first forces. The tuning and the plan are set. */
bool tt_slots_load(tt_slots *slots, const tt_system *system, tt_team *team, tt_error *err);

/* Subsystems must be at the present. `system` is replaced only if this works. */
bool tt_slots_store(tt_slots *slots, tt_system *system, tt_error *err);

/* Frees what loading took, whatever came of that. */
void tt_slots_unload(tt_slots *slots);

/* Puts a new particle at a place in the scheduler. */
bool tt_slots_place(tt_slots *slots, size_t place, const tt_system_particle *particle,
                    tt_error *err);

/* Takes a particle out, and adds its tallies to the outcome. Its subsystem goes to `room`. */
tt_system_particle tt_slots_take(tt_slots *slots, uint32_t slot, tt_subsystem *room);

tt_star_list tt_slots_stars(const tt_slots *slots, uint32_t slot);

/* Ends the interval as stalled, unless it has ended. */
void tt_slots_stall(tt_slots *slots, uint32_t slot);

#endif

/* The particles of the Hermite scheme, and what both kinds of step work on.
 *
 * Every star has a slot, and is a source of force there. A particle is a star, or the centre of
 * mass of several. It lives in the slot of one of them, and all of them are sources at its place,
 * so that no neighbour list changes when particles join or part. */
#ifndef TT_HERMITE_PARTICLES_H
#define TT_HERMITE_PARTICLES_H

#include "base/team.h"
#include "force/sums.h"
#include "hermite/clock.h"
#include "hermite/scheduler.h"

/* nbody/tuning.c gives the values, and the reasons for them. */
typedef struct {
    float irregular_eta, approach, deep_encounter, deep_power, first_step;
    float regular_eta, regular_growth, regular_change, short_step, far_too_short,
        first_regular_step[2];
    float most_growth2, foresight, rounding, uncancelled;
    float multipole_tolerance, snap_eta, crossing, others_speed2;
    double least_first_span, jolt, gentle, tide_tolerance, runaway_step;
    double neighbours, list_room[2], sphere_gain, sphere_growth, first_sphere, largest_sphere;
    double heavy, reach;
    int lowest_level;
} tt_hermite_tuning;

/* Kicked stars on their way out. Zeroed, there are none. */
typedef struct {
    double time;  /* in which their pull on the cluster changes */
    double faint; /* once that time is longer than this, the pull matters less and less */
} tt_runaways;

/* What an irregular step touches: three cache lines. The fourth of each vector is 0. */
typedef struct {
    _Alignas(64) double x[4];
    double v[4];
    float a_irregular[4], jerk_irregular[4];
    float a_regular[4], jerk_regular[4]; /* with the tide, as they were at regular_tick */
    float snap[4];                       /* of the irregular force, for better prediction */
    int64_t regular_tick, next_tick;
    float natural_step; /* the irregular one, before it is cut to a power of two */
    float longest_step; /* the caller's limit on that */
    float radius;       /* of the neighbour sphere */
    float strongest;    /* the largest m / r^3 of a neighbour, at the last step */
    uint32_t dominant;  /* that neighbour's slot */
    uint16_t neighbour_count;
    bool is_composite;
    bool has_correction;
} tt_particle;

/* The rest of a particle. */
typedef struct {
    double x[3], v[3], a_tide[3], jerk_tide[3]; /* at the last regular step */
    double work, torque[3];                     /* the tide's, over time and per unit mass */
    double mass;
    float natural_step;                        /* the regular one */
    float a_correction[4], jerk_correction[4]; /* what the next irregular force must have added */
} tt_particle_cold;

typedef struct {
    const tt_hermite_tuning *tuning;
    tt_clock clock;
    tt_scheduler scheduler;
    size_t slot_count, list_capacity;
    double mean_mass, speed2; /* of the cluster's stars */

    /* By slot. One more source, with no mass, pads the lists. */
    tt_source *source;
    tt_particle *hot;
    tt_particle_cold *cold;
    uint32_t *owner;      /* the slot of the star's particle */
    uint32_t *next_mate;  /* a ring through the slots of one particle */
    uint32_t *neighbours; /* a list for each */

    tt_source *staged; /* by place in the scheduler: what sources become after this block */
} tt_particles;

/* All but the lists, which last for one interval. Free them even after a failure. */
bool tt_particles_create(tt_particles *particles, size_t most_stars, tt_error *err);
void tt_particles_free(tt_particles *particles);
size_t tt_list_capacity(const tt_hermite_tuning *tuning);

/* What a particle starts from. A natural step of 0 is unknown. */
typedef struct {
    double x[3], v[3], irregular_step, regular_step, radius;
} tt_particle_state;

/* Makes a particle of these stars, at a place in the scheduler. It awaits its first forces. */
void tt_particles_place(tt_particles *particles, size_t place, const tt_particle_state *state,
                        const uint32_t *slots, const double *masses, int count);

/* The slot of a star that has merged with `host`'s stays a source, with its part of the mass. */
void tt_particles_carry(tt_particles *particles, uint32_t host, uint32_t slot);
tt_particle_state tt_particles_state(const tt_particles *particles, uint32_t slot);

/* Lets the others see the staged sources of the first `count` entries. */
void tt_particles_publish(tt_particles *particles, size_t count, tt_team *team);

static inline uint32_t *tt_particles_list(const tt_particles *particles, uint32_t slot)
{
    return particles->neighbours + slot * particles->list_capacity;
}

static inline bool tt_particles_is_active(const tt_particles *particles, uint32_t slot)
{
    return particles->hot[slot].next_tick == particles->clock.tick;
}

/* Where a slot's star is now. */
static inline void tt_particles_predict(const tt_particles *particles, uint32_t slot, double x[3],
                                        double v[3])
{
    const tt_source *source = &particles->source[slot];
    tt_source_predict(source, particles->clock.elapsed[tt_source_stamp(source)], x, v);
}

#endif

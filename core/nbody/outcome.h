/* What the integrator is asked to do in one interval, and what it reports. */
#ifndef TT_NBODY_OUTCOME_H
#define TT_NBODY_OUTCOME_H

#include "hermite/particles.h"
#include "subsystem/move.h"

typedef struct {
    double span; /* best about one dynamical time; for a few stars, any */
    double eta;
    bool is_secular;   /* as in tt_accuracy */
    bool stars_evolve; /* after it, so that the phases of wide orbits matter */
    tt_fields fields;
    tt_runaways runaways;
    const double *radius; /* by star number, for stars that merge as they touch; or NULL */

    /* If not NULL, called by the leading thread many times a second, with the time since the start.
     * Returning false interrupts the interval. */
    bool (*proceed)(void *context, double time);
    void *context;
} tt_plan;

typedef enum { TT_ARRIVED, TT_INTERRUPTED, TT_STALLED } tt_ending;

typedef struct {
    size_t count;
    uint32_t star[TT_MOST_MEMBERS];
} tt_star_list;

typedef struct {
    uint64_t blocks, irregular_steps, regular_steps, neighbour_pairs, formed, parted;
} tt_counts;

typedef struct {
    tt_ending ending;
    double reached; /* time since the start */
    tt_counts counts;
    tt_tally tally; /* the subsystems'; and the tide's work and torque on all, about the origin */

    tt_star_list suspects;          /* that stalled, or else were in the most violent encounter */
    tt_star_list dilated, doubtful; /* a hierarchy that the tally counts as such */
} tt_outcome;

#endif

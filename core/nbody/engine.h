/* The integrator's working state, shared by its parts:
 *
 *   integrator.c    an interval, block by block
 *   bodies.c        bodies into slots and out again
 *   schedule.c      who is due next
 *   near_kernel.c   one body's neighbour step
 *   far_kernel.c    one body's distant step
 *   distant.c       requests to the force back end
 *   perturbers.c    groups among their neighbours
 *   survey_kernel.c a group's perturbers and their paths
 *   encounters.c    when groups form and part
 *
 * Every star has a slot and is a source there. A body lives in the slot of one of its stars, and
 * all its stars are sources at its centre of mass, so that no list changes when a group does. */
#ifndef TT_NBODY_ENGINE_H
#define TT_NBODY_ENGINE_H

#include "force/source.h"
#include "force/sums.h"
#include "group/motion.h"
#include "nbody/integrator.h"

enum { TT_MOST_PERTURBERS = TT_MOST_NEIGHBOURS, TT_MOST_VISITS = 256 };
enum { TT_LEVELS = TT_TOP_LEVEL + 1 };

/* Keeps a neighbour sphere clear of the padding source. */
#define TT_LARGEST_RADIUS 1e9

/* No group forms that is wider than this part of its neighbour sphere's radius. */
#define TT_WIDEST 0.1F

typedef struct tt_knot tt_knot;

/* What a neighbour step touches: three cache lines. The fourth of each vector is 0. */
typedef struct {
    _Alignas(64) double x[4];
    double v[4];
    float a_near[4], jerk_near[4];
    float a_far[4], jerk_far[4]; /* with the tide, as they were at far_tick */
    float snap[4];               /* of the neighbours' force, for better prediction */
    int64_t far_tick;
    int64_t due;
    tt_knot *knot; /* or NULL */
    float near_wish, radius;
    uint32_t partner; /* the slot of its strongest neighbour, when flagged */
    uint16_t neighbour_count;
    bool is_rippled; /* its ledger holds a force from or on a group */
} tt_mover;

/* The rest of a body. */
typedef struct {
    double x[3], v[3], a_tide[3], jerk_tide[3]; /* at the last distant step */
    double a_ripple[4], jerk_ripple[4];
    double mass, work;
    float far_wish;
} tt_ledger;

/* A group in the cluster. Asleep, it is an unperturbed binary, whose own time may lag. */
struct tt_knot {
    tt_group group;
    tt_progress progress;
    int64_t tick, next_tick; /* its own time; when it or a perturber is next due */
    double threshold;        /* the least m / r^3 that perturbs it */
    float slight;            /* a perturber with less m / r^4 counts only by its tidal tensor */
    double longest_step;
    double inertia; /* for other groups to read while this one moves */
    uint32_t slot, perturber_count;
    uint32_t coupled_count; /* the first perturbers, which feel its structure in return */
    bool is_awake, feels_tide, has_failed, should_part;
    uint32_t perturbers[TT_MOST_PERTURBERS]; /* padded like a neighbour list */
};

/* A body's place in the schedule. Its step is 2^level ticks, and it takes a distant step at each
 * multiple of 2^far_level. */
typedef struct {
    uint32_t slot;
    uint8_t level, far_level;
    bool is_flagged; /* for encounters.c to look at */
} tt_entry;

/* Sorted by level, so that those due at any tick come first. */
typedef struct {
    tt_entry *entry, *spare;
    size_t count, due_count;
    size_t up_to[TT_LEVELS]; /* how many have that level or less; kept from the lowest in use */
} tt_schedule;

/* A worker's own space. */
typedef struct {
    tt_perturbers batches[TT_MOST_PERTURBERS / TT_BATCH];
    uint32_t close[TT_MOST_PERTURBERS];
    uint32_t *marks, last_mark; /* by slot, for comparing lists; each use has a mark of its own */
    uint64_t near_pairs;
} tt_scratch;

typedef struct {
    tt_knot *knot;
    tt_ripples ripples[TT_MOST_PERTURBERS / TT_BATCH];
} tt_visit;

typedef struct tt_near_steps tt_near_steps;
typedef struct tt_far_steps tt_far_steps;
typedef struct tt_survey tt_survey;

struct tt_integrator {
    tt_force *force;
    tt_team *team;
    const tt_near_steps *near;
    const tt_far_steps *far;
    const tt_survey *survey;
    const tt_motion *motion;
    size_t capacity; /* of a neighbour list */

    /* By slot. One more source, with no mass, pads the lists. */
    tt_source *sources;
    tt_mover *movers;
    tt_ledger *ledgers;
    uint32_t *lists, *owner, *star;
    double *star_mass;
    uint32_t *slot_of; /* by star number */
    size_t slot_of_capacity;
    tt_scratch *scratch;

    const tt_plan *plan;
    size_t star_count;
    double tick_length, tick_rate, mean_mass, speed2, neighbour_target;
    double negligible;   /* an energy that may be left out */
    float least_joining; /* the M / r^3 below which two single stars stay apart */
    float near_eta;
    float per_deep;    /* one over the energy at which an encounter takes finer steps */
    float approach;    /* the part of its distance that a neighbour may close in one step */
    double strictness; /* (eta / default)^2, which thresholds follow */
    bool is_whole;     /* one group holds every star */

    tt_schedule schedule;
    tt_source *staged; /* by place in the schedule: what sources become after this block */
    int64_t tick, smooth_until;
    int smooth_level;
    double window_strength, tide_strength; /* until smooth_until; and in the window before too */
    float elapsed[TT_STAMPS];

    tt_force_request request;
    tt_sink *sinks;
    uint32_t *sink_places, *far_places;
    uint32_t *changed;
    bool *is_changed, all_changed;
    size_t changed_count;

    tt_knot **awake;
    tt_visit *visits;
    size_t awake_count;

    double retired_work, worst_violence;
    tt_outcome outcome;
};

/* Each takes sinks of the finished request, and passes over those that overflowed. */
struct tt_far_steps {
    tt_task *step, *first_step;
};

struct tt_near_steps {
    /* Each takes places in the schedule, and stages the bodies' sources. */
    tt_task *step, *first_step;
};

struct tt_survey {
    /* Lists the neighbours whose m / r^3 is above `low` but not `high`, and counts them. */
    uint32_t (*find)(const tt_integrator *engine, uint32_t slot, float low, float high,
                     uint32_t *found);

    /* Sets all that `around` says of the perturbers, for a move from the group's time to now. */
    void (*trace)(const tt_integrator *engine, const tt_knot *knot, tt_scratch *scratch,
                  tt_surroundings *around);
};

TT_ISA_DECLARE(tt_survey, tt_survey);
TT_ISA_DECLARE(tt_near_steps, tt_near_steps);
TT_ISA_DECLARE(tt_far_steps, tt_far_steps);

static inline double tt_engine_time(const tt_integrator *engine, int64_t ticks)
{
    return (double)ticks * engine->tick_length;
}

static inline double tt_engine_now(const tt_integrator *engine)
{
    return tt_engine_time(engine, engine->tick - TT_FIRST_TICK);
}

/* The level of the longest block step within this time; 0 if there is none, or for NaN. */
static inline int tt_engine_level(const tt_integrator *engine, double time)
{
    const double ticks = time * engine->tick_rate;
    if (!(ticks >= 1))
        return 0;
    return ticks < (double)TT_FIRST_TICK ? 63 - __builtin_clzll((uint64_t)(int64_t)ticks)
                                         : TT_TOP_LEVEL;
}

static inline uint32_t *tt_engine_list(const tt_integrator *engine, uint32_t slot)
{
    return engine->lists + slot * engine->capacity;
}

static inline void tt_engine_pad(const tt_integrator *engine, uint32_t *list, size_t count)
{
    for (; count % TT_TILE; count++)
        list[count] = (uint32_t)engine->star_count;
}

/* A group feels no star beyond its sphere, which limits the square of its width to this. */
static inline double tt_engine_width2(const tt_integrator *engine, double reduced_mass,
                                      double sphere)
{
    return engine->negligible * (sphere * sphere * sphere) / (reduced_mass * engine->mean_mass);
}

/* Where a slot's body is now. */
static inline void tt_engine_locate(const tt_integrator *engine, uint32_t slot, double x[3],
                                    double v[3])
{
    const tt_source *source = &engine->sources[slot];
    tt_source_predict(source, engine->elapsed[tt_source_stamp(source)], x, v);
}

/* bodies.c */
bool tt_engine_load(tt_integrator *engine, const tt_system *system, tt_error *err);
bool tt_engine_store(tt_integrator *engine, tt_system *system, tt_error *err);
/* Puts a body at a place in the schedule, due now and waiting to be launched. */
bool tt_engine_place(tt_integrator *engine, size_t place, const tt_body *body, tt_error *err);
/* Frees the slot's group, if it has one, and keeps its tallies. */
void tt_engine_retire(tt_integrator *engine, uint32_t slot);
void tt_engine_suspect(tt_integrator *engine, uint32_t slot);
/* Ends the interval as stalled, unless it has ended. */
void tt_engine_stall(tt_integrator *engine, uint32_t slot);

/* integrator.c */
/* Makes the first `count` entries' bodies as good as new: lists, forces and steps. */
bool tt_engine_launch(tt_integrator *engine, size_t count, tt_error *err);

/* schedule.c */
/* Puts the due entries, which have stepped, back in order. No level is above `level`. */
void tt_schedule_sort(tt_schedule *schedule, int level);
/* Returns the next tick at which any is due. */
int64_t tt_schedule_advance(tt_schedule *schedule, int64_t tick);
/* Among the due entries. */
void tt_schedule_insert(tt_schedule *schedule, size_t place, tt_entry entry);
void tt_schedule_remove(tt_schedule *schedule, size_t place);

/* distant.c. Each handles the first `count` of far_places. */
bool tt_distant_start(tt_integrator *engine, size_t count, tt_error *err);
bool tt_distant_finish(tt_integrator *engine, size_t count, tt_task *step, tt_error *err);
/* For the first `count` entries. */
void tt_distant_note_changes(tt_integrator *engine, size_t count);

/* perturbers.c */
/* Brings to the present each group that is due or has a due perturber, and gives those bodies the
 * forces that point masses leave out. */
void tt_perturbers_visit(tt_integrator *engine);
void tt_perturbers_reschedule(tt_integrator *engine);
/* Brings a sleeping group to the present. */
void tt_perturbers_catch_up(const tt_integrator *engine, tt_knot *knot);
void tt_perturbers_wake(tt_integrator *engine, tt_knot *knot);
/* Wakes it and finds its perturbers. */
void tt_perturbers_rouse(tt_integrator *engine, tt_knot *knot);
void tt_perturbers_forget(tt_integrator *engine, const tt_knot *knot);

/* encounters.c */
double tt_encounter_least_joining(const tt_integrator *engine);
/* Whether a body that has just stepped should join the one that has a star in `partner`. */
bool tt_encounter_is_close(const tt_integrator *engine, uint32_t slot, uint32_t partner);
/* Sets a group's should_part and longest_step. */
void tt_encounter_review(const tt_integrator *engine, tt_knot *knot);
/* Acts on the flagged entries. */
bool tt_encounters_settle(tt_integrator *engine, tt_error *err);

#endif

#include <math.h>
#include <stdlib.h>

#include "nbody/engine.h"

/* Each is a microsecond or two of work. */
enum { NEAR_STEPS_PER_TASK = 8, SOURCES_PER_TASK = 64 };

enum { BLOCKS_BETWEEN_CALLS = 32 };

/* Positions cannot tell apart what a step of fewer ticks than this would have to. */
enum { LOWEST_LEVEL = 4 };

/* The rest hold at the default eta. With their better predictor, neighbour steps err no more than
 * distant ones at this many times their eta. */
#define NEAR_ETA 1.5

/* Aarseth's criterion looks backward, and can leap into a fly-by. So no neighbour may close more
 * than this part of its distance in a step. */
#define APPROACH 0.3

/* An encounter is deep if its energy is above this many times a star's m v^2. */
#define DEEP 0.06

/* A term of the energy that may be left out. The cluster's own is about 1/4. */
#define NEGLIGIBLE 1e-8

/* For each bunch of distant stars. Much more, and the energy would wander. */
#define BUNCH_TOLERANCE 2e-6

/* With no more stars than this, hardly a bunch is far enough away. */
enum { LEAST_TO_BUNCH = 12000 };

/* Balances neighbour steps against distant ones, and ends just short of a whole vector. */
static double neighbour_target(size_t star_count)
{
    const double rows = round(0.2 * cbrt((double)star_count));
    return TT_TILE * fmin(fmax(rows, 2), 8) - 6;
}

static size_t list_room(size_t star_count)
{
    const double room = TT_TILE * ceil((1.4 * neighbour_target(star_count) + 32) / TT_TILE);
    return (size_t)fmin(room, TT_MOST_NEIGHBOURS);
}

static bool allocate_arrays(tt_integrator *engine, size_t stars, tt_error *err)
{
    const size_t sinks = stars < TT_MOST_SINKS ? stars : TT_MOST_SINKS;
    const size_t workers = (size_t)tt_team_size(engine->team);
    tt_force_request *request = &engine->request;
#define HAVE(array, count) ((array) = tt_allocate(count, sizeof *(array), err))
    bool worked = HAVE(engine->sources, stars + 1) && HAVE(engine->movers, stars) &&
                  HAVE(engine->ledgers, stars) && HAVE(engine->owner, stars) &&
                  HAVE(engine->star, stars) && HAVE(engine->star_mass, stars) &&
                  HAVE(engine->scratch, workers) && HAVE(engine->schedule.entry, stars) &&
                  HAVE(engine->schedule.spare, stars) && HAVE(engine->staged, stars) &&
                  HAVE(engine->sinks, sinks) && HAVE(engine->sink_places, sinks) &&
                  HAVE(engine->far_places, stars) && HAVE(engine->changed, stars) &&
                  HAVE(engine->is_changed, stars) && HAVE(engine->visits, TT_MOST_VISITS) &&
                  HAVE(request->results, sinks) && HAVE(request->lists, sinks * engine->capacity) &&
                  (engine->awake = tt_allocate(stars, sizeof(tt_knot *), err));
    for (size_t k = 0; worked && k < workers; k++)
        worked = HAVE(engine->scratch[k].marks, stars + 1);
#undef HAVE
    request->sources = engine->sources;
    request->elapsed = engine->elapsed;
    request->sinks = engine->sinks;
    request->capacity = engine->capacity;
    return worked;
}

tt_integrator *tt_integrator_create(size_t most_stars, tt_force *force, tt_isa isa, tt_team *team,
                                    tt_error *err)
{
    static const tt_near_steps *const near[TT_ISA_COUNT] = {TT_ISA_TABLE(tt_near_steps)};
    static const tt_far_steps *const far[TT_ISA_COUNT] = {TT_ISA_TABLE(tt_far_steps)};
    static const tt_survey *const surveys[TT_ISA_COUNT] = {TT_ISA_TABLE(tt_survey)};
    static const tt_motion *const motions[TT_ISA_COUNT] = {TT_ISA_TABLE(tt_motion)};
    tt_integrator *engine = tt_allocate(1, sizeof *engine, err);
    if (!engine)
        return NULL;
    *engine = (tt_integrator){.force = force,
                              .team = team,
                              .near = near[isa],
                              .far = far[isa],
                              .survey = surveys[isa],
                              .motion = motions[isa]};
    engine->capacity = list_room(most_stars);
    if (allocate_arrays(engine, most_stars, err))
        return engine;
    tt_integrator_free(engine);
    return NULL;
}

void tt_integrator_free(tt_integrator *engine)
{
    if (!engine)
        return;
    for (int k = 0; engine->scratch && k < tt_team_size(engine->team); k++)
        free(engine->scratch[k].marks);
    void *const arrays[] = {engine->sources,        engine->movers,       engine->ledgers,
                            engine->owner,          engine->star,         engine->star_mass,
                            engine->slot_of,        engine->scratch,      engine->schedule.entry,
                            engine->schedule.spare, engine->staged,       engine->sinks,
                            engine->sink_places,    engine->far_places,   engine->changed,
                            engine->is_changed,     engine->visits,       engine->request.results,
                            engine->request.lists,  (void *)engine->awake};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    free(engine);
}

static void set_elapsed(tt_integrator *engine, int lowest_level)
{
    for (int stamp = lowest_level; stamp <= TT_TOP_LEVEL + 1; stamp++)
        engine->elapsed[stamp] = (float)tt_engine_time(engine, tt_stamp_age(stamp, engine->tick));
}

static void publish_sources(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_integrator *engine = context;
    for (size_t place = first; place < last; place++) {
        const uint32_t slot = engine->schedule.entry[place].slot;
        const tt_knot *knot = engine->movers[slot].knot;
        engine->sources[slot] = engine->staged[place];
        for (int i = 0; knot && i < knot->group.count; i++) {
            const uint32_t member = engine->slot_of[knot->group.star[i]];
            engine->sources[member] = engine->staged[place];
            engine->sources[member].mass = (float)engine->star_mass[member];
        }
    }
}

static void publish(tt_integrator *engine, size_t count)
{
    tt_team_share(engine->team, count, SOURCES_PER_TASK, publish_sources, engine);
    tt_distant_note_changes(engine, count);
}

bool tt_engine_launch(tt_integrator *engine, size_t count, tt_error *err)
{
    for (uint32_t k = 0; k < count; k++)
        engine->far_places[k] = k;
    tt_distant_note_changes(engine, count);
    if (!tt_distant_start(engine, count, err) ||
        !tt_distant_finish(engine, count, engine->far->first_step, err))
        return false;
    tt_perturbers_reschedule(engine);
    tt_perturbers_visit(engine);
    tt_team_share(engine->team, count, NEAR_STEPS_PER_TASK, engine->near->first_step, engine);
    publish(engine, count);
    return true;
}

static void end_block(tt_integrator *engine)
{
    const int level = tt_tick_level(engine->tick);
    tt_perturbers_reschedule(engine);
    tt_schedule_sort(&engine->schedule, level < TT_TOP_LEVEL ? level : TT_TOP_LEVEL);
    const tt_entry *quickest = engine->schedule.entry;
    if (quickest->level < LOWEST_LEVEL && engine->outcome.ending == TT_ARRIVED) {
        tt_engine_stall(engine, quickest->slot);
        if (engine->outcome.suspect_count == 1 && engine->schedule.count > 1 &&
            quickest[1].level <= 2 * LOWEST_LEVEL)
            engine->outcome.suspects[engine->outcome.suspect_count++] =
                engine->star[quickest[1].slot];
    }
}

static bool take_block(tt_integrator *engine, tt_error *err)
{
    tt_schedule *schedule = &engine->schedule;
    engine->tick = tt_schedule_advance(schedule, engine->tick);
    set_elapsed(engine, schedule->entry[0].level);
    const int level = tt_tick_level(engine->tick);
    const size_t count = schedule->due_count;
    size_t far_count = 0;
    for (uint32_t k = 0; k < count; k++) {
        engine->far_places[far_count] = k;
        far_count += schedule->entry[k].far_level <= level;
    }
    engine->outcome.blocks++;
    engine->outcome.near_steps += count;

    if (far_count && !tt_distant_start(engine, far_count, err))
        return false;
    tt_perturbers_visit(engine);
    tt_team_share(engine->team, count, NEAR_STEPS_PER_TASK, engine->near->step, engine);
    if (far_count && !tt_distant_finish(engine, far_count, engine->far->step, err))
        return false;
    publish(engine, count);
    if (engine->tick < 2 * TT_FIRST_TICK && !tt_encounters_settle(engine, err))
        return false;
    end_block(engine);
    return true;
}

static bool run_blocks(tt_integrator *engine, tt_error *err)
{
    const tt_plan *plan = engine->plan;
    tt_outcome *outcome = &engine->outcome;
    set_elapsed(engine, 0);
    if (!tt_engine_launch(engine, engine->schedule.count, err))
        return false;
    end_block(engine);
    while (engine->tick < 2 * TT_FIRST_TICK && outcome->ending == TT_ARRIVED) {
        if (!take_block(engine, err))
            return false;
        if (outcome->blocks % BLOCKS_BETWEEN_CALLS == 0 && plan->proceed &&
            !plan->proceed(plan->context, tt_engine_now(engine) / plan->span))
            outcome->ending = TT_INTERRUPTED;
    }
    return true;
}

static void set_accuracy(tt_integrator *engine, const tt_plan *plan)
{
    const double fineness = plan->eta / TT_DEFAULT_ETA;
    engine->strictness = fineness * fineness;
    engine->negligible = NEGLIGIBLE * engine->strictness;
    engine->least_joining = (float)tt_encounter_least_joining(engine);
    engine->near_eta = (float)(NEAR_ETA * plan->eta);
    engine->approach = (float)(APPROACH * sqrt(fineness));
    engine->per_deep = (float)(1 / (DEEP * engine->mean_mass * engine->speed2));
    engine->request.tolerance = plan->is_direct || engine->star_count <= LEAST_TO_BUNCH
                                    ? 0
                                    : (float)(BUNCH_TOLERANCE * fmin(engine->strictness, 1));
}

static void begin_interval(tt_integrator *engine, const tt_system *system, const tt_plan *plan)
{
    double mass = 0;
    for (size_t k = 0; k < system->body_count; k++)
        mass += system->body[k].mass;
    engine->plan = plan;
    engine->star_count = system->star_count;
    engine->request.capacity = engine->capacity = list_room(system->star_count);
    engine->neighbour_target = neighbour_target(system->star_count);
    engine->mean_mass = mass / (double)system->star_count;
    engine->speed2 = system->speed2;
    set_accuracy(engine, plan);
    engine->tick_length = plan->span / (double)TT_FIRST_TICK;
    engine->tick_rate = (double)TT_FIRST_TICK / plan->span;
    engine->tick = engine->smooth_until = TT_FIRST_TICK;
    engine->smooth_level = TT_TOP_LEVEL;
    engine->window_strength = engine->tide_strength = 0;
    engine->retired_work = engine->worst_violence = 0;
    engine->awake_count = 0;
    engine->all_changed = true;
    engine->outcome = (tt_outcome){.ending = TT_ARRIVED};
}

bool tt_integrator_advance(tt_integrator *engine, const tt_system *from, const tt_plan *plan,
                           tt_system *to, tt_outcome *outcome, tt_error *err)
{
    tt_system whole = {0};
    engine->is_whole = from->star_count <= TT_FEW_STARS && (!plan->tide || plan->tide->is_linear);
    if (engine->is_whole && !(tt_system_copy(&whole, from, err) && tt_system_unite(&whole, err))) {
        tt_system_free(&whole);
        return false;
    }
    begin_interval(engine, from, plan);
    /* The lists are half of a run's memory, which a census can use between intervals. */
    engine->lists = tt_allocate(engine->star_count * engine->capacity, sizeof *engine->lists, err);
    const bool worked = engine->lists &&
                        tt_engine_load(engine, engine->is_whole ? &whole : from, err) &&
                        run_blocks(engine, err) &&
                        (engine->outcome.ending != TT_ARRIVED || tt_engine_store(engine, to, err));
    free(engine->lists);
    tt_system_free(&whole);
    for (uint32_t slot = 0; slot < engine->star_count; slot++)
        tt_engine_retire(engine, slot);
    for (int k = 0; k < tt_team_size(engine->team); k++) {
        engine->outcome.near_pairs += engine->scratch[k].near_pairs;
        engine->scratch[k].near_pairs = 0;
    }
    engine->outcome.reached = tt_engine_now(engine);
    engine->outcome.work = engine->retired_work;
    *outcome = engine->outcome;
    return worked;
}

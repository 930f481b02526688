/* Groups among their neighbours.
 *
 * The Hermite steps see a group as a point. What its structure adds is one more term of the energy
 * for each perturber: the group integrates its side of that, and hands the forces on the perturber
 * and on its own centre of mass to their steps. So it keeps in step with those perturbers, whose
 * predicted paths are then good for the whole of each of its moves. Where the term is negligible,
 * a perturber may still turn the group's orbit, but is not coupled in this way. */
#include <float.h>
#include <math.h>

#include "base/vec3.h"
#include "nbody/engine.h"

/* The relative perturbations of a group's orbit at which a star counts, and is always coupled. */
#define LEAST_PERTURBATION 1e-6
#define STRONG_PERTURBATION 1e-3

/* A perturber counts only by its tidal tensor, where the rest of its pull is a relative
 * perturbation below this, and is negligible to the energy. */
#define LEAST_OCTUPOLE 1e-5

/* A step's tolerance: in a cluster, and for a group that is the whole system. */
#define TOLERANCE 1e-8
#define WHOLE_TOLERANCE 1e-12

/* The relative perturbation that slow-down aims at, as in PeTar. */
#define AMPLIFIED 1e-4

/* A hierarchy may turn this often, per star of the cluster, in a unit of time: at that rate it
 * costs a few times what the cluster does. */
#define TURNS_PER_STAR 10

/* Sets the knot's thresholds, and returns the least m / r^3 of a coupled perturber. */
static double set_thresholds(const tt_integrator *engine, tt_knot *knot)
{
    const tt_link *root = tt_group_root(&knot->group);
    const tt_elements orbit = tt_link_elements(root);
    const double size =
        knot->group.count == 2 && orbit.energy < 0 ? orbit.apocentre : 1.5 * orbit.distance;
    const double own = engine->strictness * tt_link_mass(root) / (2 * size * size * size);
    const double harmless = engine->negligible / (tt_link_reduced_mass(root) * size * size);
    const double coupled = fmin(STRONG_PERTURBATION * own, harmless);
    knot->threshold = engine->is_whole ? 0 : fmin(LEAST_PERTURBATION * own, coupled);
    knot->slight = (float)fmin(fmin(LEAST_OCTUPOLE * own, harmless) / size, FLT_MAX);
    return coupled;
}

static bool keep_going(void *context, double time)
{
    tt_integrator *engine = context;
    if (!engine->plan->proceed(engine->plan->context, time / engine->plan->span))
        engine->outcome.ending = TT_INTERRUPTED;
    return engine->outcome.ending == TT_ARRIVED;
}

static tt_surroundings solitude(const tt_integrator *engine)
{
    const double strictness = fmin(engine->strictness, 1);
    return (tt_surroundings){
        .time = tt_engine_now(engine),
        .tolerance = strictness * (engine->is_whole ? WHOLE_TOLERANCE : TOLERANCE),
        .amplified = sqrt(strictness) * AMPLIFIED,
        .shortest_period =
            engine->is_whole ? 0 : 1 / (TURNS_PER_STAR * (double)engine->star_count)};
}

static tt_surroundings survey(tt_integrator *engine, const tt_knot *knot, tt_scratch *scratch)
{
    tt_surroundings around = solitude(engine);
    engine->survey->trace(engine, knot, scratch, &around);
    if (knot->feels_tide || (engine->is_whole && engine->tide_strength > 0)) {
        double v[3];
        tt_engine_locate(engine, knot->slot, around.centre, v);
        around.tide = engine->plan->tide;
        around.strength += engine->tide_strength;
    }
    if (engine->is_whole && engine->plan->proceed) {
        around.proceed = keep_going;
        around.context = engine;
    }
    return around;
}

static void advance(const tt_integrator *engine, tt_knot *knot, const tt_surroundings *around)
{
    const double span = tt_engine_time(engine, engine->tick - knot->tick);
    knot->has_failed |=
        !tt_group_advance(&knot->group, engine->motion, around, span, &knot->progress);
    knot->tick = engine->tick;
}

void tt_perturbers_catch_up(const tt_integrator *engine, tt_knot *knot)
{
    const tt_surroundings around = solitude(engine);
    if (knot->tick < engine->tick)
        advance(engine, knot, &around);
}

/* Returns whether they have changed. */
static bool choose_perturbers(const tt_integrator *engine, tt_knot *knot)
{
    uint32_t found[TT_MOST_PERTURBERS];
    const double coupled = set_thresholds(engine, knot);
    knot->feels_tide = engine->tide_strength > knot->threshold;
    const float high = (float)fmin(coupled, FLT_MAX), low = (float)fmin(knot->threshold, FLT_MAX);
    uint32_t count = engine->survey->find(engine, knot->slot, high, INFINITY, found);
    knot->coupled_count = count;
    if (low < high)
        count += engine->survey->find(engine, knot->slot, low, high, found + count);
    const bool same = count == knot->perturber_count &&
                      memcmp(found, knot->perturbers, count * sizeof *found) == 0;
    memcpy(knot->perturbers, found, count * sizeof *found);
    knot->perturber_count = count;
    tt_engine_pad(engine, knot->perturbers, count);
    return !same;
}

static void visit_groups(void *context, size_t first, size_t last, int worker)
{
    tt_integrator *engine = context;
    tt_scratch *scratch = &engine->scratch[worker];
    for (tt_visit *visit = engine->visits + first; visit < engine->visits + last; visit++) {
        tt_knot *knot = visit->knot;
        tt_surroundings around = survey(engine, knot, scratch);
        advance(engine, knot, &around);
        if (engine->movers[knot->slot].due == engine->tick) {
            if (choose_perturbers(engine, knot)) {
                around = survey(engine, knot, scratch);
                tt_group_choose_pace(&knot->group, &around, &knot->progress.pace);
            }
            tt_encounter_review(engine, knot);
        }
        around.count = knot->coupled_count;
        if (!around.count)
            continue;
        double rate[TT_GROUP_MOST - 1], x[TT_GROUP_MOST][3], v[TT_GROUP_MOST][3];
        for (int k = 0; k < knot->group.count - 1; k++)
            rate[k] = knot->progress.pace.rate[k] / knot->progress.pace.dilation;
        tt_group_offsets(&knot->group, rate, x, v);
        engine->motion->ripples(&knot->group, x, v, &around, visit->ripples);
    }
}

static void add_ripple(tt_integrator *engine, uint32_t slot, double factor,
                       const tt_ripples *ripples, size_t lane)
{
    tt_ledger *ledger = &engine->ledgers[slot];
    const bool adds = engine->movers[slot].is_rippled;
    engine->movers[slot].is_rippled = true;
    for (int k = 0; k < 3; k++) {
        ledger->a_ripple[k] = (adds ? ledger->a_ripple[k] : 0) + factor * ripples->a[k][lane];
        ledger->jerk_ripple[k] =
            (adds ? ledger->jerk_ripple[k] : 0) + factor * ripples->jerk[k][lane];
    }
}

static void hand_out(tt_integrator *engine, const tt_visit *visit)
{
    tt_knot *knot = visit->knot;
    const tt_link *root = tt_group_root(&knot->group);
    knot->inertia = tt_link_reduced_mass(root) * tt_dot(root->r, root->r);
    const bool is_due = engine->movers[knot->slot].due == engine->tick;
    const double recoil = -1 / engine->ledgers[knot->slot].mass;
    for (size_t p = 0; p < knot->coupled_count; p++) {
        const uint32_t body = engine->owner[knot->perturbers[p]];
        const double mass = engine->star_mass[knot->perturbers[p]];
        const tt_ripples *ripples = &visit->ripples[p / TT_BATCH];
        if (engine->movers[body].due == engine->tick)
            add_ripple(engine, body, mass / engine->ledgers[body].mass, ripples, p % TT_BATCH);
        if (is_due)
            add_ripple(engine, knot->slot, mass * recoil, ripples, p % TT_BATCH);
    }
    if (knot->has_failed)
        tt_engine_stall(engine, knot->slot);
}

static void visit_listed(tt_integrator *engine, size_t count)
{
    tt_team_share(engine->team, count, 1, visit_groups, engine);
    for (size_t k = 0; k < count; k++)
        hand_out(engine, &engine->visits[k]);
}

void tt_perturbers_visit(tt_integrator *engine)
{
    size_t count = 0;
    for (size_t k = 0; k < engine->awake_count; k++) {
        if (engine->awake[k]->next_tick != engine->tick)
            continue;
        engine->visits[count++].knot = engine->awake[k];
        if (count == TT_MOST_VISITS) {
            visit_listed(engine, count);
            count = 0;
        }
    }
    if (count)
        visit_listed(engine, count);
}

static bool may_sleep(const tt_integrator *engine, const tt_knot *knot)
{
    return !engine->is_whole && knot->group.count == 2 && !knot->perturber_count &&
           !knot->feels_tide && !knot->should_part && isinf(knot->longest_step);
}

void tt_perturbers_reschedule(tt_integrator *engine)
{
    size_t kept = 0;
    for (size_t k = 0; k < engine->awake_count; k++) {
        tt_knot *knot = engine->awake[k];
        if (knot->tick == engine->tick) {
            knot->next_tick = engine->movers[knot->slot].due;
            for (size_t p = 0; p < knot->coupled_count; p++) {
                const int64_t due = engine->movers[engine->owner[knot->perturbers[p]]].due;
                knot->next_tick = due < knot->next_tick ? due : knot->next_tick;
            }
            knot->is_awake = knot->next_tick == engine->tick || !may_sleep(engine, knot);
        }
        if (knot->is_awake)
            engine->awake[kept++] = knot;
    }
    engine->awake_count = kept;
}

void tt_perturbers_wake(tt_integrator *engine, tt_knot *knot)
{
    tt_perturbers_catch_up(engine, knot);
    knot->is_awake = true;
    engine->awake[engine->awake_count++] = knot;
}

void tt_perturbers_rouse(tt_integrator *engine, tt_knot *knot)
{
    tt_perturbers_wake(engine, knot);
    choose_perturbers(engine, knot);
}

void tt_perturbers_forget(tt_integrator *engine, const tt_knot *knot)
{
    size_t kept = 0;
    for (size_t k = 0; k < engine->awake_count; k++)
        if (engine->awake[k] != knot)
            engine->awake[kept++] = engine->awake[k];
    engine->awake_count = kept;
}

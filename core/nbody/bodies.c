/* Bodies into the engine's slots and out again. */
#include <math.h>
#include <stdlib.h>

#include "base/kdtree.h"
#include "base/vec3.h"
#include "nbody/engine.h"

/* Neighbours that a first sphere is judged from. */
enum { SAMPLED = 8 };

void tt_engine_suspect(tt_integrator *engine, uint32_t slot)
{
    const tt_mover *body = &engine->movers[slot];
    tt_outcome *outcome = &engine->outcome;
    outcome->suspect_count = body->knot ? (size_t)body->knot->group.count : 1;
    for (size_t i = 0; i < outcome->suspect_count; i++)
        outcome->suspects[i] = body->knot ? body->knot->group.star[i] : engine->star[slot];
}

void tt_engine_stall(tt_integrator *engine, uint32_t slot)
{
    if (engine->outcome.ending != TT_ARRIVED)
        return;
    engine->outcome.ending = TT_STALLED;
    tt_engine_suspect(engine, slot);
}

void tt_engine_retire(tt_integrator *engine, uint32_t slot)
{
    tt_knot *knot = engine->movers[slot].knot;
    if (!knot)
        return;
    if (knot->has_failed)
        tt_engine_stall(engine, slot);
    engine->retired_work += knot->progress.tide_work;
    engine->outcome.group_steps += knot->progress.steps;
    engine->movers[slot].knot = NULL;
    free(knot);
}

static uint32_t star_of(const tt_body *body, int member)
{
    return body->group ? body->group->star[member] : body->star;
}

bool tt_engine_place(tt_integrator *engine, size_t place, const tt_body *body, tt_error *err)
{
    static const double none[3] = {0};
    const uint32_t slot = engine->slot_of[star_of(body, 0)];
    tt_mover *mover = &engine->movers[slot];
    *mover = (tt_mover){.due = engine->tick,
                        .near_wish = (float)body->near_step,
                        .radius = (float)fmin(body->radius, TT_LARGEST_RADIUS)};
    tt_copy(body->x, mover->x);
    tt_copy(body->v, mover->v);
    engine->ledgers[slot] = (tt_ledger){.mass = body->mass, .far_wish = (float)body->far_step};
    engine->schedule.entry[place] = (tt_entry){slot, TT_TOP_LEVEL, TT_TOP_LEVEL, false};
    for (int i = 0; i < (body->group ? body->group->count : 1); i++) {
        const uint32_t member = engine->slot_of[star_of(body, i)];
        engine->owner[member] = slot;
        engine->sources[member].mass = (float)engine->star_mass[member];
        tt_source_set(&engine->sources[member], body->x, body->v, none, none,
                      tt_tick_level(engine->tick));
    }
    if (!body->group)
        return true;
    mover->knot = tt_allocate(1, sizeof *mover->knot, err);
    if (!mover->knot)
        return false;
    mover->knot->group = *body->group;
    mover->knot->slot = slot;
    mover->knot->tick = engine->tick;
    tt_perturbers_wake(engine, mover->knot);
    return true;
}

static bool assign_slots(tt_integrator *engine, const tt_body *body, uint32_t *next, tt_error *err)
{
    for (int i = 0; i < (body->group ? body->group->count : 1); i++, ++*next) {
        const uint32_t star = star_of(body, i);
        if (!tt_reserve(&engine->slot_of, &engine->slot_of_capacity, (size_t)star + 1,
                        sizeof *engine->slot_of, err))
            return false;
        engine->slot_of[star] = *next;
        engine->star[*next] = star;
        engine->star_mass[*next] = body->group ? body->group->mass[i] : body->mass;
    }
    return true;
}

/* A sphere and a distant step for a body that has had neither. Both soon find their own sizes. */
static void guess_scales(const tt_integrator *engine, const tt_kdtree *tree, uint32_t index,
                         tt_body *body)
{
    uint32_t found[SAMPLED];
    double distance2[SAMPLED];
    const size_t count = tt_kdtree_nearest(tree, index, SAMPLED, found, distance2);
    body->radius = 1;
    if (count)
        body->radius = 0.8 * sqrt(distance2[count - 1]) * cbrt(engine->neighbour_target / SAMPLED);
    body->far_step = sqrt(engine->plan->eta) *
                     fmin(0.5 * body->radius / sqrt(engine->speed2), 0.2 * engine->plan->span);
}

/* A system holds steps as they would be at the default eta, so that a finer attempt at an interval
 * is finer from its first step. */
static double step_scale(const tt_integrator *engine)
{
    return sqrt(engine->plan->eta / TT_DEFAULT_ETA);
}

/* Slots follow a k-d tree, so that neighbours tend to be near each other in memory too. */
bool tt_engine_load(tt_integrator *engine, const tt_system *system, tt_error *err)
{
    tt_kdtree *tree =
        tt_kdtree_build(system->body->x, sizeof(tt_body), system->body_count, engine->team, err);
    bool worked = tree != NULL;
    uint32_t next = 0;
    for (size_t k = 0; worked && k < system->body_count; k++) {
        const uint32_t index = tt_kdtree_order(tree)[k];
        tt_body body = system->body[index];
        body.near_step *= step_scale(engine);
        body.far_step *= step_scale(engine);
        if (!(body.radius > 0))
            guess_scales(engine, tree, index, &body);
        worked = assign_slots(engine, &body, &next, err) && tt_engine_place(engine, k, &body, err);
    }
    tt_kdtree_free(tree);
    engine->schedule.count = engine->schedule.due_count = system->body_count;
    engine->sources[engine->star_count] = (tt_source){.x = {TT_NOWHERE}};
    return worked;
}

static void wake_sleepers(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_integrator *engine = context;
    for (size_t slot = first; slot < last; slot++)
        if (engine->movers[slot].knot)
            tt_perturbers_catch_up(engine, engine->movers[slot].knot);
}

bool tt_engine_store(tt_integrator *engine, tt_system *system, tt_error *err)
{
    tt_team_share(engine->team, engine->star_count, 64, wake_sleepers, engine);
    for (uint32_t slot = 0; slot < engine->star_count; slot++)
        if (engine->movers[slot].knot && engine->movers[slot].knot->has_failed) {
            tt_engine_stall(engine, slot);
            return true;
        }
    tt_system now = {.body = tt_allocate(engine->schedule.count, sizeof(tt_body), err),
                     .star_count = engine->star_count,
                     .speed2 = engine->speed2};
    if (!now.body)
        return false;
    for (uint32_t slot = 0; slot < engine->star_count; slot++) {
        const tt_mover *mover = &engine->movers[slot];
        if (engine->owner[slot] != slot)
            continue;
        tt_body body = {.mass = engine->ledgers[slot].mass,
                        .near_step = mover->near_wish / step_scale(engine),
                        .far_step = engine->ledgers[slot].far_wish / step_scale(engine),
                        .radius = mover->radius,
                        .star = engine->star[slot],
                        .group = mover->knot ? &mover->knot->group : NULL};
        tt_copy(mover->x, body.x);
        tt_copy(mover->v, body.v);
        engine->retired_work += engine->ledgers[slot].work;
        if (!tt_system_append(&now, &body, err)) {
            tt_system_free(&now);
            return false;
        }
    }
    tt_system_free(system);
    *system = now;
    return true;
}

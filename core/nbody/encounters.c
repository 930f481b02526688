/* When groups form and part. The rule for parting is the rule for joining with every distance
 * doubled, so that groups do not flicker. */
#include <math.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "nbody/engine.h"

#define SLACK 2.0

/* Passing bodies join within this part of the distance at which they deflect each other strongly,
 * plus this many times the size of each that is a bound group. */
#define CLOSE 0.1
#define MARGIN 4.0

/* A bound pair that is slower than this costs less on Hermite steps. */
#define LONGEST_PERIOD 0.02

/* A star leaving this much faster than the cluster's own speed is announced to those in its way. */
#define RUNAWAY 3.0

/* A hierarchy whose outer pericentre is within this many inner apocentres may break up. */
#define UNSTABLE 3.0

/* A group parts when another body comes within this many times its size without joining it. */
#define ELBOW_ROOM 2.5

static double widest(const tt_integrator *engine, const tt_link *link, double sphere)
{
    return fmin(TT_WIDEST * sphere,
                sqrt(tt_engine_width2(engine, tt_link_reduced_mass(link), sphere)));
}

/* What a bound side of a meeting adds to the distance at which they join. */
static double margin(const tt_link *side)
{
    const double size = tt_link_elements(side).apocentre;
    return isinf(size) ? 0 : MARGIN * size;
}

/* The distance within which two approaching bodies belong together, if it is not too wide. */
static double close_distance(const tt_integrator *engine, const tt_link *link)
{
    return CLOSE * sqrt(2 * engine->mean_mass * tt_link_mass(link)) / engine->speed2;
}

double tt_encounter_least_joining(const tt_integrator *engine)
{
    const tt_link heaviest = {.mass = {engine->mean_mass * (double)engine->star_count}};
    const double close = close_distance(engine, &heaviest), motion = 2 * M_PI / LONGEST_PERIOD;
    return fmin(heaviest.mass[0] / (close * close * close), motion * motion / 8);
}

/* Whether a star's body is too near a group of this size and inertia. Two groups leave out the
 * energy between their quadrupoles; where that matters, the wider one gives way. */
static bool crowds(const tt_integrator *engine, uint32_t star_slot, const double centre[3],
                   double size, double inertia)
{
    double x[3], v[3];
    tt_engine_locate(engine, star_slot, x, v);
    const double r2 = tt_distance2(x, centre);
    const tt_knot *other = engine->movers[engine->owner[star_slot]].knot;
    return r2 < ELBOW_ROOM * ELBOW_ROOM * size * size ||
           (other && other->inertia <= inertia &&
            inertia * other->inertia > engine->negligible * r2 * r2 * sqrt(r2));
}

static bool has_room(const tt_integrator *engine, uint32_t slot, uint32_t other,
                     const tt_link *link, double size)
{
    const uint32_t *list = tt_engine_list(engine, slot);
    const double inertia = tt_link_reduced_mass(link) * size * size;
    double centre[3];
    tt_copy(engine->movers[slot].x, centre);
    tt_add_scaled(centre, link->mass[1] / tt_link_mass(link), link->r);
    for (size_t k = 0; k < engine->movers[slot].neighbour_count; k++)
        if (engine->owner[list[k]] != other && crowds(engine, list[k], centre, size, inertia))
            return false;
    return true;
}

static int star_count_of(const tt_mover *body)
{
    return body->knot ? body->knot->group.count : 1;
}

bool tt_encounter_is_close(const tt_integrator *engine, uint32_t slot, uint32_t partner)
{
    const uint32_t other = engine->owner[partner];
    const tt_mover *body = &engine->movers[slot], *mate = &engine->movers[other];
    tt_link link = {.mass = {engine->ledgers[slot].mass, engine->ledgers[other].mass}};
    tt_engine_locate(engine, partner, link.r, link.v);
    tt_add_scaled(link.r, -1, body->x);
    tt_add_scaled(link.v, -1, body->v);
    const double width = widest(engine, &link, body->radius);
    if (tt_dot(link.r, link.r) > width * width ||
        star_count_of(body) + star_count_of(mate) > TT_GROUP_MOST)
        return false;
    const tt_elements orbit = tt_link_elements(&link);
    if (orbit.apocentre < width && orbit.period < LONGEST_PERIOD &&
        has_room(engine, slot, other, &link, SLACK * orbit.apocentre))
        return true;
    const double reach = close_distance(engine, &link) +
                         (body->knot ? margin(tt_group_root(&body->knot->group)) : 0) +
                         (mate->knot ? margin(tt_group_root(&mate->knot->group)) : 0);
    return tt_dot(link.r, link.v) < 0 && orbit.distance < reach &&
           has_room(engine, slot, other, &link, SLACK * orbit.distance);
}

/* The greatest speed at which an inner orbit could throw out a star, or 0 if none is likely to. */
static double ejection_speed(const tt_group *group)
{
    double speed2 = 0;
    for (int k = 1; k < group->count - 1; k++)
        for (int side = 0; side < 2; side++) {
            const int child = tt_group_child(group, k, side);
            if (child < 0)
                continue;
            const tt_elements inner = tt_link_elements(&group->link[child]);
            if (tt_link_elements(&group->link[k]).pericentre < UNSTABLE * inner.apocentre)
                speed2 = fmax(speed2, fabs(inner.energy));
        }
    return sqrt(speed2);
}

void tt_encounter_review(const tt_integrator *engine, tt_knot *knot)
{
    const tt_group *group = &knot->group;
    const tt_link *root = tt_group_root(group);
    const tt_elements orbit = tt_link_elements(root);
    knot->should_part = false;
    knot->longest_step = orbit.energy < 0 ? INFINITY : engine->plan->span;
    if (engine->is_whole)
        return;
    double reach = close_distance(engine, root);
    for (int side = 0; side < 2; side++)
        if (tt_group_child(group, group->count - 2, side) >= 0)
            reach += margin(&group->link[tt_group_child(group, group->count - 2, side)]);
    const double width = widest(engine, root, engine->movers[knot->slot].radius);
    const double release = SLACK * fmin(reach, width);
    double speed = 0.5 * ejection_speed(group);
    if (orbit.apocentre > SLACK * width ||
        (orbit.period > SLACK * LONGEST_PERIOD && orbit.apocentre > release)) {
        knot->should_part = orbit.distance > release;
        speed = fmax(speed, sqrt(2 * fmax(orbit.energy, 0) + tt_link_mass(root) / release));
    }
    /* The centre of mass must be due again before a leaving star has gone far. */
    knot->longest_step = 0.5 * release / speed;

    const double size = orbit.distance, inertia = tt_link_reduced_mass(root) * size * size;
    double centre[3], v[3];
    tt_engine_locate(engine, knot->slot, centre, v);
    for (size_t p = 0; p < knot->perturber_count && !knot->should_part; p++)
        knot->should_part = crowds(engine, knot->perturbers[p], centre, size, inertia);
}

static void unpack(tt_integrator *engine, uint32_t slot, tt_group *group)
{
    tt_knot *knot = engine->movers[slot].knot;
    engine->retired_work += engine->ledgers[slot].work;
    if (!knot) {
        tt_group_of_one(group, engine->star[slot], engine->star_mass[slot]);
        return;
    }
    tt_perturbers_catch_up(engine, knot);
    tt_perturbers_forget(engine, knot);
    *group = knot->group;
    tt_engine_retire(engine, slot);
}

/* Remembers the stars of the hardest meeting, in case the interval goes wrong. */
static void rate_violence(tt_integrator *engine, uint32_t slot, const tt_group *group)
{
    const tt_link *root = tt_group_root(group);
    const double violence = root->mass[0] * root->mass[1] / tt_link_elements(root).pericentre;
    if (violence > engine->worst_violence && engine->outcome.ending == TT_ARRIVED) {
        engine->worst_violence = violence;
        tt_engine_suspect(engine, slot);
    }
}

/* The bodies at `place` and the next become one. */
static bool join(tt_integrator *engine, size_t place, tt_error *err)
{
    const uint32_t a = engine->schedule.entry[place].slot;
    const uint32_t b = engine->schedule.entry[place + 1].slot;
    tt_group group, other;
    double r[3], v[3];
    tt_body body = {.far_step = fminf(engine->ledgers[a].far_wish, engine->ledgers[b].far_wish),
                    .radius = fmaxf(engine->movers[a].radius, engine->movers[b].radius),
                    .group = &group};
    tt_subtract(engine->movers[b].x, engine->movers[a].x, r);
    tt_subtract(engine->movers[b].v, engine->movers[a].v, v);
    unpack(engine, a, &group);
    unpack(engine, b, &other);
    tt_group_join(&group, &other, r, v);
    body.mass = tt_group_mass(&group);
    for (int k = 0; k < 3; k++) {
        body.x[k] = engine->movers[a].x[k] + r[k] * tt_group_mass(&other) / body.mass;
        body.v[k] = engine->movers[a].v[k] + v[k] * tt_group_mass(&other) / body.mass;
    }
    tt_schedule_remove(&engine->schedule, place + 1);
    if (!tt_engine_place(engine, place, &body, err))
        return false;
    rate_violence(engine, engine->schedule.entry[place].slot, &group);
    return true;
}

/* Those that a runaway will pass before their next distant step take it early, and so list it. */
static void announce(tt_integrator *engine, const tt_body *runaway)
{
    const double speed = tt_norm(runaway->v);
    for (size_t k = 0; k < engine->schedule.count; k++) {
        tt_entry *entry = &engine->schedule.entry[k];
        const double distance = sqrt(tt_distance2(engine->movers[entry->slot].x, runaway->x));
        const int level = tt_engine_level(
            engine, 0.25 * fmax(distance, engine->movers[entry->slot].radius) / speed);
        if (level < entry->far_level)
            entry->far_level = (uint8_t)(level > entry->level ? level : entry->level);
    }
}

/* The body at `place` becomes two. */
static bool part(tt_integrator *engine, size_t place, tt_error *err)
{
    const uint32_t slot = engine->schedule.entry[place].slot;
    tt_group group, sides[2];
    tt_body whole = {.far_step = engine->ledgers[slot].far_wish,
                     .radius = engine->movers[slot].radius,
                     .group = &group},
            bodies[2];
    tt_copy(engine->movers[slot].x, whole.x);
    tt_copy(engine->movers[slot].v, whole.v);
    const double speed = tt_norm(whole.v);
    unpack(engine, slot, &group);
    tt_body_split(&whole, sides, bodies);
    tt_schedule_insert(&engine->schedule, place, engine->schedule.entry[place]);
    for (size_t side = 0; side < 2; side++) {
        if (tt_norm(bodies[side].v) > speed + RUNAWAY * sqrt(engine->speed2))
            announce(engine, &bodies[side]);
        if (!tt_engine_place(engine, place + side, &bodies[side], err))
            return false;
    }
    return true;
}

static void swap_entries(tt_schedule *schedule, size_t a, size_t b)
{
    const tt_entry kept = schedule->entry[a];
    schedule->entry[a] = schedule->entry[b];
    schedule->entry[b] = kept;
}

/* Moves to the front each group that parts, and each two bodies that join, the first of which stays
 * flagged. Returns how many entries that is. A partner that is not due has to wait. */
static size_t gather(tt_integrator *engine)
{
    tt_schedule *schedule = &engine->schedule;
    size_t count = 0;
    for (size_t k = 0; k < schedule->due_count; k++) {
        if (k < count || !schedule->entry[k].is_flagged)
            continue;
        const tt_mover *body = &engine->movers[schedule->entry[k].slot];
        schedule->entry[k].is_flagged = false;
        if (body->partner == schedule->entry[k].slot) {
            if (body->knot->is_awake)
                swap_entries(schedule, count++, k);
            else
                tt_perturbers_rouse(engine, body->knot);
            continue;
        }
        size_t mate = count;
        while (mate < schedule->due_count &&
               schedule->entry[mate].slot != engine->owner[body->partner])
            mate++;
        if (mate == schedule->due_count)
            continue;
        swap_entries(schedule, count, k);
        swap_entries(schedule, count + 1, mate == count ? k : mate);
        schedule->entry[count].is_flagged = true;
        schedule->entry[count + 1].is_flagged = false;
        count += 2;
    }
    return count;
}

bool tt_encounters_settle(tt_integrator *engine, tt_error *err)
{
    size_t count = gather(engine), behind = 0;
    if (!count)
        return true;
    for (uint32_t k = 0; k < count; k++)
        if (engine->movers[engine->schedule.entry[k].slot].far_tick < engine->tick)
            engine->far_places[behind++] = k;
    if (behind && !(tt_distant_start(engine, behind, err) &&
                    tt_distant_finish(engine, behind, engine->far->step, err)))
        return false;
    for (size_t k = 0; k < count; engine->outcome.regroupings++) {
        const bool joins = engine->schedule.entry[k].is_flagged;
        if (!(joins ? join(engine, k, err) : part(engine, k, err)))
            return false;
        count = joins ? count - 1 : count + 1;
        k += joins ? 1 : 2;
    }
    return tt_engine_launch(engine, count, err);
}

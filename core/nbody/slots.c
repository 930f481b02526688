#include "nbody/slots.h"

#include <stdlib.h>

#include "base/kdtree.h"
#include "base/vec3.h"

bool tt_slots_create(tt_slots *slots, size_t most_stars, size_t star_limit, tt_error *err)
{
    slots->particles.tuning = &slots->tuning.hermite;
    return tt_particles_create(&slots->particles, most_stars, err) &&
           (slots->composite = tt_allocate(most_stars, sizeof(tt_composite *), err)) &&
           TT_ALLOCATE(slots->star, most_stars, err) &&
           TT_ALLOCATE(slots->next_absorbed, most_stars, err) &&
           TT_ALLOCATE(slots->merger, most_stars, err) &&
           TT_ALLOCATE(slots->slot_of, star_limit, err);
}

void tt_slots_free(tt_slots *slots)
{
    tt_particles_free(&slots->particles);
    free((void *)slots->composite);
    free(slots->star);
    free(slots->next_absorbed);
    free(slots->merger);
    free(slots->slot_of);
}

tt_star_list tt_slots_stars(const tt_slots *slots, uint32_t slot)
{
    tt_star_list list = {0};
    uint32_t mate = slot;
    do
        list.star[list.count++] = slots->star[mate];
    while ((mate = slots->particles.next_mate[mate]) != slot && list.count < TT_MOST_MEMBERS);
    return list;
}

void tt_slots_stall(tt_slots *slots, uint32_t slot)
{
    if (slots->outcome.ending != TT_ARRIVED)
        return;
    slots->outcome.ending = TT_STALLED;
    slots->outcome.suspects = tt_slots_stars(slots, slot);
}

bool tt_slots_place(tt_slots *slots, size_t place, const tt_system_particle *particle,
                    tt_error *err)
{
    const tt_subsystem *subsystem = particle->subsystem;
    uint32_t members[TT_MOST_MEMBERS] = {0};
    for (int i = 0; i < tt_system_star_count(particle); i++)
        members[i] = slots->slot_of[subsystem ? subsystem->star[i] : particle->star];
    tt_particles_place(&slots->particles, place, &particle->state, members,
                       subsystem ? subsystem->mass : &particle->mass,
                       tt_system_star_count(particle));
    for (int i = 0; i < tt_system_star_count(particle); i++)
        for (uint32_t slot = members[i]; (slot = slots->next_absorbed[slot]) != members[i];)
            tt_particles_carry(&slots->particles, members[i], slot);
    if (!subsystem)
        return true;
    tt_composite *composite;
    if (!TT_ALLOCATE(composite, 1, err))
        return false;
    composite->subsystem = *subsystem;
    composite->slot = members[0];
    composite->tick = slots->particles.clock.tick;
    slots->composite[members[0]] = composite;
    return true;
}

static void note_mergers(tt_slots *slots, const tt_tally *tally)
{
    for (const tt_merger *merger = tally->merger; merger < tally->merger + tally->merger_count;
         merger++) {
        uint32_t *a = &slots->next_absorbed[slots->slot_of[merger->survivor]],
                 *b = &slots->next_absorbed[slots->slot_of[merger->absorbed]];
        const uint32_t next = *a;
        *a = *b;
        *b = next;
        slots->merger[slots->merger_count++] = *merger;
    }
}

tt_system_particle tt_slots_take(tt_slots *slots, uint32_t slot, tt_subsystem *room)
{
    const tt_particle_cold *cold = &slots->particles.cold[slot];
    tt_composite *composite = slots->composite[slot];
    tt_outcome *outcome = &slots->outcome;
    outcome->tally.tide_work += cold->mass * cold->work;
    tt_add_scaled(outcome->tally.tide_torque, cold->mass, cold->torque);
    if (composite) {
        *room = composite->subsystem;
        tt_tally_add(&outcome->tally, &composite->tally);
        note_mergers(slots, &composite->tally);
        if (composite->has_failed)
            tt_slots_stall(slots, slot);
        if (composite->tally.dilated)
            outcome->dilated = tt_slots_stars(slots, slot);
        if (composite->tally.doubtful)
            outcome->doubtful = tt_slots_stars(slots, slot);
        free(composite);
        slots->composite[slot] = NULL;
    }
    return (tt_system_particle){cold->mass, tt_particles_state(&slots->particles, slot),
                                composite ? room->star[0] : slots->star[slot],
                                composite && room->count > 1 ? room : NULL};
}

/* A sphere and a regular step for a particle that has had neither. */
static void guess_scales(const tt_slots *slots, const tt_kdtree *tree, uint32_t index,
                         tt_particle_state *state)
{
    enum { SAMPLED = 8 };
    const tt_hermite_tuning *tuning = &slots->tuning.hermite;
    uint32_t found[SAMPLED];
    double distance2[SAMPLED];
    const size_t count = tt_kdtree_nearest(tree, index, SAMPLED, found, distance2);
    state->radius = 1;
    if (count)
        state->radius =
            tuning->first_sphere * sqrt(distance2[count - 1]) * cbrt(tuning->neighbours / SAMPLED);
    state->regular_step =
        fmin(tuning->first_regular_step[0] * state->radius / sqrt(slots->particles.speed2),
             tuning->first_regular_step[1] * fmax(slots->plan->span, tuning->least_first_span));
}

/* A system holds steps as they would be at the default eta, so that a finer attempt at an interval
 * is finer from its first step. */
static void scale_steps(tt_particle_state *state, double from_eta, double to_eta)
{
    state->irregular_step *= sqrt(to_eta / from_eta);
    state->regular_step *= sqrt(to_eta / from_eta);
}

/* Slots follow a k-d tree, so that neighbours tend to be near each other in memory too. */
bool tt_slots_load(tt_slots *slots, const tt_system *system, tt_team *team, tt_error *err)
{
    tt_particles *particles = &slots->particles;
    tt_clock_start(&particles->clock, slots->plan->span);
    particles->slot_count = system->star_count;
    particles->list_capacity = tt_list_capacity(particles->tuning);
    particles->mean_mass = tt_system_mass(system) / (double)system->star_count;
    particles->speed2 = system->speed2;
    particles->scheduler.count = particles->scheduler.active_count = system->count;
    particles->source[system->star_count] = (tt_source){.x = {TT_NOWHERE}};
    slots->merger_count = 0;
    slots->contact_reach = 0;
    /* The lists are half of a run's memory, which others can use between intervals. */
    if (!TT_ALLOCATE(particles->neighbours, system->star_count * particles->list_capacity, err))
        return false;
    tt_kdtree *tree = tt_kdtree_build(system->particle->state.x, sizeof *system->particle,
                                      system->count, team, err);
    bool ok = tree != NULL;
    for (uint32_t k = 0, slot = 0; ok && k < system->count; k++) {
        const uint32_t index = tt_kdtree_order(tree)[k];
        tt_system_particle particle = system->particle[index];
        scale_steps(&particle.state, TT_DEFAULT_ETA, slots->plan->eta);
        if (!(particle.state.radius > 0))
            guess_scales(slots, tree, index, &particle.state);
        /* Stars live longer than the clock has ticks for their turns, and nothing else is about. */
        if (slots->is_whole && slots->plan->stars_evolve)
            particle.state.irregular_step = particle.state.regular_step = 2 * slots->plan->span;
        for (int i = 0; i < tt_system_star_count(&particle); i++, slot++) {
            slots->star[slot] = particle.subsystem ? particle.subsystem->star[i] : particle.star;
            slots->slot_of[slots->star[slot]] = slots->next_absorbed[slot] = slot;
            if (slots->plan->radius)
                slots->contact_reach =
                    fmaxf(slots->contact_reach, (float)(2 * slots->tuning.encounter.contact_reach *
                                                        slots->plan->radius[slots->star[slot]]));
        }
        ok = tt_slots_place(slots, k, &particle, err);
    }
    tt_kdtree_free(tree);
    return ok;
}

bool tt_slots_store(tt_slots *slots, tt_system *system, tt_error *err)
{
    const tt_particles *particles = &slots->particles;
    tt_system now = {.speed2 = particles->speed2};
    bool ok = TT_ALLOCATE(now.particle, particles->scheduler.count, err);
    for (uint32_t slot = 0; ok && slot < particles->slot_count; slot++)
        if (particles->owner[slot] == slot) {
            tt_subsystem room;
            tt_system_particle particle = tt_slots_take(slots, slot, &room);
            scale_steps(&particle.state, slots->plan->eta, TT_DEFAULT_ETA);
            ok = tt_system_append(&now, &particle, err);
        }
    if (ok && (now.merger_count = slots->merger_count) > 0 &&
        (ok = TT_ALLOCATE(now.merger, now.merger_count, err)))
        memcpy(now.merger, slots->merger, now.merger_count * sizeof *now.merger);
    tt_system_free(ok ? system : &now);
    if (ok)
        *system = now;
    return ok;
}

void tt_slots_unload(tt_slots *slots)
{
    tt_subsystem room;
    for (uint32_t slot = 0; slot < slots->particles.slot_count; slot++)
        if (slots->composite[slot])
            tt_slots_take(slots, slot, &room);
    free(slots->particles.neighbours);
    slots->particles.neighbours = NULL;
}

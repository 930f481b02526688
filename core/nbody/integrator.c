#include "nbody/integrator.h"

#include <stdlib.h>

#include "hermite/irregular.h"
#include "hermite/regular.h"
#include "nbody/regrouping.h"

/* The first is a microsecond or two of work. */
enum { STEPS_PER_TASK = 8, STEPS_IN_CACHE = 32, BLOCKS_BETWEEN_CALLS = 32 };

typedef struct {
    _Alignas(64) uint64_t neighbour_pairs;
} worker_count;

struct tt_integrator {
    tt_slots slots;
    tt_team *team;
    bool is_direct;
    const tt_irregular_kernel *irregular;
    tt_regular *regular;
    tt_perturbed *perturbed;
    tt_regrouping regrouping;
    worker_count *by_worker;
};

tt_integrator *tt_integrator_create(size_t most_stars, size_t star_limit, const tt_machine *machine,
                                    tt_error *err)
{
    const tt_tuning largest = tt_tuning_for(
        (tt_accuracy){.star_count = most_stars, .is_direct = machine->force->is_direct});
    tt_integrator *it;
    if (!TT_ALLOCATE(it, 1, err))
        return NULL;
    it->team = machine->team;
    it->is_direct = machine->force->is_direct;
    it->irregular = tt_irregular_kernel_for(machine->isa);
    if (tt_slots_create(&it->slots, most_stars, star_limit, err) &&
        (it->regular =
             tt_regular_create(&it->slots.particles, most_stars, tt_list_capacity(&largest.hermite),
                               machine->force, machine->isa, it->team, err)) &&
        (it->perturbed = tt_perturbed_create(&it->slots, most_stars, machine->isa,
                                             &machine->subsystem, it->team, err)) &&
        TT_ALLOCATE(it->by_worker, (size_t)tt_team_size(it->team), err))
        return it;
    tt_integrator_free(it);
    return NULL;
}

void tt_integrator_free(tt_integrator *integrator)
{
    if (!integrator)
        return;
    free(integrator->by_worker);
    tt_perturbed_free(integrator->perturbed);
    tt_regular_free(integrator->regular);
    tt_slots_free(&integrator->slots);
    free(integrator);
}

static void take_irregular_steps(void *context, size_t first, size_t last, int worker)
{
    const tt_integrator *it = context;
    for (size_t end; first < last; first = end) {
        end = first + tt_stretch_length(first, last, STEPS_IN_CACHE);
        it->by_worker[worker].neighbour_pairs +=
            it->irregular->step(&it->slots.particles, first, end);
        tt_regrouping_screen(&it->regrouping, tt_regular_tide_strength(it->regular), first, end);
    }
}

static void start_irregular_steps(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_integrator *it = context;
    it->irregular->start(&it->slots.particles, first, last);
}

static void publish(tt_integrator *it, size_t count)
{
    tt_particles_publish(&it->slots.particles, count, it->team);
    tt_regular_note_changes(it->regular, count, false);
}

/* Gives the scheduler's first `count` particles, which are new, their lists, forces and steps. */
static bool initialise(tt_integrator *it, size_t count, tt_error *err)
{
    for (size_t k = 0; k < count; k++) {
        tt_composite *composite = it->slots.composite[it->slots.particles.scheduler.entry[k].slot];
        if (composite)
            tt_perturbed_add(it->perturbed, composite);
    }
    tt_regular_note_changes(it->regular, count, true);
    if (!tt_regular_request(it->regular, count, TT_REGULAR_FIRST, err) ||
        !tt_regular_correct(it->regular, err))
        return false;
    tt_perturbed_reschedule(it->perturbed);
    tt_perturbed_advance(it->perturbed, tt_regular_tide_strength(it->regular));
    tt_team_share(it->team, count, STEPS_PER_TASK, start_irregular_steps, it);
    publish(it, count);
    return true;
}

static bool regroup(tt_integrator *it, tt_error *err)
{
    size_t count = tt_regrouping_gather(&it->regrouping);
    return !count ||
           (tt_regular_request(it->regular, count, TT_REGULAR_EARLY, err) &&
            tt_regular_correct(it->regular, err) &&
            tt_regrouping_apply(&it->regrouping, &count, err) && initialise(it, count, err));
}

static void end_block(tt_integrator *it)
{
    tt_slots *slots = &it->slots;
    tt_scheduler *scheduler = &slots->particles.scheduler;
    tt_perturbed_reschedule(it->perturbed);
    tt_scheduler_sort(scheduler, slots->particles.clock.tick);
    const tt_entry *quickest = scheduler->entry;
    const int lowest = slots->tuning.hermite.lowest_level;
    if (quickest->level >= lowest || slots->outcome.ending != TT_ARRIVED)
        return;
    tt_slots_stall(slots, quickest->slot);
    tt_star_list *suspects = &slots->outcome.suspects;
    if (suspects->count == 1 && scheduler->count > 1 && quickest[1].level <= 2 * lowest)
        suspects->star[suspects->count++] = slots->star[quickest[1].slot];
}

/* One block step; Aarseth 2003, chapter 3. */
static bool take_block(tt_integrator *it, tt_error *err)
{
    tt_clock *clock = &it->slots.particles.clock;
    tt_scheduler *scheduler = &it->slots.particles.scheduler;
    tt_clock_set(clock, tt_scheduler_advance(scheduler, clock->tick), scheduler->entry[0].level);
    const size_t count = scheduler->active_count;
    it->slots.outcome.counts.blocks++;
    it->slots.outcome.counts.irregular_steps += count;

    if (!tt_regular_request(it->regular, count, TT_REGULAR_DUE, err))
        return false;
    tt_perturbed_advance(it->perturbed, tt_regular_tide_strength(it->regular));
    tt_team_share(it->team, count, STEPS_PER_TASK, take_irregular_steps, it);
    if (!tt_regular_correct(it->regular, err))
        return false;
    publish(it, count);
    if (!tt_clock_has_ended(clock) && !regroup(it, err))
        return false;
    end_block(it);
    return true;
}

static bool take_blocks(tt_integrator *it, tt_error *err)
{
    const tt_plan *plan = it->slots.plan;
    const tt_clock *clock = &it->slots.particles.clock;
    tt_outcome *outcome = &it->slots.outcome;
    tt_regular_begin_interval(it->regular, &plan->fields, plan->runaways);
    tt_perturbed_clear(it->perturbed);
    it->regrouping = tt_regrouping_begin(&it->slots, it->perturbed);
    if (!initialise(it, it->slots.particles.scheduler.count, err))
        return false;
    end_block(it);
    while (!tt_clock_has_ended(clock) && outcome->ending == TT_ARRIVED) {
        if (!take_block(it, err))
            return false;
        if (outcome->counts.blocks % BLOCKS_BETWEEN_CALLS == 0 && plan->proceed &&
            !plan->proceed(plan->context, tt_clock_now(clock)))
            outcome->ending = TT_INTERRUPTED;
    }
    if (outcome->ending == TT_ARRIVED)
        tt_perturbed_synchronise(it->perturbed);
    return true;
}

bool tt_integrator_advance(tt_integrator *integrator, const tt_system *from, const tt_plan *plan,
                           tt_system *to, tt_outcome *outcome, tt_error *err)
{
    tt_slots *slots = &integrator->slots;
    slots->plan = plan;
    slots->outcome = (tt_outcome){.ending = TT_ARRIVED};
    slots->is_whole =
        from->star_count <= tt_default_tuning().few_stars && tt_fields_are_linear(&plan->fields);
    slots->tuning = tt_tuning_for((tt_accuracy){
        plan->eta, from->star_count, slots->is_whole, integrator->is_direct, plan->is_secular,
        plan->stars_evolve ? plan->span : 0, tt_system_even_count(from)});
    tt_system whole = {0};
    const bool ok =
        (!slots->is_whole || (tt_system_copy(&whole, from, err) && tt_system_unite(&whole, err))) &&
        tt_slots_load(slots, slots->is_whole ? &whole : from, integrator->team, err) &&
        take_blocks(integrator, err) &&
        (slots->outcome.ending != TT_ARRIVED || tt_slots_store(slots, to, err));
    tt_slots_unload(slots);
    tt_system_free(&whole);

    *outcome = slots->outcome;
    outcome->reached = tt_clock_now(&slots->particles.clock);
    outcome->counts.regular_steps = tt_regular_step_count(integrator->regular);
    for (int k = 0; k < tt_team_size(integrator->team); k++) {
        outcome->counts.neighbour_pairs += integrator->by_worker[k].neighbour_pairs;
        integrator->by_worker[k].neighbour_pairs = 0;
    }
    return ok;
}

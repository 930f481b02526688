#include "nbody/perturbers.h"

#include <float.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "nbody/encounters.h"
#include "nbody/perturber_search.h"
#include "subsystem/advance.h"

enum { MOST_VISITS = 256, SLOTS_PER_TASK = 64 };

typedef struct {
    tt_composite *composite;
    tt_reaction_batch reactions[TT_MOST_NEIGHBOURS / TT_BATCH];
} visit;

struct tt_perturbed {
    tt_slots *slots;
    const tt_subsystem_kernels *kernels;
    tt_team *team;
    const tt_perturber_search *search;

    /* Those at `tick` are listed. The rest wait by the level of their next tick, which only one
     * coming tick has, so that a block never looks at them. */
    tt_composite **list, *waiting[TT_STAMPS];
    size_t count;
    int64_t tick;

    double tide_strength;
    visit *visits;
    tt_perturber_paths *paths; /* by worker */
};

tt_perturbed *tt_perturbed_create(tt_slots *slots, size_t most_stars, tt_isa isa,
                                  const tt_subsystem_kernels *kernels, tt_team *team, tt_error *err)
{
    static const tt_perturber_search *const searches[] = {TT_ISA_TABLE(tt_perturber_search)};
    tt_perturbed *perturbed;
    if (!TT_ALLOCATE(perturbed, 1, err))
        return NULL;
    *perturbed = (tt_perturbed){slots, kernels, team, .search = searches[isa]};
    if ((perturbed->list = tt_allocate(most_stars, sizeof(tt_composite *), err)) &&
        TT_ALLOCATE(perturbed->visits, MOST_VISITS, err) &&
        TT_ALLOCATE(perturbed->paths, (size_t)tt_team_size(team), err))
        return perturbed;
    tt_perturbed_free(perturbed);
    return NULL;
}

void tt_perturbed_free(tt_perturbed *perturbed)
{
    if (!perturbed)
        return;
    free((void *)perturbed->list);
    free(perturbed->visits);
    free(perturbed->paths);
    free(perturbed);
}

void tt_perturbed_clear(tt_perturbed *perturbed)
{
    perturbed->count = 0;
    perturbed->tick = TT_FIRST_TICK;
    for (int level = 0; level < TT_STAMPS; level++)
        perturbed->waiting[level] = NULL;
    perturbed->tide_strength = 0;
}

/* How far the members may get from each other, before the next search. */
static double find_size(const tt_subsystem *subsystem, double growth, double *inertia)
{
    const bool keeps_orbits =
        tt_subsystem_is_binary(subsystem) || subsystem->method != TT_REGULARISED;
    double size = 0;
    *inertia = 0;
    for (int k = 0; k < subsystem->count - 1; k++) {
        const tt_elements orbit = tt_node_elements(&subsystem->node[k]);
        const double own =
            keeps_orbits && orbit.energy < 0 ? orbit.apocentre : growth * orbit.distance;
        size = fmax(size, own);
        *inertia += tt_node_reduced_mass(&subsystem->node[k]) * own * own;
    }
    return size;
}

/* A star's relative perturbation is gamma = 2 (m / M) (size / r)^3; Aarseth 2003, eq. 8.58. Returns
 * whether the list has changed. */
static bool search(const tt_perturbed *perturbed, tt_composite *composite)
{
    const tt_slots *slots = perturbed->slots;
    const tt_perturber_tuning *tuning = &slots->tuning.perturber;
    tt_perturber_list *list = &composite->perturbers;
    if (composite->subsystem.count == 1) {
        *list = (tt_perturber_list){.threshold = INFINITY};
        return true;
    }
    double inertia;
    const double size = find_size(&composite->subsystem, tuning->size_growth, &inertia);
    const double own = tt_subsystem_mass(&composite->subsystem) / (2 * size * size * size);
    const double negligible = tuning->negligible / inertia;
    const double coupled = fmin(tuning->strong * own, negligible);
    list->threshold = slots->is_whole ? 0 : fmin(tuning->least * own, coupled);
    list->slight = (float)fmin(fmin(tuning->octupole * own, negligible) / size, FLT_MAX);
    list->has_tide = perturbed->tide_strength > list->threshold;

    uint32_t found[TT_MOST_NEIGHBOURS];
    const float high = (float)fmin(coupled, FLT_MAX), low = (float)fmin(list->threshold, FLT_MAX);
    uint32_t count =
        perturbed->search->find(&slots->particles, composite->slot, high, INFINITY, found);
    list->coupled_count = count;
    if (low < high)
        count +=
            perturbed->search->find(&slots->particles, composite->slot, low, high, found + count);
    const bool same = count == list->count && memcmp(found, list->slot, count * sizeof *found) == 0;
    memcpy(list->slot, found, count * sizeof *found);
    for (list->count = count; count % TT_TILE; count++)
        list->slot[count] = (uint32_t)slots->particles.slot_count;
    return !same;
}

static bool proceed(void *context, double time)
{
    tt_slots *slots = context;
    if (!slots->plan->proceed(slots->plan->context, time))
        slots->outcome.ending = TT_INTERRUPTED;
    return slots->outcome.ending == TT_ARRIVED;
}

/* With nothing about. A subsystem that is the whole system moves in the leading thread. */
static tt_surroundings isolation(tt_slots *slots)
{
    return (tt_surroundings){.tuning = &slots->tuning.subsystem,
                             .time = tt_clock_now(&slots->particles.clock),
                             .radius = slots->plan->radius,
                             .proceed = slots->is_whole && slots->plan->proceed ? proceed : NULL,
                             .context = slots};
}

/* A move is no longer than a regular step, over which the tide is smooth. */
static void sample_tide(const tt_slots *slots, const tt_composite *composite,
                        tt_surroundings *around)
{
    const tt_clock *clock = &slots->particles.clock;
    const double span = tt_clock_time(clock, clock->tick - composite->tick);
    double centre[3], v[3], at[3][TT_COMPONENTS];
    tt_particles_predict(&slots->particles, composite->slot, centre, v);
    for (int k = 0; k < 3; k++)
        tt_fields_tensor(&slots->plan->fields, around->time - k * span / 2, centre, at[k]);
    for (int c = 0; c < TT_COMPONENTS; c++)
        tt_fit_parabola((double[]){at[0][c], at[1][c], at[2][c]}, span, c, around->tide);
}

static double idle_tide(const tt_slots *slots, const tt_subsystem *subsystem)
{
    if (subsystem->count != 2)
        return 0;
    return slots->tuning.perturber.idle_tide * 2 * M_PI / tt_node_elements(subsystem->node).period;
}

static tt_surroundings surroundings(const tt_perturbed *perturbed, const tt_composite *composite,
                                    int worker)
{
    tt_slots *slots = perturbed->slots;
    tt_surroundings around = isolation(slots);
    perturbed->search->trace(slots, composite, &perturbed->paths[worker], &around);
    around.has_tide = slots->is_whole
                          ? perturbed->tide_strength > idle_tide(slots, &composite->subsystem)
                          : composite->perturbers.has_tide;
    around.strength += around.has_tide ? perturbed->tide_strength : 0;
    if (around.has_tide && slots->is_whole)
        around.exact_tide = &slots->plan->fields;
    else if (around.has_tide)
        sample_tide(slots, composite, &around);
    return around;
}

static void move(const tt_perturbed *perturbed, tt_composite *composite,
                 const tt_surroundings *around)
{
    const tt_clock *clock = &perturbed->slots->particles.clock;
    const double span = tt_clock_time(clock, clock->tick - composite->tick);
    composite->has_failed |= !tt_subsystem_advance(&composite->subsystem, perturbed->kernels,
                                                   around, span, &composite->tally);
    composite->tick = clock->tick;
}

static void make_visits(void *context, size_t first, size_t last, int worker)
{
    const tt_perturbed *perturbed = context;
    for (visit *call = perturbed->visits + first; call < perturbed->visits + last; call++) {
        tt_composite *composite = call->composite;
        tt_surroundings around = surroundings(perturbed, composite, worker);
        move(perturbed, composite, &around);
        if (tt_particles_is_active(&perturbed->slots->particles, composite->slot) ||
            composite->subsystem.count == 1) {
            if (search(perturbed, composite))
                around = surroundings(perturbed, composite, worker);
            tt_encounter_review(perturbed->slots, composite);
        }
        around.count = composite->perturbers.coupled_count;
        if (around.count)
            tt_subsystem_react(&composite->subsystem, perturbed->kernels, &around, call->reactions);
    }
}

static void add_reaction(tt_particles *particles, uint32_t slot, double mass,
                         const tt_reaction_batch *reactions, size_t lane)
{
    tt_particle_cold *cold = &particles->cold[slot];
    const bool adds = particles->hot[slot].has_correction;
    const double share = mass / cold->mass;
    particles->hot[slot].has_correction = true;
    for (int c = 0; c < 3; c++) {
        cold->a_correction[c] =
            (float)((adds ? cold->a_correction[c] : 0) + share * reactions->a[c][lane]);
        cold->jerk_correction[c] =
            (float)((adds ? cold->jerk_correction[c] : 0) + share * reactions->jerk[c][lane]);
    }
}

static void hand_out(tt_slots *slots, const visit *call)
{
    tt_particles *particles = &slots->particles;
    tt_composite *composite = call->composite;
    composite->inertia = 0;
    if (composite->subsystem.count > 1) {
        const tt_node *root = tt_subsystem_root(&composite->subsystem);
        composite->inertia = tt_node_reduced_mass(root) * tt_dot(root->r, root->r);
    }
    const bool is_active = tt_particles_is_active(particles, composite->slot);
    for (size_t p = 0; p < composite->perturbers.coupled_count; p++) {
        const uint32_t star = composite->perturbers.slot[p], other = particles->owner[star];
        const double mass = particles->source[star].mass;
        const tt_reaction_batch *reactions = &call->reactions[p / TT_BATCH];
        if (tt_particles_is_active(particles, other))
            add_reaction(particles, other, mass, reactions, p % TT_BATCH);
        if (is_active)
            add_reaction(particles, composite->slot, -mass, reactions, p % TT_BATCH);
    }
    if (composite->has_failed)
        tt_slots_stall(slots, composite->slot);
}

static void list_due(tt_perturbed *perturbed, int64_t tick)
{
    while (perturbed->count > 0) {
        tt_composite *composite = perturbed->list[--perturbed->count];
        tt_composite **first = &perturbed->waiting[tt_tick_level(composite->next_tick)];
        composite->next_waiting = *first;
        *first = composite;
    }
    for (tt_composite **first = &perturbed->waiting[tt_tick_level(tick)]; *first;
         *first = (*first)->next_waiting)
        perturbed->list[perturbed->count++] = *first;
    perturbed->tick = tick;
}

void tt_perturbed_advance(tt_perturbed *perturbed, double tide_strength)
{
    const int64_t tick = perturbed->slots->particles.clock.tick;
    perturbed->tide_strength = tide_strength;
    if (tick > perturbed->tick)
        list_due(perturbed, tick);
    for (size_t k = 0; k < perturbed->count;) {
        size_t count = 0;
        for (; k < perturbed->count && count < MOST_VISITS; k++)
            if (perturbed->list[k]->next_tick == tick)
                perturbed->visits[count++].composite = perturbed->list[k];
        if (count)
            tt_team_share(perturbed->team, count, 1, make_visits, perturbed);
        for (size_t i = 0; i < count; i++)
            hand_out(perturbed->slots, &perturbed->visits[i]);
    }
}

static bool is_unperturbed(const tt_slots *slots, const tt_composite *composite)
{
    return !slots->is_whole && tt_subsystem_is_binary(&composite->subsystem) &&
           !composite->perturbers.count && !composite->perturbers.has_tide &&
           !composite->should_part && isinf(slots->particles.hot[composite->slot].longest_step);
}

void tt_perturbed_reschedule(tt_perturbed *perturbed)
{
    const tt_particles *particles = &perturbed->slots->particles;
    const int64_t tick = particles->clock.tick;
    size_t kept = 0;
    for (size_t k = 0; k < perturbed->count; k++) {
        tt_composite *composite = perturbed->list[k];
        int64_t next = particles->hot[composite->slot].next_tick;
        for (size_t p = 0; p < composite->perturbers.coupled_count; p++) {
            const int64_t other =
                particles->hot[particles->owner[composite->perturbers.slot[p]]].next_tick;
            next = other < next ? other : next;
        }
        composite->next_tick = next;
        composite->is_perturbed = next == tick || !is_unperturbed(perturbed->slots, composite);
        if (composite->is_perturbed)
            perturbed->list[kept++] = composite;
    }
    perturbed->count = kept;
}

void tt_perturbed_add(tt_perturbed *perturbed, tt_composite *composite)
{
    /* A new one has no neighbours yet, and searches at its first visit. */
    if (composite->tick < perturbed->slots->particles.clock.tick) {
        const tt_surroundings around = isolation(perturbed->slots);
        move(perturbed, composite, &around);
        search(perturbed, composite);
    }
    composite->is_perturbed = true;
    perturbed->list[perturbed->count++] = composite;
}

static void synchronise(const tt_perturbed *perturbed, tt_composite *composite, int worker)
{
    const tt_surroundings around = composite->is_perturbed && composite->subsystem.secular.lag > 0
                                       ? surroundings(perturbed, composite, worker)
                                       : isolation(perturbed->slots);
    move(perturbed, composite, &around);
    composite->has_failed |= !tt_subsystem_synchronise(&composite->subsystem, perturbed->kernels,
                                                       &around, &composite->tally);
}

void tt_perturbed_remove(tt_perturbed *perturbed, tt_composite *composite)
{
    synchronise(perturbed, composite, 0);
    size_t kept = 0;
    for (size_t k = 0; k < perturbed->count; k++)
        if (perturbed->list[k] != composite)
            perturbed->list[kept++] = perturbed->list[k];
    perturbed->count = kept;
}

static void synchronise_slots(void *context, size_t first, size_t last, int worker)
{
    const tt_perturbed *perturbed = context;
    for (size_t slot = first; slot < last; slot++) {
        tt_composite *composite = perturbed->slots->composite[slot];
        if (composite)
            synchronise(perturbed, composite, worker);
        if (composite && perturbed->slots->plan->stars_evolve) {
            const tt_surroundings around = composite->is_perturbed
                                               ? surroundings(perturbed, composite, worker)
                                               : isolation(perturbed->slots);
            tt_subsystem_restore_phases(&composite->subsystem, &around, &composite->tally);
        }
    }
}

void tt_perturbed_synchronise(tt_perturbed *perturbed)
{
    tt_slots *slots = perturbed->slots;
    tt_team_share(perturbed->team, slots->particles.slot_count, SLOTS_PER_TASK, synchronise_slots,
                  perturbed);
    for (uint32_t slot = 0; slot < slots->particles.slot_count; slot++)
        if (slots->composite[slot] && slots->composite[slot]->has_failed)
            tt_slots_stall(slots, slot);
}

#include "hermite/regular.h"

#include <stdlib.h>

#include "base/symmetric.h"
#include "hermite/regular_step.h"

enum { STEPS_PER_TASK = 8, SPHERES_PER_TASK = 64 };

struct tt_regular {
    tt_particles *particles;
    tt_force *force;
    tt_team *team;
    const tt_regular_kernel *kernel;
    uint64_t step_count;

    uint32_t *chosen; /* places in the scheduler */
    size_t chosen_count;
    bool are_new;
    tt_regular_batch batch; /* as many of them as one request takes */
    tt_active *active;
    uint32_t *active_places;

    uint32_t *changed; /* sources, since the last request */
    size_t changed_count;
    bool *is_changed, all_changed;

    tt_runaways runaways;
    int smooth_level;
    int64_t smooth_until;                  /* one step may span the tide from now to then */
    double window_strength, tide_strength; /* in that window; and in the one before too */
};

tt_regular *tt_regular_create(tt_particles *particles, size_t most_stars, size_t list_capacity,
                              tt_force *force, tt_isa isa, tt_team *team, tt_error *err)
{
    static const tt_regular_kernel *const kernels[] = {TT_ISA_TABLE(tt_regular_kernel)};
    const size_t most = tt_stretch_length(0, most_stars, force->most_active);
    tt_regular *regular;
    if (!TT_ALLOCATE(regular, 1, err))
        return NULL;
    *regular = (tt_regular){particles, force, team, .kernel = kernels[isa]};
    tt_regular_batch *batch = &regular->batch;
    bool ok = TT_ALLOCATE(regular->chosen, most_stars, err) &&
              TT_ALLOCATE(regular->active, most, err) &&
              TT_ALLOCATE(regular->active_places, most, err) &&
              TT_ALLOCATE(regular->changed, most_stars, err) &&
              TT_ALLOCATE(regular->is_changed, most_stars, err) &&
              TT_ALLOCATE(batch->request.results, most, err) &&
              TT_ALLOCATE(batch->request.lists, most * list_capacity, err) &&
              TT_ALLOCATE(batch->marks, (size_t)tt_team_size(team), err);
    for (int k = 0; ok && k < tt_team_size(team); k++)
        ok = TT_ALLOCATE(batch->marks[k].of_slot, most_stars + 1, err);
    batch->particles = particles;
    batch->places = regular->active_places;
    batch->request.sources = particles->source;
    batch->request.elapsed = particles->clock.elapsed;
    batch->request.active = regular->active;
    if (ok)
        return regular;
    tt_regular_free(regular);
    return NULL;
}

void tt_regular_free(tt_regular *regular)
{
    if (!regular)
        return;
    for (int k = 0; regular->batch.marks && k < tt_team_size(regular->team); k++)
        free(regular->batch.marks[k].of_slot);
    free(regular->batch.marks);
    free(regular->batch.request.lists);
    free(regular->batch.request.results);
    free(regular->is_changed);
    free(regular->changed);
    free(regular->active_places);
    free(regular->active);
    free(regular->chosen);
    free(regular);
}

static double runaway_limit(const tt_regular *regular, double now)
{
    const double time = regular->runaways.time + now;
    return regular->runaways.time > 0 ? regular->particles->tuning->runaway_step * time *
                                            sqrt(fmax(1, time / regular->runaways.faint))
                                      : INFINITY;
}

void tt_regular_begin_interval(tt_regular *regular, const tt_fields *fields, tt_runaways runaways)
{
    const tt_particles *particles = regular->particles;
    tt_force_request *request = &regular->batch.request;
    request->source_count = particles->slot_count;
    request->capacity = particles->list_capacity;
    request->heavy_mass = (float)(particles->tuning->heavy * particles->mean_mass);
    request->tolerance = particles->tuning->multipole_tolerance;
    regular->batch.fields = fields;
    regular->smooth_level = TT_TOP_LEVEL;
    regular->runaways = runaways;
    regular->batch.first_longest = runaway_limit(regular, 0);
    regular->smooth_until = TT_FIRST_TICK;
    regular->window_strength = regular->tide_strength = 0;
    regular->all_changed = true;
    regular->step_count = 0;
}

void tt_regular_note_changes(tt_regular *regular, size_t count, bool are_new)
{
    const tt_particles *particles = regular->particles;
    for (size_t k = 0; k < count && (are_new || regular->force->reads_changes); k++) {
        uint32_t slot = particles->scheduler.entry[k].slot;
        do {
            if (!regular->is_changed[slot])
                regular->changed[regular->changed_count++] = slot;
            regular->is_changed[slot] = true;
            slot = particles->next_mate[slot];
        } while (slot != particles->scheduler.entry[k].slot);
    }
}

/* Finds the longest step from now that jumps over no feature of the tide. */
static void follow_tide(tt_regular *regular)
{
    const tt_fields *fields = regular->batch.fields;
    const tt_clock *clock = &regular->particles->clock;
    const double now = tt_clock_now(clock), tolerance = regular->particles->tuning->tide_tolerance;
    tt_fields_set_time(fields, now);
    if (clock->tick < regular->smooth_until || tt_clock_has_ended(clock))
        return;
    int level = tt_tick_level(clock->tick);
    double end;
    for (;; level--) {
        regular->smooth_until = clock->tick + ((int64_t)1 << level);
        end = tt_clock_time(clock, regular->smooth_until - TT_FIRST_TICK);
        if (level == 0 || tt_fields_are_smooth(fields, now, end, tolerance))
            break;
    }
    regular->smooth_level = level;
    const double before = regular->window_strength;
    regular->window_strength = 0;
    for (int third = 0; third <= 3; third++) {
        double tensor[TT_COMPONENTS];
        tt_fields_tensor(fields, now + (end - now) * third / 3, (const double[3]){0}, tensor);
        regular->window_strength = fmax(regular->window_strength, M_SQRT2 * tt_tensor_norm(tensor));
    }
    /* A subsystem's move that ends now lay in the window before. */
    regular->tide_strength = fmax(before, regular->window_strength);
}

static void limit_steps(tt_regular *regular)
{
    const tt_clock *clock = &regular->particles->clock;
    if (regular->batch.fields->count)
        follow_tide(regular);
    const int level = tt_clock_level(clock, runaway_limit(regular, tt_clock_now(clock)));
    regular->batch.longest_level = level < regular->smooth_level ? level : regular->smooth_level;
}

static void set_spheres(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_regular *regular = context;
    const tt_particles *particles = regular->particles;
    for (size_t k = first; k < last; k++) {
        const uint32_t slot = particles->scheduler.entry[regular->active_places[k]].slot;
        const float radius = particles->hot[slot].radius;
        const int level = tt_clock_level(&particles->clock, particles->cold[slot].natural_step);
        const double reach = particles->tuning->reach * tt_clock_step(&particles->clock, level);
        regular->active[k] = (tt_active){slot, radius * radius, (float)reach};
    }
}

static bool send(tt_regular *regular, size_t count, tt_error *err)
{
    tt_force_request *request = &regular->batch.request;
    const tt_active *tightest = regular->active;
    for (size_t k = 1; k < count; k++)
        if (regular->active[k].radius2 < tightest->radius2)
            tightest = &regular->active[k];
    request->origin = tightest->source;
    request->active_count = count;
    request->time = tt_clock_now(&regular->particles->clock);
    request->changed = regular->all_changed ? NULL : regular->changed;
    request->changed_count = regular->changed_count;
    for (size_t k = 0; k < regular->changed_count; k++)
        regular->is_changed[regular->changed[k]] = false;
    regular->changed_count = 0;
    regular->all_changed = false;
    return regular->force->start(regular->force, request, err);
}

static bool send_batch(tt_regular *regular, size_t first, tt_error *err)
{
    const size_t size =
        tt_stretch_length(first, regular->chosen_count, regular->force->most_active);
    memcpy(regular->active_places, regular->chosen + first, size * sizeof *regular->chosen);
    tt_team_share(regular->team, size, SPHERES_PER_TASK, set_spheres, regular);
    return send(regular, size, err);
}

/* Keeps the particles whose lists overflowed, with smaller spheres. */
static size_t shrink_overflows(tt_regular *regular)
{
    const tt_force_request *request = &regular->batch.request;
    tt_particles *particles = regular->particles;
    size_t kept = 0;
    for (size_t k = 0; k < request->active_count; k++) {
        if (request->results[k].count <= request->capacity)
            continue;
        tt_active active = regular->active[k];
        const float scale =
            (float)fmax(0.5, cbrt(particles->tuning->neighbours / request->results[k].count));
        particles->hot[active.source].radius *= scale;
        particles->cold[active.source].natural_step *= scale;
        active.radius2 *= scale * scale;
        active.reach *= scale;
        regular->active[kept] = active;
        regular->active_places[kept++] = regular->active_places[k];
    }
    return kept;
}

bool tt_regular_request(tt_regular *regular, size_t count, tt_regular_choice choice, tt_error *err)
{
    const tt_particles *particles = regular->particles;
    const tt_entry *entry = particles->scheduler.entry;
    const int level = tt_tick_level(particles->clock.tick);
    size_t chosen = 0;
    for (uint32_t k = 0; k < count; k++) {
        regular->chosen[chosen] = k;
        chosen += choice == TT_REGULAR_DUE
                      ? entry[k].regular_level <= level
                      : particles->hot[entry[k].slot].regular_tick < particles->clock.tick;
    }
    regular->chosen_count = chosen;
    regular->are_new = choice == TT_REGULAR_FIRST;
    regular->step_count += chosen;
    if (chosen)
        limit_steps(regular);
    return !chosen || send_batch(regular, 0, err);
}

bool tt_regular_correct(tt_regular *regular, tt_error *err)
{
    tt_force_request *request = &regular->batch.request;
    tt_task *task = regular->are_new ? regular->kernel->start : regular->kernel->step;
    for (size_t first = 0; first < regular->chosen_count;
         first += tt_stretch_length(first, regular->chosen_count, regular->force->most_active)) {
        if (first > 0 && !send_batch(regular, first, err))
            return false;
        for (size_t again = 1; again;) {
            if (!regular->force->finish(regular->force, request, err))
                return false;
            tt_team_share(regular->team, request->active_count, STEPS_PER_TASK, task,
                          &regular->batch);
            again = shrink_overflows(regular);
            if (again && !send(regular, again, err))
                return false;
        }
    }
    return true;
}

double tt_regular_tide_strength(const tt_regular *regular)
{
    return regular->tide_strength;
}

uint64_t tt_regular_step_count(const tt_regular *regular)
{
    return regular->step_count;
}

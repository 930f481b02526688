/* Requests to the force back end, and the tide's limit on distant steps. */
#include <math.h>

#include "nbody/engine.h"

/* Heavier stars are neighbours from further away. */
#define HEAVY 2.0

/* A star that may enter the sphere within the step is listed too. Listing more than those would
 * make the lists differ between time and its reverse, and the energy drift. */
#define REACH 1.5

/* How well one step's cubic must follow the tide. */
#define TIDE_TOLERANCE 1e-4

enum { FAR_STEPS_PER_TASK = 8, AIMS_PER_TASK = 64 };

static void note_change(tt_integrator *engine, uint32_t slot)
{
    if (!engine->is_changed[slot])
        engine->changed[engine->changed_count++] = slot;
    engine->is_changed[slot] = true;
}

void tt_distant_note_changes(tt_integrator *engine, size_t count)
{
    for (size_t k = 0; k < count && engine->force->reads_changes; k++) {
        const uint32_t slot = engine->schedule.entry[k].slot;
        const tt_knot *knot = engine->movers[slot].knot;
        note_change(engine, slot);
        for (int i = 0; knot && i < knot->group.count; i++)
            note_change(engine, engine->slot_of[knot->group.star[i]]);
    }
}

/* Finds the longest step from now that jumps over no feature of the tide. */
static void follow_tide(tt_integrator *engine)
{
    tt_external *tide = engine->plan->tide;
    const double now = tt_engine_now(engine);
    tide->set_time(tide, now);
    if (engine->tick < engine->smooth_until || engine->tick == 2 * TT_FIRST_TICK)
        return;
    const double tolerance = TIDE_TOLERANCE * engine->strictness;
    int level = tt_tick_level(engine->tick);
    double end;
    for (;; level--) {
        engine->smooth_until = engine->tick + ((int64_t)1 << level);
        end = tt_engine_time(engine, engine->smooth_until - TT_FIRST_TICK);
        if (level == 0 || tide->is_smooth(tide, now, end, tolerance))
            break;
    }
    engine->smooth_level = level;
    const double before = engine->window_strength;
    engine->window_strength = 0;
    for (int third = 0; third <= 3; third++) {
        double tensor[TT_COMPONENTS], sum = 0;
        tide->tensor(tide, now + (end - now) * third / 3, (const double[3]){0}, tensor);
        for (int k = 0; k < TT_COMPONENTS; k++)
            sum += tensor[k] * tensor[k];
        engine->window_strength = fmax(engine->window_strength, sqrt(2 * sum));
    }
    /* A group's move that ends now lay in the window before. */
    engine->tide_strength = fmax(before, engine->window_strength);
}

static void aim(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_integrator *engine = context;
    for (size_t k = first; k < last; k++) {
        const uint32_t slot = engine->schedule.entry[engine->sink_places[k]].slot;
        const float radius = engine->movers[slot].radius;
        const int level = tt_engine_level(engine, engine->ledgers[slot].far_wish);
        const double step = tt_engine_time(engine, (int64_t)1 << level);
        engine->sinks[k] = (tt_sink){slot, radius * radius, (float)(REACH * step)};
    }
}

static bool send(tt_integrator *engine, size_t count, tt_error *err)
{
    tt_force_request *request = &engine->request;
    const tt_sink *tightest = engine->sinks;
    for (size_t k = 1; k < count; k++)
        if (engine->sinks[k].radius2 < tightest->radius2)
            tightest = &engine->sinks[k];
    request->origin = tightest->source;
    request->sink_count = count;
    request->source_count = engine->star_count;
    request->heavy_mass = (float)(HEAVY * engine->mean_mass);
    request->changed = engine->all_changed ? NULL : engine->changed;
    request->changed_count = engine->changed_count;
    for (size_t k = 0; k < engine->changed_count; k++)
        engine->is_changed[engine->changed[k]] = false;
    engine->changed_count = 0;
    engine->all_changed = false;
    return engine->force->start(engine->force, request, err);
}

static bool send_batch(tt_integrator *engine, size_t first, size_t count, tt_error *err)
{
    const size_t size = count - first < TT_MOST_SINKS ? count - first : TT_MOST_SINKS;
    memcpy(engine->sink_places, engine->far_places + first, size * sizeof *engine->far_places);
    tt_team_share(engine->team, size, AIMS_PER_TASK, aim, engine);
    return send(engine, size, err);
}

/* Keeps the sinks whose lists overflowed, with smaller spheres. */
static size_t shrink_overflows(tt_integrator *engine)
{
    size_t kept = 0;
    for (size_t k = 0; k < engine->request.sink_count; k++) {
        const double count = engine->request.results[k].count;
        if (count <= (double)engine->capacity)
            continue;
        tt_sink sink = engine->sinks[k];
        const float scale = (float)fmax(0.5, cbrt(engine->neighbour_target / count));
        engine->movers[sink.source].radius *= scale;
        engine->ledgers[sink.source].far_wish *= scale;
        sink.radius2 *= scale * scale;
        sink.reach *= scale;
        engine->sinks[kept] = sink;
        engine->sink_places[kept++] = engine->sink_places[k];
    }
    return kept;
}

bool tt_distant_start(tt_integrator *engine, size_t count, tt_error *err)
{
    if (engine->plan->tide)
        follow_tide(engine);
    engine->outcome.far_steps += count;
    return send_batch(engine, 0, count, err);
}

bool tt_distant_finish(tt_integrator *engine, size_t count, tt_task *step, tt_error *err)
{
    for (size_t next = TT_MOST_SINKS;;) {
        if (!engine->force->finish(engine->force, &engine->request, err))
            return false;
        tt_team_share(engine->team, engine->request.sink_count, FAR_STEPS_PER_TASK, step, engine);
        const size_t again = shrink_overflows(engine);
        if (!again && next >= count)
            return true;
        if (!(again ? send(engine, again, err) : send_batch(engine, next, count, err)))
            return false;
        next += again ? 0 : TT_MOST_SINKS;
    }
}

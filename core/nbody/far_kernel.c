/* One body's distant step, once the back end has summed the force and listed the neighbours. */
#include "base/vec3.h"
#include "nbody/harmless.h"
#include "nbody/lists.h"

/* A step that is cut to less than this part of its wish is no reason to shorten the next, unless
 * it was rough. It is also the most that the next may shrink. */
#define SHORT_STEP 0.2F

/* One smooth step may be luck, and trusting it makes the energy drift. So the wish grows by no more
 * than this, unless the criterion allows a step whose square is so many times longer. */
#define WARY 1.15F
#define FAR_TOO_SHORT 100

/* The noise of bunches that is discounted, over the error of one. More would lengthen the steps. */
#define BUNCHES 2

HOT vector padded(const double x[3])
{
    return (vector){x[0], x[1], x[2]};
}

/* The back end's result with the tide, which is also returned by itself. */
static void take_far_force(const tt_integrator *engine, size_t sink, double a_tide[3],
                           double jerk_tide[3])
{
    const tt_distant *result = &engine->request.results[sink];
    tt_mover *body = &engine->movers[engine->sinks[sink].source];
    if (engine->plan->tide)
        engine->plan->tide->pull(engine->plan->tide, body->x, body->v, a_tide, jerk_tide);
    QUAD(body->a_far) = NARROW(padded(result->a) + padded(a_tide));
    QUAD(body->jerk_far) = NARROW(padded(result->jerk) + padded(jerk_tide));
}

/* The integral of force along path, both being Hermite cubics over the step. */
static double work_per_mass(const tt_ledger *old, const tt_mover *body, const double a_tide[3],
                            const double jerk_tide[3], double dt)
{
    const vector moved = VECTOR_OF(body->x) - padded(old->x);
    const vector p0 = dt * padded(old->v), p1 = dt * VECTOR_OF(body->v);
    const vector a0 = padded(old->a_tide), a1 = padded(a_tide);
    const vector k0 = dt * padded(old->jerk_tide), k1 = dt * padded(jerk_tide);
    return dot(moved, 0.5 * (a0 + a1) + 0.1 * (k0 - k1)) + 0.1 * dot(p0 - p1, a0 - a1) +
           (dot(p0, k1) - dot(p1, k0)) / 60;
}

static void begin_far_step(const tt_integrator *engine, size_t sink, const double a_tide[3],
                           const double jerk_tide[3])
{
    tt_entry *entry = &engine->schedule.entry[engine->sink_places[sink]];
    tt_ledger *ledger = &engine->ledgers[entry->slot];
    engine->movers[entry->slot].far_tick = engine->tick;
    tt_copy(engine->movers[entry->slot].x, ledger->x);
    tt_copy(engine->movers[entry->slot].v, ledger->v);
    tt_copy(a_tide, ledger->a_tide);
    tt_copy(jerk_tide, ledger->jerk_tide);
    entry->far_level =
        (uint8_t)least(tt_engine_level(engine, ledger->far_wish), engine->smooth_level);
    entry->level = (uint8_t)least(entry->level, entry->far_level);
}

static float next_wish(float last, float dt, float ratio2)
{
    const float ratio = sqrtf(ratio2 > MOST_RATIO2 ? MOST_RATIO2 : ratio2);
    if (dt <= SHORT_STEP * last && ratio >= 1)
        return last;
    const float wish = dt * (ratio < SHORT_STEP ? SHORT_STEP : ratio);
    return ratio2 < FAR_TOO_SHORT && wish > WARY * last ? WARY * last : wish;
}

static void correct(const tt_integrator *engine, size_t sink, tt_scratch *scratch)
{
    const uint32_t slot = engine->sinks[sink].source;
    tt_mover *body = &engine->movers[slot];
    tt_ledger *ledger = &engine->ledgers[slot];
    const double step = tt_engine_time(engine, engine->tick - body->far_tick);
    const float dt = (float)step;
    const quad expected = far_pull_now(engine, body), jerk0 = QUAD(body->jerk_far);
    double a_tide[3] = {0}, jerk_tide[3] = {0};
    const near_pull change = change_list(engine, sink, scratch);
    take_far_force(engine, sink, a_tide, jerk_tide);
    QUAD(body->a_near) += change.a;
    QUAD(body->jerk_near) += change.jerk;

    /* The step began with the old list, and is corrected with it. */
    const quad a = QUAD(body->a_far) + change.a, jerk = QUAD(body->jerk_far) + change.jerk;
    const bend b = bend_of(a - expected, dt * (jerk - jerk0));
    VECTOR(body->x) +=
        harmless(step * step * WIDEN((1.0F / 24) * b.snap + (1.0F / 120) * b.crackle),
                 WIDEN(QUAD(body->a_near) + QUAD(body->a_far)),
                 (VECTOR(body->v) - padded(ledger->v)) * (1 / step), engine->mean_mass);
    VECTOR(body->v) += step * WIDEN((1.0F / 6) * b.snap + (1.0F / 24) * b.crackle);
    if (engine->plan->tide)
        ledger->work += ledger->mass * work_per_mass(ledger, body, a_tide, jerk_tide, step);

    const float at_edge = (float)engine->mean_mass / engine->sinks[sink].radius2;
    const float noise = ROUNDING + BUNCHES * engine->request.tolerance;
    const float ratio2 = (float)engine->plan->eta * step_ratio2(a, dt * jerk, b, noise, at_edge);
    ledger->far_wish = next_wish(ledger->far_wish, dt, ratio2);
    begin_far_step(engine, sink, a_tide, jerk_tide);
    stage(engine, engine->sink_places[sink], QUAD(body->a_far));
}

/* The sums have swept these out of the caches. */
HOT void prefetch_sink(const tt_integrator *engine, size_t sink)
{
    const uint32_t slot = engine->sinks[sink].source;
    prefetch_body(engine, slot);
    UNROLLED
    for (size_t line = 0; line < sizeof(tt_ledger); line += sizeof(tt_source))
        __builtin_prefetch((const char *)&engine->ledgers[slot] + line, 1);
    for (size_t k = 0; k < (size_t)engine->neighbour_target; k += ROW)
        __builtin_prefetch(engine->request.lists + sink * engine->capacity + k);
}

static void far_step(void *context, size_t first, size_t last, int worker)
{
    const tt_integrator *engine = context;
    for (size_t sink = first; sink < last; sink++) {
        if (sink + 2 < engine->request.sink_count)
            prefetch_sink(engine, sink + 2);
        if (engine->request.results[sink].count <= engine->capacity)
            correct(engine, sink, &engine->scratch[worker]);
    }
}

static void first_far_step(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_integrator *engine = context;
    for (size_t sink = first; sink < last; sink++) {
        double a_tide[3] = {0}, jerk_tide[3] = {0};
        if (engine->request.results[sink].count > engine->capacity)
            continue;
        adopt_list(engine, sink);
        take_far_force(engine, sink, a_tide, jerk_tide);
        begin_far_step(engine, sink, a_tide, jerk_tide);
    }
}

const tt_far_steps TT_PER_ISA(tt_far_steps) = {far_step, first_far_step};

/* One body's neighbour step. It touches that body alone, so threads may share steps in any way. */
#include "base/vec3.h"
#include "nbody/hermite.h"

/* Eta falls as this power of a deep encounter's energy. */
#define DEPTH_POWER (1.0F / 3)

/* A first step, which has no higher derivatives to go by, is this part of a usual one. */
#define CAUTION 0.25

HOT void add_ripple(const tt_integrator *engine, uint32_t slot, near_pull *pull)
{
    tt_mover *body = &engine->movers[slot];
    if (body->is_rippled) {
        pull->a += NARROW(VECTOR(engine->ledgers[slot].a_ripple));
        pull->jerk += NARROW(VECTOR(engine->ledgers[slot].jerk_ripple));
        body->is_rippled = false;
    }
}

HOT void set_near_step(const tt_integrator *engine, tt_entry *entry, double wish)
{
    tt_mover *body = &engine->movers[entry->slot];
    if (body->knot && body->knot->longest_step < wish)
        wish = body->knot->longest_step;
    body->near_wish = (float)wish;
    entry->level = (uint8_t)least(least(tt_engine_level(engine, wish), entry->far_level),
                                  tt_tick_level(engine->tick));
}

/* Whether they could join, going by the two stars' masses and m / r^3. */
HOT bool may_be_close(const tt_integrator *engine, uint32_t slot, float strongest, uint32_t partner)
{
    const float radius = engine->movers[slot].radius, range = radius * TT_WIDEST;
    const float mass = engine->sources[slot].mass, other = engine->sources[partner].mass;
    const bool all_are_single = engine->schedule.count == engine->star_count;
    if (!(strongest * range * range * range > other) ||
        (all_are_single && strongest * (mass + other) < engine->least_joining * other))
        return false;
    const double width2 = tt_engine_width2(engine, mass * (other / (mass + other)), radius);
    return width2 * width2 * width2 * strongest * strongest > (double)other * other;
}

HOT bool needs_attention(const tt_integrator *engine, uint32_t slot, float strongest,
                         uint32_t partner)
{
    tt_mover *body = &engine->movers[slot];
    const tt_knot *knot = body->knot;
    body->partner = slot;
    if (knot && !knot->is_awake)
        return strongest > knot->threshold || engine->tide_strength > knot->threshold;
    if (may_be_close(engine, slot, strongest, partner) &&
        tt_encounter_is_close(engine, slot, partner))
        body->partner = partner;
    return body->partner != slot || (knot && knot->should_part);
}

/* x^power to a few per cent, since a float's bits are nearly its logarithm. */
HOT float rough_power(float x, float power)
{
    enum { ONE = 127 << 23 };
    union {
        float value;
        int32_t bits;
    } number = {x};
    number.bits = ONE + (int32_t)((float)(number.bits - ONE) * power);
    return number.value;
}

/* m / r^2 from m / r^3. */
HOT float pull_of_strength(float mass, float strength)
{
    return rough_power(mass, 1.0F / 3) * rough_power(strength, 2.0F / 3);
}

/* A step's error in energy is a fixed part of the encounter's, m m' / r. So eta is lowered where
 * that is large. */
HOT float depth_factor(const tt_integrator *engine, float mass, float other_mass, float strength)
{
    const float scaled = mass * engine->per_deep;
    const float depth3 = (scaled * other_mass) * (scaled * other_mass) * (scaled * strength);
    return depth3 > 1 ? rough_power(depth3, -DEPTH_POWER / 3) : 1;
}

HOT void correct(const tt_integrator *engine, size_t place, near_pull pull)
{
    tt_entry *entry = &engine->schedule.entry[place];
    tt_mover *body = &engine->movers[entry->slot];
    const double step = tt_engine_time(engine, (int64_t)1 << entry->level);
    const float dt = (float)step;
    add_ripple(engine, entry->slot, &pull);

    const quad jerk0 = dt * QUAD(body->jerk_near), jerk1 = dt * pull.jerk;
    const bend b = bend_of(pull.a - QUAD(body->a_near) - jerk0, jerk1 - jerk0);
    const quad a_far = far_pull_now(engine, body), jerk_far = dt * QUAD(body->jerk_far);
    const quad a0 = QUAD(body->a_near) + (a_far - jerk_far), jerk = jerk0 + jerk_far;
    const quad moved =
        0.5F * a0 + ((1.0F / 6) * jerk + ((1.0F / 24) * b.snap + (1.0F / 120) * b.crackle));
    const quad kicked = a0 + (0.5F * jerk + ((1.0F / 6) * b.snap + (1.0F / 24) * b.crackle));
    VECTOR(body->x) += step * (VECTOR(body->v) + step * WIDEN(moved));
    VECTOR(body->v) += step * WIDEN(kicked);
    QUAD(body->a_near) = pull.a;
    QUAD(body->jerk_near) = pull.jerk;
    QUAD(body->snap) = (b.snap + 1.2F * b.crackle) * (1 / (dt * dt));

    const uint32_t partner = tt_engine_list(engine, entry->slot)[pull.place];
    const float mass = engine->sources[entry->slot].mass, other = engine->sources[partner].mass;
    const float ratio2 =
        engine->near_eta * depth_factor(engine, mass, other, pull.strongest) *
        step_ratio2(pull.a + a_far, jerk1, b, ROUNDING, pull_of_strength(other, pull.strongest));
    const float wish = dt * sqrtf(ratio2 > MOST_RATIO2 ? MOST_RATIO2 : ratio2);
    set_near_step(engine, entry,
                  wish * pull.closing > engine->approach ? engine->approach / pull.closing : wish);
    entry->is_flagged = needs_attention(engine, entry->slot, pull.strongest, partner);
    stage(engine, place, a_far);
}

/* Forces for a few bodies come first, so that their correctors' long chains can overlap. */
static void near_step(void *context, size_t first, size_t last, int worker)
{
    enum { TOGETHER = 4 };
    const tt_integrator *engine = context;
    const tt_entry *entry = engine->schedule.entry;
    uint64_t pairs = 0;
    for (; first < last; first += TOGETHER) {
        const size_t count = last - first < TOGETHER ? last - first : TOGETHER;
        near_pull pulls[TOGETHER];
        for (size_t k = 0; k < count; k++) {
            const uint32_t slot = entry[first + k].slot;
            if (first + k + 2 < engine->schedule.due_count)
                prefetch_body(engine, entry[first + k + 2].slot);
            const viewpoint view = view_from(engine, slot);
            pairs += engine->movers[slot].neighbour_count;
            pulls[k] = pull_on(engine, &view, tt_engine_list(engine, slot),
                               engine->movers[slot].neighbour_count);
        }
        for (size_t k = 0; k < count; k++)
            correct(engine, first + k, pulls[k]);
    }
    engine->scratch[worker].near_pairs += pairs;
}

/* The time in which the strongest neighbour falls in or passes by. */
static double encounter_time(const tt_integrator *engine, uint32_t slot, uint32_t partner)
{
    tt_link pair = {
        .mass = {engine->ledgers[slot].mass, engine->ledgers[engine->owner[partner]].mass}};
    tt_engine_locate(engine, partner, pair.r, pair.v);
    tt_add_scaled(pair.r, -1, engine->movers[slot].x);
    tt_add_scaled(pair.v, -1, engine->movers[slot].v);
    return tt_link_time(&pair);
}

static void first_step(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_integrator *engine = context;
    for (size_t place = first; place < last; place++) {
        tt_entry *entry = &engine->schedule.entry[place];
        tt_mover *body = &engine->movers[entry->slot];
        const uint32_t *list = tt_engine_list(engine, entry->slot);
        const viewpoint view = view_from(engine, entry->slot);
        near_pull pull = pull_on(engine, &view, list, body->neighbour_count);
        add_ripple(engine, entry->slot, &pull);
        QUAD(body->a_near) = pull.a;
        QUAD(body->jerk_near) = pull.jerk;
        QUAD(body->snap) = (quad){0};
        double wish = body->near_wish > 0 ? 0.5 * body->near_wish : engine->plan->span;
        if (body->near_wish == 0 && pull.strongest > 0) {
            const vector a = WIDEN(pull.a), far = WIDEN(QUAD(body->a_far)), jerk = WIDEN(pull.jerk);
            const uint32_t partner = list[pull.place];
            const double size =
                fmax(sqrt(fmax(dot(a, a), dot(far, far))),
                     UNCANCELLED * pull_of_strength(engine->sources[partner].mass, pull.strongest));
            wish = CAUTION * sqrt(engine->plan->eta) *
                   fmin(encounter_time(engine, entry->slot, partner), size / sqrt(dot(jerk, jerk)));
        }
        set_near_step(engine, entry, wish);
        entry->is_flagged = false;
        stage(engine, place, QUAD(body->a_far));
    }
}

const tt_near_steps TT_PER_ISA(tt_near_steps) = {near_step, first_step};

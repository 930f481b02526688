#include "base/vec3.h"
#include "hermite/encounter_limit.h"
#include "hermite/neighbours.h"

typedef struct {
    double a[3], jerk[3];
} tidal_force;

HOT vector padded(const double x[3])
{
    return (vector){x[0], x[1], x[2]};
}

HOT vector cross(vector a, vector b)
{
    return (vector){a[1], a[2], a[0]} * (vector){b[2], b[0], b[1]} -
           (vector){a[2], a[0], a[1]} * (vector){b[1], b[2], b[0]};
}

/* The back end's result with the tide, which is also returned by itself. */
static tidal_force take_regular_force(const tt_regular_batch *batch, size_t i)
{
    const tt_regular_force *result = &batch->request.results[i];
    tt_particle *particle = &batch->particles->hot[batch->request.active[i].source];
    tidal_force tide = {{0}, {0}};
    if (batch->fields->count)
        tt_fields_pull(batch->fields, particle->x, particle->v, tide.a, tide.jerk);
    QUAD(particle->a_regular) = NARROW(padded(result->a) + padded(tide.a));
    QUAD(particle->jerk_regular) = NARROW(padded(result->jerk) + padded(tide.jerk));
    return tide;
}

/* The work is the integral of force along path, both being Hermite cubics over the step. The torque
 * is a cubic too. */
static void add_tidal_work(tt_particle_cold *old, const tt_particle *particle,
                           const tidal_force *tide, double dt)
{
    const vector x0 = padded(old->x), x1 = VECTOR_OF(particle->x);
    const vector p0 = dt * padded(old->v), p1 = dt * VECTOR_OF(particle->v);
    const vector a0 = padded(old->a_tide), a1 = padded(tide->a);
    const vector k0 = dt * padded(old->jerk_tide), k1 = dt * padded(tide->jerk);
    old->work += dot(x1 - x0, 0.5 * (a0 + a1) + 0.1 * (k0 - k1)) + 0.1 * dot(p0 - p1, a0 - a1) +
                 (dot(p0, k1) - dot(p1, k0)) / 60;
    const vector torque =
        cross(x0, 6 * a0 + k0) + cross(x1, 6 * a1 - k1) + cross(p0, a0) - cross(p1, a1);
    AXES old->torque[c] += dt / 12 * torque[c];
}

/* The criterion has judged the old list. A star that has just left it may pull hard. */
HOT float limit_for_new_list(const tt_particles *particles, const tt_particle *particle, float step)
{
    const vector regular = WIDEN(QUAD_OF(particle->a_regular)),
                 irregular = WIDEN(QUAD_OF(particle->a_irregular));
    const vector jerk = WIDEN(QUAD_OF(particle->jerk_regular));
    const double share = particles->tuning->regular_change;
    const double most2 =
        share * share *
        (dot(regular, regular) + dot(irregular, irregular) + particles->speed2 * particles->speed2);
    return step * step * dot(jerk, jerk) > most2 ? (float)sqrt(most2 / dot(jerk, jerk)) : step;
}

static void begin_next_step(const tt_regular_batch *batch, size_t i, const tidal_force *tide)
{
    const tt_particles *particles = batch->particles;
    tt_entry *entry = &particles->scheduler.entry[batch->places[i]];
    tt_particle *particle = &particles->hot[entry->slot];
    tt_particle_cold *cold = &particles->cold[entry->slot];
    particle->regular_tick = particles->clock.tick;
    tt_copy(particle->x, cold->x);
    tt_copy(particle->v, cold->v);
    tt_copy(tide->a, cold->a_tide);
    tt_copy(tide->jerk, cold->jerk_tide);
    cold->natural_step = limit_for_new_list(particles, particle, cold->natural_step);
    entry->regular_level =
        (uint8_t)least(tt_clock_level(&particles->clock, cold->natural_step), batch->longest_level);
    entry->level = (uint8_t)least(entry->level, entry->regular_level);
}

static float next_natural_step(const tt_hermite_tuning *tuning, float last, float dt, float ratio2)
{
    const float ratio = limit_growth(tuning, ratio2), most = tuning->regular_growth * last;
    if (dt <= tuning->short_step * last && ratio >= 1)
        return last;
    const float natural = dt * (ratio < tuning->short_step ? tuning->short_step : ratio);
    return ratio2 < tuning->far_too_short && natural > most ? most : natural;
}

/* Multipoles err by as much as the crackle adds in a step, and shorter steps would look no
 * smoother. So Aarseth's criterion is given only the snap, which the change of the jerk measures
 * well. That misses a star about to graze the sphere, so a step may also cross only a part of that.
 */
HOT float noisy_criterion(const tt_particles *particles, const tt_particle *particle, quad a,
                          quad jerk, quad snap, float least_force, float crossing_speed2)
{
    const tt_hermite_tuning *tuning = particles->tuning;
    const float smooth = tuning->snap_eta * aarseth_criterion(a, jerk, (derivatives){.snap = snap},
                                                              tuning->rounding, least_force);
    const float speed2 = (float)(dot(VECTOR_OF(particle->v), VECTOR_OF(particle->v)) +
                                 tuning->others_speed2 * particles->speed2);
    const float crossing = tuning->crossing * tuning->crossing * crossing_speed2 / speed2;
    return smooth < crossing ? smooth : crossing;
}

/* Makino & Aarseth 1992: the step began with the old list, and is corrected with it. */
static void correct(const tt_regular_batch *batch, size_t i, tt_marks *marks)
{
    const tt_particles *particles = batch->particles;
    const tt_hermite_tuning *tuning = particles->tuning;
    const tt_active *active = &batch->request.active[i];
    tt_particle *particle = &particles->hot[active->source];
    tt_particle_cold *cold = &particles->cold[active->source];
    const double step =
        tt_clock_time(&particles->clock, particles->clock.tick - particle->regular_tick);
    const float dt = (float)step;
    const quad expected = regular_force_now(particles, particle),
               jerk0 = QUAD(particle->jerk_regular);
    const list_force change = change_list(batch, i, marks);
    const tidal_force tide = take_regular_force(batch, i);
    QUAD(particle->a_irregular) += change.a;
    QUAD(particle->jerk_irregular) += change.jerk;

    const quad a = QUAD(particle->a_regular) + change.a;
    const quad jerk = QUAD(particle->jerk_regular) + change.jerk;
    const derivatives d = interpolate(a - expected, dt * (jerk - jerk0));
    VECTOR(particle->x) += limit_in_encounter(
        tuning, step * step * WIDEN(position_correction(d)),
        WIDEN(QUAD(particle->a_irregular) + QUAD(particle->a_regular)),
        (VECTOR(particle->v) - padded(cold->v)) * (1 / step), particles->mean_mass);
    VECTOR(particle->v) += step * WIDEN(velocity_correction(d));
    if (batch->fields->count)
        add_tidal_work(cold, particle, &tide, step);

    const float at_edge = tuning->uncancelled * (float)particles->mean_mass / active->radius2;
    const float ratio2 =
        batch->request.tolerance > 0
            ? noisy_criterion(particles, particle, a, dt * jerk, dt * (jerk - jerk0), at_edge,
                              active->radius2 / (dt * dt))
            : tuning->regular_eta * aarseth_criterion(a, dt * jerk, d, tuning->rounding, at_edge);
    /* Steps that a runaway has cut short are rough for its sake, and it will be gone. */
    if (batch->first_longest > cold->natural_step ||
        tt_clock_now(&particles->clock) > cold->natural_step)
        cold->natural_step = next_natural_step(tuning, cold->natural_step, dt, ratio2);
    begin_next_step(batch, i, &tide);
    stage(particles, batch->places[i], QUAD(particle->a_regular));
}

/* The sums have swept these out of the caches. */
HOT void prefetch(const tt_regular_batch *batch, size_t i)
{
    const tt_particles *particles = batch->particles;
    const uint32_t slot = batch->request.active[i].source;
    prefetch_particle(particles, slot);
    UNROLLED
    for (size_t line = 0; line < sizeof(tt_particle_cold); line += sizeof(tt_source))
        __builtin_prefetch((const char *)&particles->cold[slot] + line, 1);
    for (size_t k = 0; k < (size_t)particles->tuning->neighbours; k += ROW)
        __builtin_prefetch(batch->request.lists + i * batch->request.capacity + k);
}

static void step(void *context, size_t first, size_t last, int worker)
{
    const tt_regular_batch *batch = context;
    for (size_t i = first; i < last; i++) {
        if (i + 2 < batch->request.active_count)
            prefetch(batch, i + 2);
        if (batch->request.results[i].count <= batch->request.capacity)
            correct(batch, i, &batch->marks[worker]);
    }
}

static void start(void *context, size_t first, size_t last, int worker)
{
    (void)worker;
    const tt_regular_batch *batch = context;
    for (size_t i = first; i < last; i++) {
        if (batch->request.results[i].count > batch->request.capacity)
            continue;
        adopt_list(batch, i);
        const tidal_force tide = take_regular_force(batch, i);
        begin_next_step(batch, i, &tide);
    }
}

const tt_regular_kernel TT_PER_ISA(tt_regular_kernel) = {step, start};

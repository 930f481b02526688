#include "hermite/irregular.h"

#include "base/vec3.h"
#include "hermite/scheme.h"

HOT list_force irregular_force(const tt_particles *particles, uint32_t slot)
{
    const prediction now = predict(particles, slot);
    return pull_of_list(particles->source, tt_particles_list(particles, slot),
                        particles->hot[slot].neighbour_count, particles->clock.elapsed, now.x,
                        now.x_low, now.v);
}

/* Adds what the caller has left for this step, and notes the dominant neighbour. */
HOT void complete(const tt_particles *particles, uint32_t slot, list_force *force)
{
    tt_particle *particle = &particles->hot[slot];
    if (particle->has_correction) {
        force->a += QUAD(particles->cold[slot].a_correction);
        force->jerk += QUAD(particles->cold[slot].jerk_correction);
        particle->has_correction = false;
    }
    particle->strongest = force->strongest;
    particle->dominant = tt_particles_list(particles, slot)[force->place];
}

HOT void quantise(const tt_particles *particles, tt_entry *entry, float natural)
{
    tt_particle *particle = &particles->hot[entry->slot];
    particle->natural_step = particle->longest_step < natural ? particle->longest_step : natural;
    entry->level =
        (uint8_t)least(tt_clock_level(&particles->clock, particle->natural_step),
                       least(entry->regular_level, tt_tick_level(particles->clock.tick)));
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

/* What the sum of forces is taken to be at least: a part of the dominant neighbour's m / r^2. */
HOT float least_force(const tt_particles *particles, const tt_particle *particle)
{
    return particles->tuning->uncancelled *
           rough_power(particles->source[particle->dominant].mass, 1.0F / 3) *
           rough_power(particle->strongest, 2.0F / 3);
}

/* A step's error in energy is a fixed part of the encounter's, m m' / r. So eta is lowered where
 * that is large. `per_deep` is one over the energy from which it is. */
HOT float eta_in_encounter(const tt_particles *particles, uint32_t slot, float per_deep)
{
    const tt_particle *particle = &particles->hot[slot];
    const float scaled = particles->source[slot].mass * per_deep;
    const float product = scaled * particles->source[particle->dominant].mass;
    const float energy3 = product * product * (scaled * particle->strongest);
    return particles->tuning->irregular_eta *
           (energy3 > 1 ? rough_power(energy3, particles->tuning->deep_power * (-1.0F / 3)) : 1);
}

HOT void correct(const tt_particles *particles, size_t place, list_force force, float per_deep)
{
    const tt_hermite_tuning *tuning = particles->tuning;
    tt_entry *entry = &particles->scheduler.entry[place];
    tt_particle *particle = &particles->hot[entry->slot];
    const double step = tt_clock_step(&particles->clock, entry->level);
    const float dt = (float)step;
    complete(particles, entry->slot, &force);

    const quad jerk0 = dt * QUAD(particle->jerk_irregular), jerk1 = dt * force.jerk;
    const derivatives d = interpolate(force.a - QUAD(particle->a_irregular) - jerk0, jerk1 - jerk0);
    const quad a_regular = regular_force_now(particles, particle);
    const quad jerk_regular = dt * QUAD(particle->jerk_regular), jerk = jerk0 + jerk_regular;
    const quad a0 = QUAD(particle->a_irregular) + (a_regular - jerk_regular);
    const quad moved = 0.5F * a0 + ((1.0F / 6) * jerk + position_correction(d));
    VECTOR(particle->x) += step * (VECTOR(particle->v) + step * WIDEN(moved));
    VECTOR(particle->v) += step * WIDEN(a0 + (0.5F * jerk + velocity_correction(d)));
    QUAD(particle->a_irregular) = force.a;
    QUAD(particle->jerk_irregular) = force.jerk;
    /* A fifth of a step on, which is where the predictor's error is weighted. */
    QUAD(particle->snap) = (d.snap + 1.2F * d.crackle) * (1 / (dt * dt));

    const float ratio2 = eta_in_encounter(particles, entry->slot, per_deep) *
                         aarseth_criterion(force.a + a_regular, jerk1, d, tuning->rounding,
                                           least_force(particles, particle));
    const float natural = dt * limit_growth(tuning, ratio2);
    quantise(particles, entry,
             natural * force.closing > tuning->approach ? tuning->approach / force.closing
                                                        : natural);
    stage(particles, place, a_regular);
}

HOT void prefetch_neighbours(const tt_particles *particles, uint32_t slot)
{
    const uint32_t *list = tt_particles_list(particles, slot);
    /* The usual number, since a branch on the true one would be guessed wrong. */
    for (size_t k = 0; k < (size_t)particles->tuning->neighbours; k++)
        __builtin_prefetch(&particles->source[list[k]]);
}

/* Forces for a few particles come first, so that their correctors' long chains can overlap. */
static uint64_t step(const tt_particles *particles, size_t first, size_t last)
{
    enum { TOGETHER = 4 };
    const tt_entry *entry = particles->scheduler.entry;
    const float per_deep =
        1 / (particles->tuning->deep_encounter * (float)(particles->mean_mass * particles->speed2));
    uint64_t pairs = 0;
    for (; first < last; first += TOGETHER) {
        const size_t count = last - first < TOGETHER ? last - first : TOGETHER;
        list_force forces[TOGETHER];
        for (size_t k = 0; k < count; k++) {
            if (first + k + 3 < particles->scheduler.active_count)
                prefetch_particle(particles, entry[first + k + 3].slot);
            if (particles->slot_count > TT_CACHED_STARS &&
                first + k + 1 < particles->scheduler.active_count)
                prefetch_neighbours(particles, entry[first + k + 1].slot);
            pairs += particles->hot[entry[first + k].slot].neighbour_count;
            forces[k] = irregular_force(particles, entry[first + k].slot);
        }
        for (size_t k = 0; k < count; k++)
            correct(particles, first + k, forces[k], per_deep);
    }
    return pairs;
}

/* With no higher derivatives to go by: the time in which the force changes, or in which the
 * dominant neighbour falls in or passes by. */
static double first_time_scale(const tt_particles *particles, uint32_t slot)
{
    const tt_particle *particle = &particles->hot[slot];
    const vector a = WIDEN(QUAD_OF(particle->a_irregular)),
                 regular = WIDEN(QUAD_OF(particle->a_regular));
    const vector jerk = WIDEN(QUAD_OF(particle->jerk_irregular));
    const double force =
        fmax(sqrt(fmax(dot(a, a), dot(regular, regular))), least_force(particles, particle));
    const double mass =
        particles->cold[slot].mass + particles->cold[particles->owner[particle->dominant]].mass;
    double x[3], v[3];
    tt_particles_predict(particles, particle->dominant, x, v);
    const double r = sqrt(tt_distance2(x, particle->x));
    return fmin(r / sqrt(fmax(tt_distance2(v, particle->v), mass / r)),
                force / sqrt(dot(jerk, jerk)));
}

static void start(const tt_particles *particles, size_t first, size_t last)
{
    for (size_t place = first; place < last; place++) {
        tt_entry *entry = &particles->scheduler.entry[place];
        tt_particle *particle = &particles->hot[entry->slot];
        list_force force = irregular_force(particles, entry->slot);
        complete(particles, entry->slot, &force);
        QUAD(particle->a_irregular) = force.a;
        QUAD(particle->jerk_irregular) = force.jerk;
        QUAD(particle->snap) = (quad){0};
        double natural = 0.5 * particle->natural_step;
        if (natural == 0)
            natural = force.strongest > 0
                          ? particles->tuning->first_step * first_time_scale(particles, entry->slot)
                          : tt_clock_step(&particles->clock, TT_TOP_LEVEL);
        quantise(particles, entry, (float)natural);
        stage(particles, place, QUAD(particle->a_regular));
    }
}

const tt_irregular_kernel TT_PER_ISA(tt_irregular_kernel) = {step, start};

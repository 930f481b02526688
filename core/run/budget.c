#include "run/budget.h"

#include <stdlib.h>

#include "base/vec3.h"

double tt_budget_error(const tt_budget *budget)
{
    double error = budget->energy - budget->first_energy - budget->work - budget->repair;
    for (size_t k = 0; k < TT_MOST_OPERATORS; k++)
        error -= budget->added[k];
    return error;
}

static tt_star centre_of_mass(const tt_system *system)
{
    tt_star centre = {0};
    for (const tt_system_particle *p = system->particle; p < system->particle + system->count;
         p++) {
        centre.m += p->mass;
        tt_add_scaled(centre.x, p->mass, p->state.x);
        tt_add_scaled(centre.v, p->mass, p->state.v);
    }
    for (int c = 0; c < 3; c++) {
        centre.x[c] /= centre.m;
        centre.v[c] /= centre.m;
    }
    return centre;
}

/* Multipoles then err by about 1e-8 of the energy, for their errors all but cancel in the sum. */
static const double TOLERANCE = 1e-6;

/* Without them, each block of points meets itself and those before it, which takes most pairs only
 * once. */
static bool sum_pairs(const tt_point *points, size_t count, tt_force *force, double *potential,
                      double *energy, tt_error *err)
{
    enum { BLOCKS = 16, LEAST_BLOCK = 128 };
    const size_t block = tt_force_expands(force, count) ? count : count / BLOCKS + LEAST_BLOCK;
    for (size_t first = 0; first < count; first += block) {
        const tt_point *targets = points + first;
        const size_t size = tt_stretch_length(first, count, block);
        for (int is_own = first == 0; is_own <= 1; is_own++) {
            tt_potential_request request = {
                is_own ? targets : points, is_own ? size : first,  targets, size,
                .tolerance = TOLERANCE,    .is_for_energy = is_own};
            request.potential = potential;
            if (!force->potentials(force, &request, err))
                return false;
            for (size_t i = 0; i < size; i++)
                *energy -= targets[i].mass * potential[i] / (1 + is_own);
        }
    }
    return true;
}

/* Between stars of different particles. */
static bool potential_energy(const tt_system *system, tt_force *force, double *energy,
                             tt_error *err)
{
    const size_t count = system->star_count;
    tt_star *stars = NULL;
    tt_point *points = NULL;
    double *potential = NULL;
    bool ok = TT_ALLOCATE(stars, count, err) && TT_ALLOCATE(points, count, err) &&
              TT_ALLOCATE(potential, count, err);
    if (ok)
        tt_system_list(system, stars);
    for (size_t k = 0, first = 0, last; ok && k < system->count; k++, first = last) {
        last = first + (size_t)tt_system_star_count(&system->particle[k]);
        double size2 = 0;
        for (size_t i = first + 1; i < last; i++)
            size2 = fmax(size2, tt_distance2(stars[i].x, stars[first].x));
        for (size_t i = first; i < last; i++) {
            points[i] = (tt_point){.mass = stars[i].m, (uint32_t)k, (float)(2 * sqrt(size2))};
            tt_copy(stars[i].x, points[i].x);
        }
    }
    ok = ok && sum_pairs(points, count, force, potential, energy, err);
    free(potential);
    free(points);
    free(stars);
    return ok;
}

void tt_spin_measure(const tt_system *system, double spin[3])
{
    const tt_star centre = centre_of_mass(system);
    spin[0] = spin[1] = spin[2] = 0;
    for (const tt_system_particle *p = system->particle; p < system->particle + system->count;
         p++) {
        double x[3], v[3], own[3];
        tt_subtract(p->state.x, centre.x, x);
        tt_subtract(p->state.v, centre.v, v);
        tt_cross(x, v, own);
        tt_add_scaled(spin, p->mass, own);
        if (p->subsystem)
            tt_subsystem_add_spin(p->subsystem, spin);
    }
}

/* A subsystem's energy comes from its own coordinates. Rounding would spoil it in any others. */
bool tt_energy_measure(const tt_system *system, tt_force *force, tt_energy *energy, tt_error *err)
{
    double potential = 0;
    if (system->count > 1 && !potential_energy(system, force, &potential, err))
        return false;
    const tt_star centre = centre_of_mass(system);
    *energy = (tt_energy){0};
    for (const tt_system_particle *p = system->particle; p < system->particle + system->count;
         p++) {
        energy->kinetic += p->mass * tt_distance2(p->state.v, centre.v) / 2;
        energy->internal += p->subsystem ? tt_subsystem_energy(p->subsystem) : 0;
    }
    energy->total = energy->kinetic + potential + energy->internal;
    tt_spin_measure(system, energy->spin);
    return true;
}

tt_energy tt_energy_of_drift(const tt_system *system)
{
    const tt_star centre = centre_of_mass(system);
    double spin[3];
    tt_energy drift = {0};
    drift.total = drift.kinetic = centre.m * tt_dot(centre.v, centre.v) / 2;
    tt_cross(centre.x, centre.v, spin);
    tt_add_scaled(drift.spin, centre.m, spin);
    return drift;
}

void tt_recentre(tt_system *system)
{
    const tt_star centre = centre_of_mass(system);
    for (tt_system_particle *p = system->particle; p < system->particle + system->count; p++) {
        tt_add_scaled(p->state.x, -1, centre.x);
        tt_add_scaled(p->state.v, -1, centre.v);
    }
}

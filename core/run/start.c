#include "run/start.h"

#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>

#include "analysis/diagnostics.h"
#include "base/symmetric.h"
#include "base/vec3.h"
#include "nbody/tuning.h"
#include "run/expulsion.h"

/* Beyond these, in the user's units, the squares and cubes of the units would overflow. */
static const double LEAST_UNIT = 1e-60, MOST_UNIT = 1e60;

static double power_of_two_near(double x)
{
    return ldexp(1, ilogb(x * M_SQRT2));
}

static double round_number_near(double x)
{
    char text[32];
    const int exponent = (int)floor(log10(x));
    const double lead = x / pow(10, exponent), square = lead * lead;
    /* Written out and read, 2e-3 is the very double that the user would get by typing it. */
    snprintf(text, sizeof text, "%de%d",
             square < 2    ? 1
             : square < 10 ? 2
             : square < 50 ? 5
                           : 10,
             exponent);
    return strtod(text, NULL);
}

/* The median distance and speed of the heavy bodies, from a centre. */
static bool find_medians(const tt_bodies *bodies, const tt_totals *centre, double median[2],
                         tt_error *err)
{
    const size_t count = bodies->heavy_count;
    double *squares;
    if (!TT_ALLOCATE(squares, count, err))
        return false;
    for (int k = 0; k < 2; k++) {
        for (size_t i = 0; i < count; i++)
            squares[i] = k == 0 ? tt_distance2(bodies->body[i].x, centre->x)
                                : tt_distance2(bodies->body[i].v, centre->v);
        median[k] = sqrt(gsl_stats_select(squares, 1, count, count / 2));
    }
    free(squares);
    return true;
}

static void find_centre_of_mass(const tt_stars *stars, double test_mass, tt_star *centre,
                                double spread[2])
{
    /* Sums about the first star keep their digits however far off the cluster is. */
    const tt_star *first = stars->star, *end = first + stars->count;
    double x[3] = {0}, v[3] = {0}, mass = 0, d[3];
    for (const tt_star *star = first; star < end; star++)
        mass += fmax(star->m, test_mass);
    for (const tt_star *star = first; star < end; star++) {
        const double share = fmax(star->m, test_mass) / mass;
        tt_subtract(star->x, first->x, d);
        tt_add_scaled(x, share, d);
        tt_subtract(star->v, first->v, d);
        tt_add_scaled(v, share, d);
    }
    *centre = *first;
    centre->m = mass;
    tt_add_scaled(centre->x, 1, x);
    tt_add_scaled(centre->v, 1, v);
    spread[0] = spread[1] = 0;
    for (const tt_star *star = first; star < end; star++) {
        spread[0] += sqrt(tt_distance2(star->x, centre->x)) / (double)stars->count;
        spread[1] += sqrt(tt_distance2(star->v, centre->v)) / (double)stars->count;
    }
}

static bool set_units(tt_run_frame *frame, double length, double time, tt_error *err)
{
    if (!(length > LEAST_UNIT && length < MOST_UNIT && time > LEAST_UNIT && time < MOST_UNIT))
        return TT_FAIL(err, "the cluster's size (%g) or its crossing time (%g) is out of range",
                       length, time);
    frame->length_unit = power_of_two_near(length);
    frame->time_unit = power_of_two_near(time);
    return true;
}

/* In the frame's units, with their numbers as ids. */
static bool list_stars(const tt_run_state *state, tt_star *list, tt_error *err)
{
    const tt_run_frame *frame = &state->frame;
    for (size_t i = 0; i < state->stars.count; i++) {
        const tt_star *star = &state->stars.star[i];
        list[i] = (tt_star){.m = tt_run_mass(state, star->m), .id = (int64_t)i};
        for (int c = 0; c < 3; c++) {
            list[i].x[c] = (star->x[c] - frame->shift_x[c]) / frame->length_unit;
            list[i].v[c] = (star->v[c] - frame->shift_v[c]) * frame->time_unit / frame->length_unit;
        }
        if (!isnormal(list[i].m))
            return TT_FAIL(err, "the mass of star %lld is too small beside the others'",
                           (long long)star->id);
    }
    return true;
}

/* Of the cluster with each hard pair as one body, in the user's units but with G = 1. */
typedef struct {
    double size, speed2, energy;
} scales;

static double energy_scale(const tt_totals *bodies, double tidal2)
{
    return fmax(fmax(fabs(bodies->kinetic + bodies->potential), bodies->gas_virial / 2),
                fmax(bodies->kinetic, bodies->mass * tidal2) /
                    tt_default_tuning().run.most_cancellation);
}

/* Stars that are too light to hold each other take their speed from their motion or the tide. */
static bool measure(tt_run *run, const tt_star *list, const tt_totals *members, scales *found,
                    tt_error *err)
{
    const tt_tuning tuning = tt_default_tuning();
    const tt_run_frame *frame = &run->state->frame;
    const double speed_unit = frame->length_unit / frame->time_unit;
    tt_bodies bodies = {0};
    double median[2] = {0};
    bool ok =
        tt_bodies_find(&bodies, list, run->state->stars.count, false, run->machine.team, err) &&
        tt_bodies_bind_all(&bodies, run->machine.force, err);
    const tt_gas gas = tt_run_gas_at(run, run->state->settings.start);
    tt_bodies_immerse(&bodies, &gas);
    const tt_totals all = ok ? tt_bodies_total(&bodies) : (tt_totals){0};
    ok = ok &&
         find_medians(&bodies, members->count > tuning.few_stars ? members : &all, median, err);
    tt_bodies_free(&bodies);
    if (!ok)
        return false;
    run->virial_ratio = all.kinetic / (fabs(all.potential) + all.gas_virial);
    tt_sample tide = {0};
    if (run->stream)
        tt_stream_at(run->stream, run->state->settings.start, &tide);
    const double size = median[0] > 0 ? tt_totals_size(&all, median[0]) : 1;
    const double tidal2 =
        tt_tensor_norm(tide.tensor) * pow(size * frame->time_unit, 2) * tuning.run.tidal_share;
    const double speed2 = fmax(all.mass / (2 * size) + all.gas_virial / all.mass,
                               fmax(median[1] * median[1] / 2, tidal2));
    double energy = energy_scale(&all, tidal2);
    /* A few fast stars would hide the cluster's own error. */
    if (members->count > tuning.few_stars && 2 * members->mass > all.mass &&
        run->virial_ratio > tuning.run.hot)
        energy = fmin(energy, energy_scale(members, tidal2));
    found->size = size * frame->length_unit;
    found->speed2 = speed2 * speed_unit * speed_unit;
    found->energy =
        (energy > 0 ? energy : all.mass * speed2) * pow(speed_unit, 4) * frame->length_unit;
    return true;
}

/* Where far or fast stars hold the centre of mass, the cluster's own centre is its members'. */
static void follow_members(tt_run_frame *frame, const tt_diagnostics *cluster)
{
    const tt_tuning tuning = tt_default_tuning();
    const tt_totals *members = &cluster->members;
    const double speed = sqrt(2 * members->kinetic / members->mass);
    frame->follows_members =
        members->count > tuning.few_stars &&
        (tt_norm(members->x) > tuning.run.off_centre * cluster->median_radius ||
         tt_norm(members->v) > tuning.run.off_centre * speed);
    if (frame->follows_members) {
        tt_add_scaled(frame->shift_x, frame->length_unit, members->x);
        tt_add_scaled(frame->shift_v, frame->length_unit / frame->time_unit, members->v);
    }
}

/* A first look, in units that only keep the sums within range. */
static bool find_origin_and_scales(tt_run *run, tt_star *list, scales *found, tt_error *err)
{
    tt_run_state *state = run->state;
    tt_run_frame *frame = &state->frame;
    const tt_stars *stars = &state->stars;
    tt_star centre;
    double spread[2];
    find_centre_of_mass(stars, frame->test_mass, &centre, spread);
    const double gm = tt_units_gravity(stars->units) * centre.m,
                 at_rest = tt_default_tuning().run.at_rest;
    const double size = stars->count > 1 ? spread[0] : 1, speed = sqrt(gm / size);
    const bool moved = tt_norm(centre.x) > at_rest * spread[0] ||
                       tt_norm(centre.v) > at_rest * fmax(spread[1], speed);
    /* In the full force the frame is the guiding centre's, and an earlier run's stars are in it. */
    const bool shifts = moved && !(run->galaxy && state->settings.continues);
    if (shifts) {
        tt_copy(centre.x, frame->shift_x);
        tt_copy(centre.v, frame->shift_v);
    }
    tt_diagnostics cluster = {0};
    bool ok = set_units(frame, size, size / speed, err) && list_stars(state, list, err) &&
              (moved || measure(run, list, &cluster.members, found, err));
    const tt_gas gas = tt_run_gas_at(run, state->settings.start);
    if (ok && (moved || run->virial_ratio > tt_default_tuning().run.hot))
        ok = tt_diagnose(&cluster, list, stars->count, &gas, run->machine.force, run->machine.team,
                         err) &&
             measure(run, list, &cluster.members, found, err);
    if (ok && shifts)
        follow_members(frame, &cluster);
    frame->follows_members &= !run->galaxy;
    tt_diagnostics_free(&cluster);
    return ok;
}

static bool begin(tt_run *run, tt_star *list, tt_error *err)
{
    tt_run_state *state = run->state;
    tt_run_settings *settings = &state->settings;
    tt_run_frame *frame = &state->frame;
    tt_budget *budget = &state->progress.budget;
    scales found;
    if (!find_origin_and_scales(run, list, &found, err))
        return false;
    const double idle = tt_default_tuning().run.idle_outputs;
    double time = run->dynamical_time = found.size / sqrt(2 * found.speed2);
    if (settings->every > 0 && time > idle * settings->every)
        time = sqrt(idle) * settings->every;
    if (!set_units(frame, found.size, time, err) || !list_stars(state, list, err))
        return false;
    if (settings->every == 0)
        settings->every = round_number_near(time);

    const double speed_unit = frame->length_unit / frame->time_unit;
    tt_energy energy;
    if (!tt_system_init(&state->system, list, state->stars.count,
                        found.speed2 / (speed_unit * speed_unit), err))
        return false;
    if (frame->follows_members && !run->cloud)
        tt_recentre(&state->system);
    if (!tt_energy_measure(&state->system, run->machine.force, &energy, err))
        return false;
    frame->first_dynamical_time = state->progress.dynamical_time = time / frame->time_unit;
    frame->error_scale = found.energy / (pow(speed_unit, 4) * frame->length_unit);
    frame->spin_scale = tt_run_spin_scale(state);
    budget->first_energy = budget->energy = energy.total;
    tt_copy(energy.spin, budget->spin);
    tt_copy(energy.spin, budget->expected_spin);
    return (isfinite(energy.total) && isnormal(frame->error_scale)) ||
           TT_FAIL(err, "the stars' energy is out of range: are two of them all but at one point?");
}

bool tt_run_begin(tt_run *run, tt_error *err)
{
    tt_run_state *state = run->state;
    state->progress = (tt_run_progress){.bound_stars = state->stars.count, .printed = -INFINITY};
    state->frame.test_mass = tt_stars_test_mass(&state->stars);
    tt_star *list;
    const bool ok = TT_ALLOCATE(list, state->stars.count, err) && begin(run, list, err);
    free(list);
    return ok;
}

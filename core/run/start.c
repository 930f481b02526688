/* The first state of a run: its frame, its units and the scale of its error. */
#include <stdlib.h>

#include "base/symmetric.h"
#include "base/vec3.h"
#include "run/energy.h"
#include "run/run.h"

/* A centre of mass this near the origin, relatively, is there but for a table's last digits. */
static const double AT_REST = 1e-6;

/* Far stars hold the centre of mass if it is this many radii, or speeds, from the bound stars'. */
static const double OFF_CENTRE = 0.5;

/* Stars so light that their own gravity takes this many outputs to act cannot set the unit. */
static const double IDLE_OUTPUTS = 1e6;

/* Times |T| size^2, the squared speed that the tide gives. It passes that of the stars' own gravity
 * only where |T| > 16 GM / size^3, in a cluster well over its tidal radius. */
static const double TIDAL_SHARE = 1.0 / 32;

/* Where kinetic and potential energy nearly cancel, the error's scale is the kinetic over this. */
static const double MOST_CANCELLATION = 10;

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

static int compare_numbers(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The median distance and speed of the objects, from a centre. */
static bool find_medians(const tt_objects *objects, const tt_totals *centre, double median[2],
                         tt_error *err)
{
    double *squares = tt_allocate(objects->count, sizeof *squares, err);
    if (!squares)
        return false;
    for (int k = 0; k < 2; k++) {
        for (size_t i = 0; i < objects->count; i++)
            squares[i] = k == 0 ? tt_distance2(objects->object[i].x, centre->x)
                                : tt_distance2(objects->object[i].v, centre->v);
        qsort(squares, objects->count, sizeof *squares, compare_numbers);
        median[k] = sqrt(squares[objects->count / 2]);
    }
    free(squares);
    return true;
}

static void find_centre_of_mass(const tt_stars *stars, tt_star *centre, double spread[2])
{
    /* Sums about the first star keep their digits however far off the cluster is. */
    const tt_star *first = stars->star, *end = first + stars->count;
    double x[3] = {0}, v[3] = {0}, mass = 0, d[3];
    for (const tt_star *star = first; star < end; star++)
        mass += star->m;
    for (const tt_star *star = first; star < end; star++) {
        tt_subtract(star->x, first->x, d);
        tt_add_scaled(x, star->m / mass, d);
        tt_subtract(star->v, first->v, d);
        tt_add_scaled(v, star->m / mass, d);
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

static bool list_stars(const tt_run_state *state, const tt_stars *stars, tt_census *census,
                       tt_error *err)
{
    const tt_run_frame *frame = &state->frame;
    const double mass_unit = tt_run_mass_unit(state);
    if (!tt_census_open(census, stars->count, err))
        return false;
    for (size_t i = 0; i < stars->count; i++) {
        const tt_star *star = &stars->star[i];
        tt_member *member = &census->star[i];
        *member = (tt_member){.mass = star->m / mass_unit, .star = (uint32_t)i};
        for (int k = 0; k < 3; k++) {
            member->x[k] = (star->x[k] - frame->shift_x[k]) / frame->length_unit;
            member->v[k] = (star->v[k] - frame->shift_v[k]) * frame->time_unit / frame->length_unit;
        }
        if (!isnormal(member->mass))
            return TT_FAIL(err, "the mass of star %lld is too small beside the others'",
                           (long long)star->id);
    }
    return true;
}

/* Of the cluster with each hard pair as one body, in the user's units but with G = 1. */
typedef struct {
    double size, speed2, energy;
} scales;

/* Stars that are too light to hold each other take their speed from their motion or the tide. */
static bool measure(const tt_run *run, const tt_census *census, scales *found, tt_error *err)
{
    const tt_run_frame *frame = &run->state->frame;
    const double speed_unit = frame->length_unit / frame->time_unit;
    tt_objects objects = {0};
    tt_totals all = {0};
    double median[2] = {0};
    bool ok =
        tt_objects_find(&objects, census->star, census->count, INFINITY, false, run->team, err) &&
        tt_objects_find_depths(&objects, run->force, err);
    if (ok)
        tt_objects_total(&objects, &all);
    ok =
        ok && find_medians(&objects, census->members.count > TT_FEW_STARS ? &census->members : &all,
                           median, err);
    tt_objects_free(&objects);
    if (!ok)
        return false;
    tt_sample tide = {0};
    if (run->stream)
        tt_stream_at(run->stream, run->state->settings.start, &tide);
    const double size = median[0] > 0 ? tt_totals_size(&all, median[0]) : 1;
    const double tidal2 =
        tt_tensor_norm(tide.tensor) * pow(size * frame->time_unit, 2) * TIDAL_SHARE;
    const double speed2 = fmax(all.mass / (2 * size), fmax(median[1] * median[1] / 2, tidal2));
    const double energy = fmax(fabs(all.kinetic + all.potential),
                               fmax(all.kinetic, all.mass * tidal2) / MOST_CANCELLATION);
    found->size = size * frame->length_unit;
    found->speed2 = speed2 * speed_unit * speed_unit;
    found->energy =
        (energy > 0 ? energy : all.mass * speed2) * pow(speed_unit, 4) * frame->length_unit;
    return true;
}

/* Where far stars hold the centre of mass, the cluster's own centre is that of its members. */
static void follow_members(tt_run_frame *frame, const tt_census *census)
{
    const tt_totals *members = &census->members;
    const double speed = sqrt(2 * members->kinetic / members->mass);
    frame->follows_members = members->count > TT_FEW_STARS &&
                             (tt_norm(members->x) > OFF_CENTRE * census->median_radius ||
                              tt_norm(members->v) > OFF_CENTRE * speed);
    if (frame->follows_members) {
        tt_add_scaled(frame->shift_x, frame->length_unit, members->x);
        tt_add_scaled(frame->shift_v, frame->length_unit / frame->time_unit, members->v);
    }
}

/* A first look, in units that only keep the sums within range. */
static bool survey(const tt_run *run, const tt_stars *stars, tt_census *census, scales *found,
                   tt_error *err)
{
    tt_run_state *state = run->state;
    tt_run_frame *frame = &state->frame;
    tt_star centre;
    double spread[2];
    find_centre_of_mass(stars, &centre, spread);
    const double gm = tt_units_gravity(stars->units) * centre.m;
    const double size = stars->count > 1 ? spread[0] : 1, speed = sqrt(gm / size);
    const bool moved = tt_norm(centre.x) > AT_REST * spread[0] ||
                       tt_norm(centre.v) > AT_REST * fmax(spread[1], speed);
    if (moved) {
        tt_copy(centre.x, frame->shift_x);
        tt_copy(centre.v, frame->shift_v);
    }
    if (!set_units(frame, size, size / speed, err) || !list_stars(state, stars, census, err) ||
        (moved && !tt_census_take(census, &state->books.census, run->force, run->team, err)) ||
        !measure(run, census, found, err))
        return false;
    if (moved)
        follow_members(frame, census);
    /* In the full force the frame is the guiding centre's, which now starts on the members. */
    frame->follows_members &= !run->galaxy;
    return true;
}

static bool begin(tt_run *run, const tt_stars *stars, tt_census *census, tt_error *err)
{
    tt_run_state *state = run->state;
    tt_run_settings *settings = &state->settings;
    tt_run_frame *frame = &state->frame;
    scales found;
    if (!survey(run, stars, census, &found, err))
        return false;
    double time = found.size / sqrt(2 * found.speed2);
    if (settings->every > 0 && time > IDLE_OUTPUTS * settings->every)
        time = sqrt(IDLE_OUTPUTS) * settings->every;
    if (!set_units(frame, found.size, time, err) || !list_stars(state, stars, census, err))
        return false;
    if (settings->every == 0)
        settings->every = round_number_near(time);

    const double speed_unit = frame->length_unit / frame->time_unit;
    tt_energy energy;
    if (!tt_system_init(&state->system, census->star, census->count,
                        found.speed2 / (speed_unit * speed_unit), err))
        return false;
    if (frame->follows_members)
        tt_recentre(&state->system);
    if (!tt_energy_measure(&state->system, run->force, &energy, err))
        return false;
    frame->first_pace = state->books.pace = time / frame->time_unit;
    frame->first_energy = state->books.energy = energy.total;
    frame->error_scale = found.energy / (pow(speed_unit, 4) * frame->length_unit);
    return (isfinite(energy.total) && isnormal(frame->error_scale)) ||
           TT_FAIL(err, "the stars' energy is out of range: are two of them all but at one point?");
}

bool tt_run_begin(tt_run *run, const tt_stars *stars, tt_error *err)
{
    tt_run_state *state = run->state;
    state->books = (tt_run_books){.census = {stars->count, INFINITY}, .printed = -INFINITY};
    state->identity = tt_allocate(stars->count, sizeof *state->identity, err);
    if (!state->identity)
        return false;
    state->first_count = stars->count;
    for (size_t i = 0; i < stars->count; i++)
        state->identity[i] = (tt_identity){stars->star[i].id, stars->star[i].m};
    tt_census census = {0};
    const bool ok = begin(run, stars, &census, err);
    tt_census_free(&census);
    return ok;
}

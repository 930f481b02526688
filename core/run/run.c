#include "run/run.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "run/energy.h"

/* A census costs a few per cent of an interval, and stars take longer than this to get away. */
enum { INTERVALS_PER_CENSUS = 4 };

/* With more stars than this an interval is hours of work to lose, so it is made shorter. */
enum { MANY_STARS = 64000 };
static const double PACE_OF_MANY = 0.25;

/* The pace follows the cluster only so far from its first value. */
static const double LEAST_PACE = 0.25, MOST_PACE = 1024;

/* An escaper is removed beyond both of these. */
static const double HALF_MASS_RADII = 20, TIDAL_RADII = 2;

static bool has_reached(const tt_run *run, double t, double goal)
{
    return t >= goal || tt_same_time(t, goal, run->state->settings.start);
}

/* The next interval, as a share of the gap between outputs. */
static double choose_share(const tt_run_state *state)
{
    const size_t stars = state->system.star_count;
    const double pace = state->books.pace * state->frame.time_unit;
    const double longest = M_SQRT2 * pace * (stars > MANY_STARS ? PACE_OF_MANY : 1);
    double share = 1;
    while (stars > TT_FEW_STARS && share * state->settings.every > longest && share > DBL_MIN)
        share /= 2;
    while (fmod(state->books.fraction, share) != 0)
        share /= 2;
    return share;
}

static bool take_census(tt_run *run, const tt_system *system, tt_census *census, tt_error *err)
{
    if (!tt_census_open(census, system->star_count, err))
        return false;
    tt_system_members(system, census->star);
    if (tt_census_take(census, &run->state->books.census, run->force, run->team, err))
        return true;
    run->ending = TT_RUN_STUCK;
    return false;
}

static bool remove_escapers(tt_run *run, tt_census *census, double t, tt_run_books *books,
                            tt_error *err)
{
    const tt_run_state *state = run->state;
    const double rt = tt_run_tidal_radius(run, census, t);
    double radius = state->settings.escape_radius / state->frame.length_unit;
    if (radius == 0)
        radius = fmax(HALF_MASS_RADII * census->lagrange[1], isfinite(rt) ? TIDAL_RADII * rt : 0);
    if (tt_census_mark_escapers(census, &state->books.census, radius) == 0)
        return true;

    bool *leaves = tt_allocate(state->first_count, sizeof *leaves, err);
    for (size_t i = 0; leaves && i < census->count; i++)
        leaves[census->star[i].star] = tt_census_object(census, i)->leaves;
    const bool removed = leaves && tt_system_remove(&run->next, leaves, err);
    free(leaves);
    if (removed && !run->galaxy)
        tt_recentre(&run->next);
    tt_energy energy;
    if (!removed || !tt_energy_measure(&run->next, run->force, &energy, err)) {
        run->ending = TT_RUN_STUCK;
        return false;
    }
    books->removed += books->energy - energy.total;
    books->energy = energy.total;
    return tt_run_report_escapers(run, census, t, err);
}

static void heed_census(const tt_run_frame *frame, const tt_census *census, tt_run_books *books)
{
    books->since_census = 0;
    books->census = census->found;
    if (census->members.count > TT_FEW_STARS) {
        const double size = tt_totals_size(&census->members, census->median_radius);
        const double pace = size * sqrt(size / census->members.mass);
        books->pace =
            fmin(fmax(pace, LEAST_PACE * frame->first_pace), MOST_PACE * frame->first_pace);
    }
}

static bool is_dissolved(const tt_run *run, const tt_run_books *books)
{
    return books->census.bound_stars < run->state->settings.min_bound;
}

/* Makes the state's system just what a checkpoint would give back, to the last bit of whatever
 * loading computes afresh. A resumed run and an unbroken one then cannot differ. */
static bool adopt(tt_run_state *state, const tt_system *system, tt_error *err)
{
    const size_t count = tt_system_word_count(system);
    double *words = tt_allocate(count, sizeof *words, err);
    if (!words)
        return false;
    tt_system_store(system, words);
    tt_system loaded;
    const bool ok = tt_system_load(&loaded, words, count, state->first_count, err);
    free(words);
    if (ok) {
        tt_system_free(&state->system);
        state->system = loaded;
    }
    return ok;
}

static bool settle(tt_run *run, const tt_system *system, const tt_run_books *books, tt_error *err)
{
    tt_run_state *state = run->state;
    if (!adopt(state, system, err))
        return false;
    state->books = *books;
    if (run->stream)
        tt_fingerprint_take(&state->stream, run->stream, state->settings.start,
                            tt_run_time(&state->settings, books));
    return run->hooks.rest(run->hooks.context, err);
}

/* One whole interval, to the time that `books` has. */
static bool step(tt_run *run, double now, double span, tt_run_books *books, tt_error *err)
{
    tt_run_state *state = run->state;
    const double then = tt_run_time(&state->settings, books);
    const bool is_output = books->fraction == 0;
    if (!tt_run_interval(run, now, then, span, books, err))
        return false;
    if (++books->since_census >= INTERVALS_PER_CENSUS || is_output) {
        tt_census census = {0};
        bool ok = take_census(run, &run->next, &census, err) &&
                  remove_escapers(run, &census, then, books, err);
        if (ok)
            heed_census(&state->frame, &census, books);
        if (ok && (is_output || is_dissolved(run, books)))
            ok = tt_run_report(run, &census, then, books, err);
        tt_census_free(&census);
        if (!ok)
            return false;
    }
    return settle(run, &run->next, books, err);
}

/* A row off the grid of outputs, or the first. What it takes to get there leaves no trace in the
 * state, so a run that is resumed goes on as if it had never stopped. */
static bool glance(tt_run *run, double now, double t, tt_error *err)
{
    tt_run_state *state = run->state;
    tt_run_books books = state->books, trip = books;
    if (books.rows > 0 && has_reached(run, books.printed, t))
        return true;
    const bool is_here = has_reached(run, now, t);
    tt_census census = {0};
    const bool ok = (is_here || tt_run_interval(run, now, t, t - now, &trip, err)) &&
                    take_census(run, is_here ? &state->system : &run->next, &census, err) &&
                    tt_run_report(run, &census, t, &trip, err);
    if (books.rows == 0)
        books.census = census.found;
    tt_census_free(&census);
    books.rows = trip.rows;
    books.printed = trip.printed;
    return ok && settle(run, &state->system, &books, err);
}

/* Brings `end` forward if the stream stops short of `to`. */
static bool read_tide(tt_run *run, double from, double to, double *end, tt_error *err)
{
    tt_stream *stream = run->stream;
    const bool covered = !stream || tt_stream_cover(stream, from, to, err);
    /* The signal that interrupts us may also have cut the stream. */
    if (!run->hooks.proceed(run->hooks.context, from)) {
        run->ending = TT_RUN_INTERRUPTED;
        return TT_FAIL(err, "interrupted");
    }
    if (covered && stream && !has_reached(run, stream->sample[stream->count - 1].t, to))
        *end = stream->sample[stream->count - 1].t;
    return covered;
}

static bool evolve(tt_run *run, tt_error *err)
{
    const tt_run_state *state = run->state;
    const tt_run_settings *settings = &state->settings;
    double end = settings->end;
    if (state->books.rows == 0 && !glance(run, settings->start, settings->start, err))
        return false;
    while (!is_dissolved(run, &state->books)) {
        tt_run_books books = state->books;
        const double now = tt_run_time(settings, &books), share = choose_share(state);
        books.fraction += share;
        books.gap += books.fraction == 1;
        books.fraction = fmod(books.fraction, 1);
        const double then = tt_run_time(settings, &books);
        if (has_reached(run, now, then))
            return TT_FAIL(err, "at t = %.15g a step of %g is lost to rounding: start nearer 0",
                           now, share * settings->every);
        if (!has_reached(run, now, end) && !read_tide(run, now, fmin(then, end), &end, err))
            return false;
        if (has_reached(run, end, then)) {
            if (!step(run, now, share * settings->every, &books, err))
                return false;
            continue;
        }
        if (!glance(run, now, end, err))
            return false;
        if (end < settings->end && isfinite(settings->end))
            return TT_FAIL(err, "%s: the stream ends early, at t = %.15g, before --tend %.15g",
                           run->stream->name, end, settings->end);
        run->ending = TT_RUN_DONE;
        return true;
    }
    run->ending = TT_RUN_DISSOLVED;
    return true;
}

bool tt_run_evolve(tt_run *run, tt_error *err)
{
    const tt_run_state *state = run->state;
    run->ending = TT_RUN_FAILED;
    run->integrator =
        tt_integrator_create(state->system.star_count, run->force, run->isa, run->team, err);
    tt_tide_init(&run->tide, run->stream, run->galaxy, state->frame.length_unit,
                 state->frame.time_unit);
    const bool ok = run->integrator && evolve(run, err);
    if (run->integrator)
        tt_integrator_free(run->integrator);
    run->integrator = NULL;
    tt_tide_free(&run->tide);
    tt_system_free(&run->next);
    return ok;
}

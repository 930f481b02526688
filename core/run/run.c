#include "run/run.h"

#include <stdlib.h>

#include "base/vec3.h"
#include "nbody/tuning.h"
#include "run/expulsion.h"
#include "run/interval.h"
#include "run/operators.h"
#include "run/report.h"
#include "run/schedule.h"

static void free_instant(tt_instant *now)
{
    free(now->star);
    free(now->has_left);
    tt_diagnostics_free(&now->found);
}

static int compare_numbers(const void *first, const void *second)
{
    const tt_star *a = first, *b = second;
    return (a->id > b->id) - (a->id < b->id);
}

static bool diagnose(tt_run *run, tt_instant *now, tt_error *err)
{
    const double t = now->t;
    const tt_gas gas = tt_run_gas_at(run, t);
    if (!tt_diagnose(&now->found, now->star, now->count, &gas, run->machine.force,
                     run->machine.team, err)) {
        run->ending = TT_RUN_STUCK;
        return false;
    }
    const double unit = run->state->frame.time_unit;
    const double le1 = run->stream ? tt_stream_le1(run->stream, tt_run_omega(run), t) : 0;
    now->tidal_radius =
        tt_tidal_radius(now->found.members.mass + now->found.members.gas_mass, le1 * unit * unit);
    return true;
}

static bool count_members(tt_run *run, const tt_system *system, double t, tt_instant *now,
                          tt_error *err)
{
    *now = (tt_instant){.t = t, .count = system->star_count};
    if (!TT_ALLOCATE(now->star, now->count, err) ||
        !TT_ALLOCATE(now->has_left, run->state->stars.count, err))
        return false;
    tt_system_list(system, now->star);
    /* In a snapshot's order, so that an analysis of that rounds every sum alike. */
    qsort(now->star, now->count, sizeof *now->star, compare_numbers);
    return diagnose(run, now, err);
}

/* A row tells of the stars in its snapshot, and even distant escapers have a small say in it. */
static bool forget_escapers(tt_run *run, tt_instant *now, tt_error *err)
{
    const size_t count = now->count;
    now->count = 0;
    for (size_t i = 0; i < count; i++)
        if (!now->has_left[now->star[i].id])
            now->star[now->count++] = now->star[i];
    if (now->count == count)
        return true;
    tt_diagnostics_free(&now->found);
    return diagnose(run, now, err);
}

static void heed_members(const tt_run_frame *frame, const tt_diagnostics *found,
                         tt_run_progress *progress)
{
    const tt_tuning tuning = tt_default_tuning();
    const double *range = tuning.run.dynamical_time_range, first = frame->first_dynamical_time;
    progress->since_count = 0;
    progress->bound_stars = found->bound_stars;
    if (found->members.count > tuning.few_stars) {
        const tt_totals *members = &found->members;
        const double size = tt_totals_size(members, found->median_radius);
        const double mass = members->mass + 2 * size * members->gas_virial / members->mass;
        progress->dynamical_time =
            fmin(fmax(size * sqrt(size / mass), range[0] * first), range[1] * first);
    }
}

/* Enters in the budget whatever an operator has changed. */
static bool account(tt_intervals *intervals, size_t term, tt_budget *budget, tt_error *err)
{
    const tt_run *run = intervals->run;
    tt_energy energy;
    if (!tt_run_reload_system(run->state, &intervals->end, &intervals->end, err))
        return false;
    if (tt_fields_are_linear(&intervals->fields))
        tt_recentre(&intervals->end);
    if (!tt_energy_measure(&intervals->end, run->machine.force, &energy, err))
        return false;
    budget->added[term] += energy.total - budget->energy;
    budget->energy = energy.total;
    for (int c = 0; c < 3; c++)
        budget->expected_spin[c] += energy.spin[c] - budget->spin[c];
    tt_copy(energy.spin, budget->spin);
    return true;
}

/* Those that need the members if they have been counted, and the others if not. */
static bool apply_operators(tt_intervals *intervals, tt_operation *operation, tt_error *err)
{
    for (size_t k = 0; k < tt_operator_count; k++) {
        operation->has_changed = false;
        if (tt_operators[k].needs_members == (operation->instant != NULL) &&
            !(tt_operators[k].apply(operation, err) &&
              (!operation->has_changed ||
               account(intervals, k, &operation->progress->budget, err)))) {
            intervals->run->ending = TT_RUN_STUCK;
            return false;
        }
    }
    return true;
}

/* An interval, and what has become of the stars themselves by its end. */
static bool advance(tt_intervals *intervals, tt_operation *operation, double span, bool beyond,
                    tt_error *err)
{
    const tt_run *run = intervals->run;
    const size_t count = run->stellar ? run->state->stars.count : 0;
    bool ok = tt_interval_advance(intervals, operation->from, operation->t, span,
                                  &operation->progress->budget, err) &&
              TT_ALLOCATE(operation->as_of, count, err);
    for (size_t i = 0; ok && i < count; i++)
        operation->as_of[i] = operation->from;
    ok = ok && apply_operators(intervals, operation, err) &&
         (!operation->event_count || run->hooks.events(run->hooks.context, operation->event,
                                                       operation->event_count, beyond, err));
    free(operation->as_of);
    free(operation->event);
    return ok;
}

static bool has_ended(const tt_run *run, const tt_run_progress *progress)
{
    return progress->bound_stars < run->state->settings.min_bound || progress->has_sunk;
}

/* Makes these the state. */
static bool settle(tt_run *run, const tt_system *system, const tt_run_progress *progress,
                   tt_error *err)
{
    tt_run_state *state = run->state;
    if (!tt_run_reload_system(state, system, &state->system, err))
        return false;
    state->progress = *progress;
    if (run->stream)
        tt_fingerprint_take(&state->stream, run->stream, state->settings.start,
                            tt_run_time(&state->settings, progress));
    return true;
}

/* One interval, to the time that `progress` has. */
static bool step(tt_intervals *intervals, double from, double span, bool is_whole,
                 tt_run_progress *progress, tt_error *err)
{
    tt_run *run = intervals->run;
    tt_run_state *state = run->state;
    const double t = tt_run_time(&state->settings, progress);
    const bool is_output = progress->fraction == 0;
    progress->since_count += is_whole;
    const bool counts = progress->since_count >= tt_default_tuning().run.intervals_per_count ||
                        is_output || state->settings.has_friction;
    double *backup = tt_stars_back_up(&state->stars, err);
    tt_instant now = {0};
    tt_operation operation = {run, &intervals->end, progress, from, t, .instant = NULL};
    bool ok = backup && advance(intervals, &operation, span, false, err);
    if (ok && counts) {
        operation.instant = &now;
        ok = count_members(run, &intervals->end, t, &now, err) &&
             apply_operators(intervals, &operation, err);
    }
    if (ok && counts) {
        heed_members(&state->frame, &now.found, progress);
        tt_follow_with_gas(run, &now, &intervals->end);
        ok = tt_run_report_escapers(run, &now, err) &&
             (!(is_output || has_ended(run, progress)) ||
              (forget_escapers(run, &now, err) && tt_run_report(run, &now, progress, err)));
    }
    free_instant(&now);
    ok = ok && settle(run, &intervals->end, progress, err);
    if (!ok && backup)
        tt_stars_restore(&state->stars, backup);
    free(backup);
    return ok && run->hooks.rest(run->hooks.context, err);
}

/* A row between two intervals' ends, or the first. What it takes to get there leaves no trace in
 * the state, so a run that is resumed goes on as if it had never stopped. */
static bool report_off_grid(tt_intervals *intervals, double from, double t, tt_error *err)
{
    tt_run *run = intervals->run;
    tt_run_state *state = run->state;
    tt_run_progress progress = state->progress, trip = progress;
    if (progress.rows > 0 && tt_run_has_reached(run, progress.printed, t))
        return true;
    const bool is_here = tt_run_has_reached(run, from, t);
    double *backup = tt_stars_back_up(&state->stars, err);
    tt_instant now = {0};
    tt_operation operation = {run, &intervals->end, &trip, from, t, .instant = NULL};
    const bool ok = backup && (is_here || advance(intervals, &operation, t - from, true, err)) &&
                    count_members(run, is_here ? &state->system : &intervals->end, t, &now, err) &&
                    tt_run_report(run, &now, &trip, err);
    if (backup)
        tt_stars_restore(&state->stars, backup);
    free(backup);
    if (progress.rows == 0)
        progress.bound_stars = now.found.bound_stars;
    free_instant(&now);
    progress.rows = trip.rows;
    progress.printed = trip.printed;
    return ok && settle(run, &state->system, &progress, err) &&
           run->hooks.rest(run->hooks.context, err);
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
    if (covered && stream && !tt_run_has_reached(run, stream->sample[stream->count - 1].t, to))
        *end = stream->sample[stream->count - 1].t;
    return covered;
}

static bool evolve(tt_intervals *intervals, tt_error *err)
{
    tt_run *run = intervals->run;
    const tt_run_state *state = run->state;
    const tt_run_settings *settings = &state->settings;
    double end = settings->end;
    if (state->progress.rows == 0 &&
        !report_off_grid(intervals, settings->start, settings->start, err))
        return false;
    while (!has_ended(run, &state->progress)) {
        tt_run_progress progress = state->progress;
        const double now = tt_run_time(settings, &progress);
        double share;
        bool is_whole;
        if (!tt_run_choose_end(run, &progress, &share, &is_whole, err))
            return false;
        const double then = tt_run_time(settings, &progress);
        if (tt_run_has_reached(run, now, then))
            return TT_FAIL(err, "at t = %.15g a step of %g is lost to rounding: start nearer 0",
                           now, share * settings->every);
        if (!tt_run_has_reached(run, now, end) && !read_tide(run, now, fmin(then, end), &end, err))
            return false;
        if (tt_run_has_reached(run, end, then)) {
            if (!step(intervals, now, share * settings->every, is_whole, &progress, err))
                return false;
            continue;
        }
        if (!report_off_grid(intervals, now, end, err))
            return false;
        if (end < settings->end && isfinite(settings->end))
            return TT_FAIL(err, "%s: the stream ends early, at t = %.15g, before --tend %.15g",
                           run->stream->name, end, settings->end);
        run->ending = TT_RUN_DONE;
        return true;
    }
    run->ending = state->progress.has_sunk ? TT_RUN_SUNK : TT_RUN_DISSOLVED;
    return true;
}

bool tt_run_evolve(tt_run *run, tt_error *err)
{
    tt_intervals intervals;
    run->ending = TT_RUN_FAILED;
    run->reported = run->state->progress.budget;
    const bool ok = tt_intervals_open(&intervals, run, err) && evolve(&intervals, err);
    tt_intervals_close(&intervals);
    return ok;
}

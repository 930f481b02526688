#include "run/interval.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "nbody/tuning.h"
#include "run/collisions.h"
#include "run/expulsion.h"
#include "run/operators.h"

enum { TEXT_SIZE = TT_MESSAGE_SIZE / 2 };

typedef struct {
    tt_outcome outcome;
    tt_budget budget;
    double error;  /* as the column has it */
    double excess; /* over what is allowed, as a factor; infinite after a stall */
} attempt;

typedef struct {
    tt_intervals *all;
    tt_run *run;
    tt_run_tuning tuning;
    double from, to, span;
} interval;

bool tt_intervals_open(tt_intervals *intervals, tt_run *run, tt_error *err)
{
    const tt_run_state *state = run->state;
    *intervals = (tt_intervals){.run = run};
    tt_tide_init(&intervals->tide, run->stream, state->frame.length_unit, state->frame.time_unit);
    if (run->galaxy)
        tt_full_force_init(&intervals->full_force, run->galaxy, &intervals->tide);
    intervals->integrator =
        tt_integrator_create(state->system.star_count, state->stars.count, &run->machine, err);
    return intervals->integrator &&
           (!tt_run_collides(run) || TT_ALLOCATE(intervals->radius, state->stars.count, err));
}

void tt_intervals_close(tt_intervals *intervals)
{
    tt_integrator_free(intervals->integrator);
    free(intervals->radius);
    tt_tide_free(&intervals->tide);
    tt_system_free(&intervals->end);
}

static bool proceed(void *context, double time)
{
    const interval *part = context;
    const tt_run *run = part->run;
    return run->hooks.proceed(run->hooks.context, part->from + time * run->state->frame.time_unit);
}

static void count_effort(tt_run *run, const tt_outcome *outcome)
{
    run->counts.blocks += outcome->counts.blocks;
    run->counts.irregular_steps += outcome->counts.irregular_steps;
    run->counts.regular_steps += outcome->counts.regular_steps;
    run->counts.neighbour_pairs += outcome->counts.neighbour_pairs;
    run->counts.formed += outcome->counts.formed;
    run->counts.parted += outcome->counts.parted;
    tt_tally_add(&run->tally, &outcome->tally);
}

/* The repairs, the mergers, and the tide's work and torque about the centre of mass. */
static void enter_items(const interval *part, const tt_system *end, attempt *result)
{
    const tt_tally *tally = &result->outcome.tally;
    tt_budget *budget = &result->budget;
    for (int k = 0; k < TT_REPAIRS; k++)
        budget->repair += tally->repair_energy[k];
    budget->added[TT_COLLISION_TERM] += tally->merger_energy;
    tt_add_scaled(budget->expected_spin, 1, tally->merger_spin);
    budget->dilated += tally->dilated > 0;
    budget->doubtful += tally->doubtful > 0;
    if (part->all->fields.count == 0)
        return;
    const tt_energy before = tt_energy_of_drift(&part->run->state->system),
                    after = tt_energy_of_drift(end);
    budget->work += tally->tide_work - (after.total - before.total);
    for (int c = 0; c < 3; c++)
        budget->expected_spin[c] += tally->tide_torque[c] - (after.spin[c] - before.spin[c]);
}

/* Stars can gain far more energy than they began with; in one subsystem, only from the tide. That
 * of kicks is no excuse for an error in the cluster. */
static double find_gain(const interval *part, const tt_system *end, const tt_budget *budget,
                        double kinetic)
{
    const tt_run *run = part->run;
    if (end->count == 1)
        return fmax(kinetic, fabs(budget->work));
    if (!run->stellar)
        return kinetic;
    const double kicked = budget->added[TT_STELLAR_TERM] + budget->added[TT_ESCAPE_TERM];
    return kinetic -
           (1 - part->tuning.kicked_share) * fmin(fmax(kicked + budget->work, 0), kinetic) +
           fabs(budget->work - run->state->progress.budget.work);
}

static bool try_once(interval *part, double eta, tt_system *end, attempt *result, tt_error *err)
{
    tt_run *run = part->run;
    const tt_run_state *state = run->state;
    const tt_plan plan = {.span = part->span / state->frame.time_unit,
                          .eta = eta,
                          .is_secular = !state->settings.never_averages,
                          .stars_evolve = run->stellar != NULL,
                          .fields = part->all->fields,
                          .runaways = state->progress.runaways,
                          .radius = part->all->radius,
                          .proceed = proceed,
                          .context = part};
    tt_budget *budget = &result->budget;
    *result = (attempt){.budget = state->progress.budget, .excess = INFINITY};
    if (!tt_integrator_advance(part->all->integrator, &state->system, &plan, end, &result->outcome,
                               err))
        return false;
    count_effort(run, &result->outcome);
    if (result->outcome.ending != TT_ARRIVED)
        return true;

    enter_items(part, end, result);
    /* A linear tide is the same about any origin. */
    if (tt_fields_are_linear(&plan.fields))
        tt_recentre(end);
    tt_energy energy;
    if (!tt_energy_measure(end, run->machine.force, &energy, err))
        return false;
    budget->energy = energy.total;
    tt_copy(energy.spin, budget->spin);
    const double gained = find_gain(part, end, budget, energy.kinetic);
    const double allowed = fmax(part->tuning.allowed_error, part->tuning.noise) *
                               fmax(state->frame.error_scale, gained) +
                           part->tuning.internal_noise * fabs(energy.internal);
    const double error = tt_budget_error(budget) - tt_budget_error(&state->progress.budget);
    result->error = error / state->frame.error_scale;
    result->excess = isfinite(error) ? fabs(error) / allowed : INFINITY;
    return true;
}

static void append_stars(const tt_run_state *state, const tt_star_list *list, char text[TEXT_SIZE])
{
    for (size_t k = 0; k < list->count; k++) {
        const char *lead = list->count > 1 ? " (stars" : " (star";
        const size_t used = strlen(text);
        snprintf(text + used, TEXT_SIZE - used, "%s %lld%s", k == 0 ? lead : ",",
                 (long long)state->stars.star[list->star[k]].id, k + 1 == list->count ? ")" : "");
    }
}

/* What went wrong, when, and with which stars. */
static void describe(const interval *part, const attempt *result, char text[TEXT_SIZE])
{
    const tt_run_state *state = part->run->state;
    if (result->outcome.ending == TT_STALLED)
        snprintf(text, TEXT_SIZE, "time stops advancing at t = %.10g",
                 part->from + result->outcome.reached * state->frame.time_unit);
    else
        snprintf(text, TEXT_SIZE, "the energy error is %.2g from t = %.10g to %.10g", result->error,
                 part->from, part->to);
    append_stars(state, &result->outcome.suspects, text);
}

#define WARN(run, ...)                                    \
    do {                                                  \
        char message[TT_MESSAGE_SIZE];                    \
        snprintf(message, sizeof message, __VA_ARGS__);   \
        (run)->hooks.warn((run)->hooks.context, message); \
    } while (0)

static bool try_all(interval *part, tt_system *spare, attempt *best, tt_error *err)
{
    tt_run *run = part->run;
    const double eta = run->state->settings.eta, *divisor = part->tuning.eta_divisor;
    char fault[TEXT_SIZE];
    size_t k = 0;
    for (; k < TT_ATTEMPTS && (k == 0 || best->excess > 1); k++) {
        attempt latest;
        if (k > 0)
            WARN(run, "%s: redoing that interval with eta = %g", fault, eta / divisor[k]);
        if (!try_once(part, eta / divisor[k], spare, &latest, err))
            return TT_FAIL_IN(err, "after t = %.10g", part->from);
        if (latest.outcome.ending == TT_INTERRUPTED) {
            run->ending = TT_RUN_INTERRUPTED;
            return TT_FAIL(err, "interrupted");
        }
        if (k == 0 || latest.excess <= best->excess) {
            const tt_system other = part->all->end;
            part->all->end = *spare;
            *spare = other;
            *best = latest;
        }
        describe(part, &latest, fault);
    }
    best->budget.redone += k > 1;
    if (best->excess <= 1)
        return true;
    describe(part, best, fault);
    if (best->excess > part->tuning.hopeless)
        return TT_FAIL(err, "%s, even with eta as small as %g", fault, eta / divisor[k - 1]);
    WARN(run, "%s at best: going on with that", fault);
    best->budget.over_limit++;
    best->budget.worst_excess = fmax(best->budget.worst_excess, best->excess);
    return true;
}

static void warn_of_hierarchy(const interval *part, const tt_star_list *stars, const char *what)
{
    char text[TEXT_SIZE] = "";
    append_stars(part->run->state, stars, text);
    WARN(part->run, "warning: after t = %.10g a hierarchy%s %s", part->from, text, what);
}

static bool prepare_tide(tt_intervals *intervals, double from, double to, tt_error *err)
{
    tt_tide *tide = &intervals->tide;
    const bool warned = !isnan(tide->overshoot);
    if (!tt_tide_prepare(tide, from, to, err))
        return false;
    if (!warned && !isnan(tide->overshoot))
        WARN(intervals->run,
             "warning: %s: after t = %.10g the samples are so uneven that the interpolated tensor "
             "far exceeds them: add samples there",
             tide->stream->name, tide->overshoot);
    return true;
}

static void choose_fields(tt_intervals *intervals, double from)
{
    const tt_run *run = intervals->run;
    tt_fields *fields = &intervals->fields;
    fields->count = 0;
    if (run->stream)
        fields->term[fields->count++] =
            run->galaxy ? &intervals->full_force.external : &intervals->tide.external;
    intervals->gas = tt_run_gas_after(run, from);
    if (intervals->gas.first_share > 0)
        fields->term[fields->count++] = &intervals->gas.external;
}

bool tt_interval_advance(tt_intervals *intervals, double from, double to, double span,
                         tt_budget *budget, tt_error *err)
{
    tt_run *run = intervals->run;
    if (run->stream && !prepare_tide(intervals, from, to, err))
        return false;
    choose_fields(intervals, from);
    if (intervals->radius)
        tt_list_radii(run, intervals->radius);
    const tt_tuning tuning = tt_tuning_for((tt_accuracy){.eta = run->state->settings.eta});
    interval part = {intervals, run, tuning.run, from, to, span};
    tt_system spare = {0};
    attempt best = {0};
    run->ending = TT_RUN_STUCK;
    const bool ok = try_all(&part, &spare, &best, err);
    tt_system_free(&spare);
    if (!ok)
        return false;
    if (best.budget.dilated && !budget->dilated)
        warn_of_hierarchy(&part, &best.outcome.dilated, "has its secular clock dilated");
    if (best.budget.doubtful && !budget->doubtful)
        warn_of_hierarchy(&part, &best.outcome.doubtful,
                          "is averaged for its cost, though it is not stable by the criterion");
    run->ending = TT_RUN_FAILED;
    run->intervals++;
    *budget = best.budget;
    return true;
}

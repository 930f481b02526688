#include "run/report.h"

#include <stdlib.h>

#include "base/vec3.h"
#include "nbody/tuning.h"
#include "run/operators.h"

enum { T, N, NBOUND, MBOUND, R10, R50, R90, RCORE, RT, NRT, NBINARY, ENERGY, WORK, ERROR };
enum { MASS = TT_RUN_COLUMNS, NREDO, LERROR, MGAS, DE_REPAIR, FIRST_TERM };

static bool has_orbit(const tt_run *run)
{
    return run->stream && run->stream->has_orbit;
}

/* The last is the distance in the galaxy. */
size_t tt_run_columns(const tt_run *run, const char *names[TT_MOST_RUN_COLUMNS])
{
    static const char *const own[FIRST_TERM] = {"t",       "n",      "nbound", "mbound",   "r10",
                                                "r50",     "r90",    "rcore",  "rt",       "nrt",
                                                "nbinary", "energy", "work",   "error",    "mass",
                                                "nredo",   "lerror", "mgas",   "de_repair"};
    for (size_t k = 0; k < FIRST_TERM + tt_operator_count; k++)
        names[k] = k < FIRST_TERM ? own[k] : tt_operators[k - FIRST_TERM].term;
    names[FIRST_TERM + tt_operator_count] = "rgal";
    return FIRST_TERM + tt_operator_count + has_orbit(run);
}

static void free_stars(tt_run_stars *stars)
{
    free((void *)stars->star);
    free((void *)stars->number);
}

/* Kicked remnants draw the centre of mass far from the cluster. */
static bool follows_members(const tt_run_state *state, const tt_diagnostics *found)
{
    const bool has_kicks = state->settings.evolves && state->settings.mode != TT_RUN_GALAXY &&
                           found->members.count > tt_default_tuning().few_stars;
    return (state->frame.follows_members || has_kicks) && !found->bodies.gas_holds;
}

/* Those that have left, or those that stay. Free them even after a failure. */
static bool list_stars(const tt_run_state *state, const tt_instant *now, bool left,
                       tt_run_stars *list, tt_error *err)
{
    const tt_run_frame *frame = &state->frame;
    const tt_totals origin =
        follows_members(state, &now->found) ? now->found.members : (tt_totals){0};
    tt_star *stars = NULL;
    uint32_t *numbers = NULL;
    const bool ok =
        TT_ALLOCATE(stars, now->count, err) && TT_ALLOCATE(numbers, state->stars.count, err);
    *list = (tt_run_stars){stars, numbers, 0};
    /* Until it is read, each number's cell holds one more than its star's place. */
    for (uint32_t i = 0; ok && i < now->count; i++)
        if (now->has_left[now->star[i].id] == left)
            numbers[now->star[i].id] = i + 1;
    for (uint32_t number = 0; ok && number < state->stars.count; number++) {
        if (!numbers[number])
            continue;
        const tt_star *inner = &now->star[numbers[number] - 1];
        tt_star *star = &stars[list->count];
        numbers[list->count++] = number;
        *star = state->stars.star[number];
        for (int c = 0; c < 3; c++) {
            star->x[c] = (inner->x[c] - origin.x[c]) * frame->length_unit;
            star->v[c] = (inner->v[c] - origin.v[c]) * frame->length_unit / frame->time_unit;
        }
    }
    return ok;
}

bool tt_run_report_escapers(const tt_run *run, const tt_instant *now, tt_error *err)
{
    if (!memchr(now->has_left, true, run->state->stars.count))
        return true;
    tt_run_stars stars;
    const bool ok = list_stars(run->state, now, true, &stars, err) &&
                    run->hooks.escape(run->hooks.context, now->t, &stars, err);
    free_stars(&stars);
    return ok;
}

/* Compensated (Neumaier 1974), so that a thousand masses of 0.001 make 1. */
static double sum_masses(const tt_run_state *state, const tt_instant *now, bool bound_only)
{
    double sum = 0, lost = 0;
    for (size_t i = 0; i < now->count; i++)
        if (!bound_only || tt_diagnostics_body(&now->found, i)->is_bound) {
            const double mass = state->stars.star[now->star[i].id].m, more = sum + mass;
            lost += sum >= mass ? (sum - more) + mass : (mass - more) + sum;
            sum = more;
        }
    return sum + lost;
}

static double count_within(const tt_instant *now, double radius)
{
    size_t count = 0;
    for (size_t i = 0; i < now->count; i++)
        count += tt_distance2(now->star[i].x, now->found.core.centre) <= radius * radius;
    return (double)count;
}

static double count_binaries(const tt_instant *now)
{
    const tt_bodies *bodies = &now->found.bodies;
    size_t count = 0;
    for (const tt_pair *pair = bodies->pair; pair < bodies->pair + bodies->pair_count; pair++)
        count += tt_pair_is_hard(pair, &now->found.members);
    return (double)count;
}

static void fill_row(const tt_run_state *state, const tt_instant *now, const tt_budget *budget,
                     double row[TT_MOST_RUN_COLUMNS])
{
    const tt_run_frame *frame = &state->frame;
    const tt_diagnostics *found = &now->found;
    const double length = frame->length_unit;
    const double speed =
        length / frame->time_unit / tt_units_speed((tt_units)state->settings.units);
    const double energy = tt_run_mass_unit(state) * speed * speed;
    row[T] = now->t;
    row[N] = (double)now->count;
    row[NBOUND] = (double)found->bound_stars;
    row[MBOUND] = sum_masses(state, now, true);
    for (int k = 0; k < 3; k++)
        row[R10 + k] = found->lagrange[k] * length;
    row[RCORE] = found->core.radius * length;
    row[RT] = now->tidal_radius * length;
    row[NRT] = count_within(now, now->tidal_radius);
    row[NBINARY] = count_binaries(now);
    row[ENERGY] = budget->energy * energy;
    row[WORK] = budget->work * energy;
    row[ERROR] = tt_budget_error(budget) / frame->error_scale;
    row[MASS] = sum_masses(state, now, false);
    row[NREDO] = (double)budget->redone;
    row[LERROR] = sqrt(tt_distance2(budget->spin, budget->expected_spin)) / frame->spin_scale;
    row[MGAS] = found->members.gas_mass * tt_run_mass_unit(state);
    row[DE_REPAIR] = budget->repair * energy;
    for (size_t k = 0; k < tt_operator_count; k++)
        row[FIRST_TERM + k] = budget->added[k] * energy;
}

bool tt_run_report(tt_run *run, const tt_instant *now, tt_run_progress *progress, tt_error *err)
{
    double row[TT_MOST_RUN_COLUMNS];
    fill_row(run->state, now, &progress->budget, row);
    tt_run_view view = {.t = now->t,
                        .index = progress->rows,
                        .row = row,
                        .bound_stars = now->found.bound_stars,
                        .gas_mass = row[MGAS]};
    tt_sample place;
    if (has_orbit(run)) {
        tt_stream_at(run->stream, now->t, &place);
        view.place = &place;
        row[FIRST_TERM + tt_operator_count] = tt_norm(place.x);
    }
    const bool ok =
        (!run->hooks.wants_stars || list_stars(run->state, now, false, &view.stars, err)) &&
        run->hooks.output(run->hooks.context, &view, err);
    free_stars(&view.stars);
    run->reported = progress->budget;
    progress->rows++;
    progress->printed = now->t;
    return ok;
}

/* A run whose forces go wrong: it redoes the interval, or stops with a state to resume from. */
#include <math.h>
#include <string.h>

#include "cluster/cluster.h"
#include "force/cpu.h"
#include "lib/tap.h"
#include "nbody/tuning.h"
#include "run/report.h"
#include "run/run.h"
#include "run/start.h"

enum { STARS = 200, END = 3, ERROR_COLUMN = TT_RUN_COLUMNS - 1, NREDO_COLUMN = TT_RUN_COLUMNS + 1 };

typedef enum { NONE, ONCE, SLIGHTLY, ALWAYS, NOT_A_NUMBER, LOST, LOST_IN_SUMS } fault;

/* The processor's force, which is faulty from t = 1. */
typedef struct {
    tt_force force, *real;
    fault fault;
    int warnings;
    char warning[TT_MESSAGE_SIZE];
    double row[NREDO_COLUMN + 1];
    tt_budget budget;
} rig;

static bool suffers(const rig *r, fault kind)
{
    return r->fault == kind && r->row[0] >= 1;
}

static bool start(tt_force *force, const tt_force_request *request, tt_error *err)
{
    const rig *r = (rig *)force;
    return r->real->start(r->real, request, err);
}

static bool finish(tt_force *force, const tt_force_request *request, tt_error *err)
{
    const rig *r = (rig *)force;
    if (!r->real->finish(r->real, request, err))
        return false;
    for (size_t k = 0; suffers(r, NOT_A_NUMBER) && k < request->active_count; k++)
        request->results[k].a[0] = NAN;
    return !suffers(r, LOST) || TT_FAIL(err, "the card is gone");
}

static bool potentials(tt_force *force, const tt_potential_request *request, tt_error *err)
{
    const rig *r = (rig *)force;
    if (!r->real->potentials(r->real, request, err))
        return false;
    const bool is_wrong = suffers(r, ALWAYS) || (suffers(r, ONCE) && r->warnings == 0);
    for (size_t k = 0; k < request->target_count; k++)
        request->potential[k] *= is_wrong ? 1.01 : suffers(r, SLIGHTLY) ? 1 + 4e-5 : 1;
    return !suffers(r, LOST_IN_SUMS) || TT_FAIL(err, "the card is gone");
}

static bool proceed(void *context, double t)
{
    (void)context;
    return isfinite(t);
}

static void warn(void *context, const char *message)
{
    rig *r = context;
    if (r->warnings++ == 0)
        snprintf(r->warning, sizeof r->warning, "%s", message);
}

static bool output(void *context, const tt_run_view *view, tt_error *err)
{
    rig *r = context;
    (void)err;
    memcpy(r->row, view->row, sizeof r->row);
    return true;
}

static bool rest(void *context, tt_error *err)
{
    (void)context;
    (void)err;
    return true;
}

/* After a failure, mends the force and goes on. Returns whether the first go reached the end. */
static bool run_with(fault kind, rig *r, tt_error *first)
{
    tt_error err;
    tt_isa isa;
    tap_require(tt_isa_choose(NULL, &isa, &err), &err);
    *r = (rig){.force = {.most_active = SIZE_MAX,

                         .start = start,
                         .finish = finish,
                         .potentials = potentials},
               .real = tt_force_open_cpu(isa, NULL, &err),
               .fault = kind};
    tap_require(r->real != NULL, &err);
    if (!r->real)
        return false;
    r->force.reads_changes = r->real->reads_changes;
    tt_run_state state = {
        .settings = {.eta = TT_DEFAULT_ETA, .every = 1, .end = END, .escape_radius = INFINITY}};
    tt_run run = {.state = &state,
                  .machine = {&r->force, NULL, isa, tt_subsystem_kernels_for(isa)},
                  .hooks = {r, false, proceed, warn, NULL, output, rest, NULL, NULL}};
    tap_require(
        tt_cluster_make(&(tt_cluster_model){.count = STARS, .seed = 1}, &state.stars, &err) &&
            tt_run_begin(&run, &err),
        &err);
    const bool done = tt_run_evolve(&run, first);
    if (!done) {
        tap_ok(run.ending == TT_RUN_STUCK && tt_run_time(&state.settings, &state.progress) == 1,
               "stopped with the state of t = 1: %s", first->message);
        r->fault = NONE;
        tap_require(tt_run_evolve(&run, &err), &err);
    }
    r->budget = run.reported;
    tt_run_state_free(&state);
    r->real->close(r->real);
    return done;
}

static bool same_row(const rig *a, const rig *b)
{
    bool same = true;
    for (size_t k = 0; k < TT_RUN_COLUMNS; k++)
        same &= a->row[k] == b->row[k];
    return same;
}

int main(void)
{
    tt_error err;
    rig sound, r;
    tap_ok(run_with(NONE, &sound, &err) && sound.warnings == 0 && sound.row[0] == END,
           "a sound run says nothing");

    tap_ok(run_with(ONCE, &r, &err) && r.warnings == 1 && strstr(r.warning, "from t = 1 to 2") &&
               strstr(r.warning, "with eta = 0.01"),
           "a bad interval is redone, and said to be: %s", r.warning);
    tap_near(r.row[ERROR_COLUMN], 0, 1e-5, "and leaves no error behind");
    tap_ok(sound.row[NREDO_COLUMN] == 0 && r.row[NREDO_COLUMN] == 1 && r.budget.over_limit == 0,
           "nredo counts it");

    /* The potential energy is twice the whole, and the limit is 1e-5 of that or of the kinetic. */
    tap_ok(run_with(SLIGHTLY, &r, &err) && r.budget.over_limit == 1,
           "an interval that stays over the limit is counted");
    tap_near(r.budget.worst_excess, 8, 1.5, "with its excess");

    static const struct {
        fault kind;
        const char *says;
    } failures[] = {{ALWAYS, "from t = 1 to 2"},
                    {NOT_A_NUMBER, "time stops advancing at t = 1"},
                    {LOST, "after t = 1: the card is gone"},
                    {LOST_IN_SUMS, "after t = 1: the card is gone"}};
    for (size_t k = 0; k < sizeof failures / sizeof *failures; k++) {
        tap_ok(!run_with(failures[k].kind, &r, &err) && strstr(err.message, failures[k].says),
               "the message has '%s'", failures[k].says);
        if (failures[k].kind == NOT_A_NUMBER)
            tap_ok(strstr(err.message, "(star") != NULL, "and names stars");
        tap_ok(same_row(&r, &sound), "from there it goes on as a sound run does");
    }
    return tap_done();
}

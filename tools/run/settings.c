/* The options that say what to run. A resumed run may repeat them, but not change the physics. */
#include <math.h>

#include "cluster/cluster.h"
#include "job.h"
#include "run/checkpoint.h"
#include "table/number.h"

static const double DEFAULT_CHECKPOINT_SECONDS = 300;

/* Below the one, single-precision forces set the error; above the other, steps outgrow orbits. */
static const double LEAST_ETA = 1e-5, MOST_ETA = 0.5;

static const char *const interpolations[] = {"quadratic", "cubic", NULL};

bool job_refuse_change(const char *option, const char *before, tt_error *err)
{
    return TT_FAIL_USAGE(err, "--%s would change the physics of the resumed run, which had %s",
                         option, before);
}

static bool read_count(const cli *args, const char *name, int64_t least, int64_t most,
                       uint64_t *value, tt_error *err)
{
    int64_t number = (int64_t)*value;
    const bool ok = cli_integer(args, name, least, most, &number, err);
    *value = (uint64_t)number;
    return ok;
}

static bool read_mode(const job *j, tt_run_settings *settings, tt_error *err)
{
    static const char *const names[] = {[TT_RUN_ISOLATED] = "--isolated",
                                        [TT_RUN_TENSORS] = "a stream of tensors",
                                        [TT_RUN_GALAXY] = "the full force of a galaxy"};
    const cli *args = j->args;
    const char *scene = cli_scene_option(args), *stream = cli_operand(args, 0);
    const bool isolated = cli_given(args, "isolated");
    if (isolated && scene)
        return cli_refuse(args, scene, "with --isolated", err);
    if (stream && (isolated || scene))
        return TT_FAIL_USAGE(err, "the stream '%s' has no effect with --%s", stream,
                             isolated ? "isolated" : scene);
    const uint64_t mode = isolated ? TT_RUN_ISOLATED : scene ? TT_RUN_GALAXY : TT_RUN_TENSORS;
    if (!j->resumed)
        settings->mode = mode;
    else if (mode != settings->mode && (isolated || scene))
        return job_refuse_change(isolated ? "isolated" : scene, names[settings->mode], err);
    else if (mode != settings->mode && stream)
        return TT_FAIL_USAGE(err,
                             "a stream would change the physics of the resumed run, which had %s",
                             names[settings->mode]);
    return settings->mode == TT_RUN_TENSORS ||
           cli_refuse(args, "interp", "without a stream of tensors", err);
}

static bool refuse_idle_options(const job *j, tt_error *err)
{
    const cli *args = j->args;
    const bool from_table = cli_given(args, "stars");
    if (from_table && cli_given(args, "number"))
        return TT_FAIL_USAGE(err, "give --stars or -n, not both");
    if (!j->resumed && !from_table && !cli_given(args, "number"))
        return TT_FAIL_USAGE(err, "no stars: give --stars FILE, -n N or --resume FILE");
    if (!j->resumed && cli_given(args, "mass") != cli_given(args, "radius"))
        return TT_FAIL_USAGE(err,
                             "give both --mass and --radius, as in --mass 1e4Msun --radius 1pc");
    return (!from_table || cli_refuse(args, "seed", "with --stars", err)) &&
           (from_table || j->state.settings.mode == TT_RUN_TENSORS || cli_given(args, "orbit") ||
            cli_refuse(args, "units", "without a table to read", err)) &&
           (cli_given(args, "checkpoint") ||
            cli_refuse(args, "checkpoint-every", "without --checkpoint", err)) &&
           (!cli_given(args, "keep-escapers") ||
            (cli_refuse(args, "escape-radius", "with --keep-escapers", err) &&
             cli_refuse(args, "escapers", "with --keep-escapers", err)));
}

static bool read_values(cli *args, tt_run_settings *settings, tt_error *err)
{
    int interpolation = (int)settings->degree - TT_QUADRATIC;
    if (cli_given(args, "keep-escapers"))
        settings->escape_radius = INFINITY;
    if (cli_given(args, "direct"))
        settings->is_direct = 1;
    if (!read_count(args, "number", 2, TT_MOST_STARS, &settings->number, err) ||
        !read_count(args, "seed", 0, INT64_MAX, &settings->seed, err) ||
        !read_count(args, "min-bound", 0, TT_MOST_STARS, &settings->min_bound, err) ||
        !cli_choice(args, "interp", interpolations, &interpolation, err) ||
        !cli_positive(args, "eta", TT_NUMBER, &settings->eta, err) ||
        !cli_positive(args, "mass", TT_MASS, &settings->mass, err) ||
        !cli_positive(args, "radius", TT_LENGTH, &settings->radius, err) ||
        !cli_quantity(args, "tstart", TT_TIME, &settings->start, err) ||
        !cli_quantity(args, "tend", TT_TIME, &settings->end, err) ||
        !cli_positive(args, "every", TT_TIME, &settings->every, err) ||
        !cli_positive(args, "escape-radius", TT_LENGTH, &settings->escape_radius, err))
        return false;
    settings->degree = TT_QUADRATIC + (uint64_t)interpolation;
    return (settings->eta >= LEAST_ETA && settings->eta <= MOST_ETA) ||
           TT_FAIL_USAGE(err, "--eta must be between %g and %g", LEAST_ETA, MOST_ETA);
}

static bool keep_physics(const tt_run_settings *was, const tt_run_settings *is, tt_error *err)
{
    const bool kept = isinf(was->escape_radius);
    const struct {
        const char *option;
        bool changed;
        double before;
        const char *unit, *instead; /* of a value */
    } checks[] = {
        {"number", is->number != was->number, (double)was->number, "",
         was->number ? NULL : "--stars"},
        {"seed", is->seed != was->seed, (double)was->seed, "", was->number ? NULL : "--stars"},
        {"mass", is->mass != was->mass, was->mass, "Msun", was->mass > 0 ? NULL : "none"},
        {"radius", is->radius != was->radius, was->radius, "pc", was->mass > 0 ? NULL : "none"},
        {"tstart", is->start != was->start, was->start, "Myr", NULL},
        {"every", is->every != was->every, was->every, "Myr", NULL},
        {"eta", is->eta != was->eta, was->eta, "", NULL},
        {"direct", is->is_direct != was->is_direct, 0, "", "the usual sum"},
        {"interp", is->degree != was->degree, 0, "", interpolations[was->degree - TT_QUADRATIC]},
        {isinf(is->escape_radius) ? "keep-escapers" : "escape-radius",
         is->escape_radius != was->escape_radius, was->escape_radius, "pc",
         kept                      ? "--keep-escapers"
         : was->escape_radius == 0 ? "the usual rule for escapers"
                                   : NULL},
    };
    for (size_t k = 0; k < sizeof checks / sizeof *checks; k++) {
        if (!checks[k].changed)
            continue;
        char number[TT_NUMBER_SIZE], text[2 * TT_NUMBER_SIZE];
        tt_number_format(checks[k].before, number);
        snprintf(text, sizeof text, "%s%s", number,
                 was->units == TT_UNITS_ASTRO ? checks[k].unit : "");
        return job_refuse_change(checks[k].option, checks[k].instead ? checks[k].instead : text,
                                 err);
    }
    return true;
}

static bool read_machine(job *j, tt_error *err)
{
    j->checkpoint_seconds = DEFAULT_CHECKPOINT_SECONDS;
    if (!cli_threads(j->args, &j->threads, err) ||
        !cli_quantity(j->args, "checkpoint-every", TT_NUMBER, &j->checkpoint_seconds, err))
        return false;
    if (j->checkpoint_seconds < 0)
        return TT_FAIL_USAGE(err, "--checkpoint-every cannot be negative");
    return tt_isa_choose(cli_text(j->args, "kernel"), &j->run.isa, err) ||
           TT_FAIL_IN(err, "--kernel");
}

bool job_read_settings(job *j, tt_error *err)
{
    cli *args = j->args;
    tt_run_settings *settings = &j->state.settings;
    *settings = (tt_run_settings){.degree = TT_QUADRATIC,
                                  .eta = TT_DEFAULT_ETA,
                                  .end = INFINITY,
                                  .seed = TT_CLUSTER_DEFAULT_SEED};
    j->resumed = cli_given(args, "resume");
    if (j->resumed && (!tt_checkpoint_read(&j->state, cli_text(args, "resume"), err) ||
                       !tt_unit_choice_require(cli_units(args), (tt_units)settings->units,
                                               "the checkpoint", err)))
        return false;
    const tt_run_settings before = *settings;
    if (settings->mode == TT_RUN_TENSORS)
        settings->end = INFINITY;
    if (!read_machine(j, err) || !read_mode(j, settings, err) || !refuse_idle_options(j, err) ||
        !read_values(args, settings, err) || (j->resumed && !keep_physics(&before, settings, err)))
        return false;
    return settings->mode != TT_RUN_ISOLATED || isfinite(settings->end) ||
           settings->min_bound > 1 ||
           TT_FAIL_USAGE(err, "--tend is needed: an isolated run has no stream to end it");
}

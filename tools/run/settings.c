/* The options that say what to run. A resumed run may repeat them, but not change the physics. */
#include <math.h>

#include "../tide/omega.h"
#include "cluster/cluster.h"
#include "job.h"
#include "nbody/tuning.h"
#include "run/checkpoint.h"
#include "table/number.h"
#include "table/text.h"

static const double DEFAULT_CHECKPOINT_SECONDS = 300;

/* Below the one, single-precision forces set the error; above the other, steps outgrow orbits. */
static const double LEAST_ETA = 1e-5, MOST_ETA = 0.5;

/* Steps are fitted to it, and powers of a shorter one would underflow. */
static const double LEAST_EVERY = 1e-60;

static const char *const interpolations[] = {"quadratic", "cubic", NULL};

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
    const char *galaxy_orbit = cli_galaxy_orbit_option(args), *stream = cli_operand(args, 0);
    const bool isolated = cli_given(args, "isolated");
    if (isolated && galaxy_orbit)
        return cli_refuse(args, galaxy_orbit, "with --isolated", err);
    if (stream && (isolated || galaxy_orbit))
        return TT_FAIL_USAGE(err, "the stream '%s' has no effect with --%s", stream,
                             isolated ? "isolated" : galaxy_orbit);
    const uint64_t mode = isolated       ? TT_RUN_ISOLATED
                          : galaxy_orbit ? TT_RUN_GALAXY
                                         : TT_RUN_TENSORS;
    if (!j->resumed)
        settings->mode = mode;
    else if (mode != settings->mode && (isolated || galaxy_orbit))
        return job_refuse_change(isolated ? "isolated" : galaxy_orbit, names[settings->mode], err);
    else if (mode != settings->mode && stream)
        return TT_FAIL_USAGE(err,
                             "a stream would change the physics of the resumed run, which had %s",
                             names[settings->mode]);
    const char *stars = cli_text(args, "stars");
    if (settings->mode == TT_RUN_TENSORS && tt_is_standard_stream(stream) && stars &&
        tt_is_standard_stream(stars))
        return TT_FAIL_USAGE(err, "standard input cannot hold both the stars and the tensors: name "
                                  "a file for one, or give --isolated");
    return (settings->mode == TT_RUN_TENSORS ||
            cli_refuse(args, "interp", "without a stream of tensors", err)) &&
           (settings->mode != TT_RUN_ISOLATED || cli_refuse(args, "omega", "with --isolated", err));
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
    if (cli_given(args, "continue") && (cli_given(args, "tstart") || cli_given(args, "mass")))
        return TT_FAIL_USAGE(
            err, "--continue takes the stars and their time as they are: leave out --%s",
            cli_given(args, "tstart") ? "tstart" : "mass and --radius");
    const bool writes_stars = cli_given(args, "snapshots") || cli_given(args, "escapers") ||
                              cli_given(args, "checkpoint");
    return (from_table || j->resumed ||
            (cli_refuse(args, "continue", "without --stars", err) &&
             cli_refuse(args, "keep-columns", "without --stars", err))) &&
           (writes_stars || j->resumed ||
            cli_refuse(args, "keep-columns", "without --snapshots, --escapers or --checkpoint",
                       err)) &&
           (writes_stars || j->resumed || cli_given(args, "events") ||
            !tt_is_standard_stream(cli_text(args, "output")) ||
            cli_refuse(args, "overwrite", "without a file to write", err)) &&
           (!from_table || cli_refuse(args, "seed", "with --stars", err)) &&
           (from_table || j->state.settings.mode == TT_RUN_TENSORS || cli_orbit_table(args) ||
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
    settings->is_direct |= cli_given(args, "direct");
    settings->never_averages |= cli_given(args, "no-secular");
    settings->continues |= cli_given(args, "continue");
    settings->keeps_columns |= cli_given(args, "keep-columns");
    tt_omega omega = {(tt_omega_method)settings->omega, settings->omega_rate};
    if (!omega_read(args, &omega, err) ||
        !read_count(args, "number", 2, TT_MOST_STARS, &settings->number, err) ||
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
    if (settings->every > 0 && settings->every < LEAST_EVERY)
        return TT_FAIL_USAGE(err, "--every is under the limit of %g", LEAST_EVERY);
    settings->omega = omega.method;
    settings->omega_rate = omega.rate;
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
        {"no-secular", is->never_averages != was->never_averages, 0, "", "secular evolution"},
        {"continue", is->continues != was->continues, 0, "", "a start of its own"},
        {"keep-columns", is->keeps_columns != was->keeps_columns, 0, "", "dropped them"},
        {"stellar-evolution", is->evolves != was->evolves, 0, "", "none"},
        {"no-collisions", is->never_collides != was->never_collides, 0, "", "collisions"},
        {"metallicity", is->metallicity != was->metallicity, was->metallicity, "", NULL},
        {"supernova", is->supernova != was->supernova, 0, "", "the other rule"},
        {"kick", is->kick != was->kick, was->kick / tt_units_speed(TT_UNITS_ASTRO), "km/s", NULL},
        {"kick-seed", is->kick_seed != was->kick_seed, (double)was->kick_seed, "", NULL},
        {"gas-delay", is->gas_delay != was->gas_delay, was->gas_delay, "Myr", NULL},
        {"gas-decay", is->gas_decay != was->gas_decay, was->gas_decay, "Myr",
         isinf(was->gas_decay) ? "gas that stays" : NULL},
        {"friction", is->has_friction != was->has_friction, 0, "", "none"},
        {"coulomb-log", is->coulomb_log != was->coulomb_log, was->coulomb_log, "",
         was->coulomb_log > 0 ? NULL : "that of the orbit"},
        {"omega", is->omega != was->omega || is->omega_rate != was->omega_rate, 0, "",
         "another rotation"},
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
    return tt_isa_choose(cli_text(j->args, "kernel"), &j->run.machine.isa, err) ||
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
        !read_values(args, settings, err) || !job_read_physics(j, err) ||
        (j->resumed && !keep_physics(&before, settings, err)))
        return false;
    return settings->mode != TT_RUN_ISOLATED || isfinite(settings->end) ||
           settings->min_bound > 1 ||
           TT_FAIL_USAGE(err, "--tend is needed: an isolated run has no stream to end it");
}

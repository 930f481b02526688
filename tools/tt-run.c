/* tt-run: a star cluster, evolved in a tidal field. */
#include <string.h>
#include <unistd.h>

#include "cli/aside.h"
#include "cli/stellar_options.h"
#include "force/device.h"
#include "run/job.h"
#include "run/run.h"
#include "run/start.h"
#include "tide/omega.h"

static const cli_option options[] = {
    {"stars", 0, "FILE", "the stars: a table m x y z vx vy vz [id], in any frame"},
    {"keep-columns", 0, NULL, "carry its other columns into snapshots and escapers"},
    {"continue", 0, NULL, "start at its time, and its place in the galaxy"},
    {"number", 'n', "N", "or an equal-mass Plummer sphere of N stars"},
    {"seed", 0, "S", "the seed of that sphere (1)"},
    {"mass", 'm', "M", "scale nbody stars to this mass"},
    {"radius", 'r', "R", "and to this virial radius"},
    {"isolated", 0, NULL, "no tide, and so no stream"},
    {"interp", 0, "quadratic|cubic", "between the stream's samples (quadratic)"},
    OMEGA_OPTION,
    {"tstart", 0, "T", "the first time (the stream's, or 0)"},
    {"tend", 0, "T", "the last time (the stream's)"},
    {"every", 0, "DT", "the time between outputs (about one N-body unit)"},
    {"min-bound", 0, "N", "end when fewer stars are bound (2% of them)"},
    {"escape-radius", 0, "R", "remove escapers beyond this (20 r50 and 2 rt)"},
    {"keep-escapers", 0, NULL, "remove none"},
    {"eta", 0, "E", "the accuracy: steps go as its square root (0.02)"},
    {"direct", 0, NULL, "sum every pair of stars, and use no multipoles"},
    {"no-secular", 0, NULL, "average no stable hierarchy, however slow the run"},
    {"output", 'o', "FILE", "write the table here (standard output)"},
    {"snapshots", 0, "DIR", "write the stars at each output"},
    {"escapers", 0, "FILE", "list the stars that are removed"},
    {"checkpoint", 0, "FILE", "save the run now and then, at the end, and on a signal"},
    {"checkpoint-every", 0, "SECONDS", "how often, by the clock (300)"},
    {"overwrite", 0, NULL, "delete an earlier run's files (they are moved aside)"},
    {"resume", 0, "FILE", "go on from a checkpoint, given the same stream or galaxy"},
    {"threads", 0, "N", "how many threads to use (all)"},
    {"device", 0, "auto|cpu|cuda", "what computes the regular forces (auto)"},
    {"kernel", 0, "NAME", "the instruction set: auto, avx512, avx2, neon or portable"},
    {"progress", 0, NULL, "report progress in plain lines, for a batch log"},
    {"timing", 0, NULL, "at the end, say where the time went"},
    {0},
};

/* Leaves a checkpoint if one was asked for, or if the fault is ours, and adds that to the error. */
static bool salvage(job *j, tt_error *err)
{
    char fallback[64];
    const char *path = cli_text(j->args, "checkpoint");
    snprintf(fallback, sizeof fallback, "tt-run-%ld.checkpoint", (long)getpid());
    if (!path && j->run.ending == TT_RUN_STUCK)
        path = fallback;
    if (j->run.ending == TT_RUN_INTERRUPTED)
        tt_error_set(err, TT_FAILED, "stopped by %s", job_signal());
    if (!path || j->state.progress.rows == 0)
        return false;
    tt_error saving;
    if ((path != fallback || cli_keep_old_file(j->args, path, &saving)) &&
        job_save(j, path, &saving))
        tt_error_set(err, err->status, "%s; --resume %s goes on from t = %.10g", err->message, path,
                     tt_run_time(&j->state.settings, &j->state.progress));
    else if (err->status == TT_CLOSED)
        *err = saving;
    else if (strcmp(err->message, saving.message) != 0)
        tt_error_set(err, TT_FAILED, "%s; and no new checkpoint: %s", err->message, saving.message);
    return false;
}

static bool evolve(job *j, tt_error *err)
{
    const tt_run_state *state = &j->state;
    const char *checkpoint = cli_text(j->args, "checkpoint");
    if (!j->resumed && !tt_run_begin(&j->run, err))
        return false;
    if (!job_check_limits(j, err) || !job_open_outputs(j, err))
        return false;
    progress_start(&j->progress, cli_given(j->args, "progress"), state->settings.start,
                   tt_run_time(&state->settings, &state->progress), job_guess_end(j));
    const bool done = tt_run_evolve(&j->run, err);
    progress_clear(&j->progress);
    if (cli_given(j->args, "timing"))
        job_report_timing(j);
    job_report_doubts(j);
    if (!done)
        return salvage(j, err);
    progress_finish(&j->progress, state->progress.printed);
    if (j->run.ending == TT_RUN_DISSOLVED)
        job_report_dissolution(j);
    if (j->run.ending == TT_RUN_SUNK)
        job_report_sinking(j);
    return !checkpoint || job_save(j, checkpoint, err);
}

static bool lead(tt_team *team, void *context, tt_error *err)
{
    job *j = context;
    tt_machine *machine = &j->run.machine;
    machine->team = team;
    machine->subsystem = tt_subsystem_kernels_for(machine->isa);
    machine->force =
        tt_force_open(cli_text(j->args, "device"), j->state.stars.count, machine->isa, team, err);
    if (!machine->force)
        return false;
    machine->force->is_direct |= j->state.settings.is_direct != 0;
    const bool done = evolve(j, err);
    machine->force->close(machine->force);
    return done;
}

static bool prepare(job *j, tt_error *err)
{
    if (!job_read_settings(j, err) || !job_check_paths(j, err))
        return false;
    job_note_inputs(j);
    const bool stars_set_start = j->state.settings.continues && !j->resumed;
    if (!(stars_set_start ? job_open_stars(j, err) && job_continue(j, err) && job_open_tide(j, err)
                          : job_open_tide(j, err) && job_open_stars(j, err)) ||
        !cli_check_map(j->args, err) || !job_reach_tide(j, err) ||
        !(j->resumed || job_check_continuity(j, err)) || !job_open_physics(j, err))
        return false;
    if (cli_given(j->args, "checkpoint"))
        job_catch_signals(j->stream_descriptor);
    return true;
}

static bool run(cli *args, tt_error *err)
{
    job j = {.args = args};
    j.run.state = &j.state;
    bool done = prepare(&j, err) && tt_team_lead(j.threads, lead, &j, err);
    done = job_close_outputs(&j, done ? err : NULL) && done;
    tt_stream_free(&j.stream);
    tt_orbit_free(j.slowed_orbit);
    job_close_physics(&j);
    cli_galaxy_orbit_close(&j.galaxy_orbit);
    tt_run_state_free(&j.state);
    return done;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {
        options,           job_physics_options, cli_stellar_options, cli_galaxy_options,
        cli_orbit_options, cli_input_options,   cli_output_options,  NULL};
    static const cli_command command = {
        .name = "tt-run",
        .synopsis = "(--stars FILE | -n N | --resume FILE) [OPTIONS] "
                    "[TENSORS | --isolated | GALAXY ORBIT]",
        .summary = "Evolve a star cluster in a tidal field.",
        .options = tables,
        .most_operands = 1,
        .run = run,
    };
    return cli_main(&command, argc, argv);
}

/* All that a run writes: its tables, its snapshots and its checkpoints. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../tide/omega.h"
#include "job.h"
#include "run/checkpoint.h"
#include "run/replace.h"
#include "run/report.h"
#include "snapshot_folder.h"
#include "table/reader.h"
#include "table/stars.h"

static tt_units units_of(const job *j)
{
    return (tt_units)j->state.settings.units;
}

/* The inputs' other notes are about their own rows. */
static bool inherit_history(tt_writer *writer, const tt_reader *source, tt_error *err)
{
    const char *key, *value;
    for (size_t cursor = 0; source && tt_reader_next_note(source, &cursor, &key, &value);)
        if (tt_is_among(key, "history component sky sun converted reversed") &&
            !tt_writer_note(writer, key, value, err))
            return false;
    return true;
}

static bool annotate(const void *context, tt_writer *writer, tt_error *err)
{
    const job *j = context;
    const tt_run_frame *frame = &j->state.frame;
    return inherit_history(writer, j->star_reader, err) &&
           inherit_history(writer, j->samples.reader, err) &&
           tt_writer_note(writer, "history", cli_history(j->args), err) &&
           (!j->galaxy_orbit.galaxy || cli_galaxy_orbit_describe(&j->galaxy_orbit, writer, err)) &&
           job_note_physics(j, writer, err) &&
           cli_note_numbers(writer, "position-removed", frame->shift_x, 3, 1, err) &&
           cli_note_numbers(writer, "velocity-removed", frame->shift_v, 3,
                            tt_units_speed(units_of(j)), err);
}

static bool annotate_table(const void *context, tt_writer *writer, tt_error *err)
{
    const job *j = context;
    return annotate(j, writer, err) &&
           (!j->run.stream || omega_note(tt_run_omega(&j->run), units_of(j), writer, err)) &&
           tt_writer_note(writer, "device", j->run.machine.force->name, err);
}

/* An escaper's: t, the standard eight, and the star set's own. A snapshot's lack the first. */
static bool name_star_columns(job *j, tt_error *err)
{
    const tt_stars *stars = &j->state.stars;
    const char **names = tt_allocate(1 + TT_STAR_COLUMNS + stars->column_count, sizeof *names, err);
    if (!(j->star_columns = names))
        return false;
    *names++ = "t";
    for (size_t k = 0; k < TT_STAR_COLUMNS; k++)
        *names++ = tt_star_columns[k];
    for (size_t k = 0; k < stars->column_count; k++) {
        *names++ = stars->column[k].name;
        if (strcmp(stars->column[k].name, "t") == 0 && cli_given(j->args, "escapers"))
            return TT_FAIL(err, "--escapers has a column t of its own: rename that of the stars");
    }
    return true;
}

/* `t` is NULL for a snapshot. */
static bool write_stars(const job *j, const double *t, const tt_run_stars *stars, tt_writer *writer,
                        tt_error *err)
{
    bool ok = tt_stars_check_finite(stars->star, stars->count, units_of(j), err);
    for (size_t i = 0; ok && i < stars->count; i++)
        ok = tt_stars_write_row(writer, t, t != NULL, &j->state.stars, stars->number[i],
                                &stars->star[i], err);
    return ok;
}

typedef struct {
    const job *job;
    const tt_run_view *view;
    char path[PATH_MAX];
} snapshot;

static bool fill_snapshot(FILE *out, const void *context, tt_error *err)
{
    const snapshot *shot = context;
    const tt_run_view *view = shot->view;
    const tt_units units = units_of(shot->job);
    tt_writer *writer = tt_writer_open(out, shot->path, "stars", units, shot->job->star_columns + 1,
                                       TT_STAR_COLUMNS + shot->job->state.stars.column_count, err);
    const bool ok =
        writer && annotate(shot->job, writer, err) &&
        cli_note_numbers(writer, "time", &view->t, 1, 1, err) &&
        (!shot->job->cloud || cli_note_numbers(writer, "gas-mass", &view->gas_mass, 1, 1, err)) &&
        (!view->place ||
         (cli_note_numbers(writer, "galactic-position", view->place->x, 3, 1, err) &&
          cli_note_numbers(writer, "galactic-velocity", view->place->v, 3, tt_units_speed(units),
                           err))) &&
        write_stars(shot->job, NULL, &view->stars, writer, err);
    return tt_writer_close(writer, ok ? err : NULL) && ok;
}

/* Until now, a failure has left every old file as it was. */
static bool begin_outputs(job *j, tt_error *err)
{
    return job_set_old_files_aside(j, err) && table_file_begin(&j->table, err) &&
           table_file_begin(&j->escapers, err) && table_file_begin(&j->events, err);
}

static bool write_output(void *context, const tt_run_view *view, tt_error *err)
{
    job *j = context;
    const tt_run_settings *settings = &j->state.settings;
    const char *folder = cli_text(j->args, "snapshots");
    snapshot shot = {.job = j, .view = view};
    /* With under 100 stars, the default --min-bound is too low to end such a run. */
    if (view->index == 0 && view->bound_stars == 1 && j->state.stars.count > 1 &&
        settings->min_bound <= 1 && !cli_given(j->args, "min-bound") &&
        isfinite(settings->escape_radius))
        job_report_unbound(j);
    if (view->stars.star && !snapshot_path(folder, view->index, shot.path))
        return TT_FAIL(err, "--snapshots: the name is too long");
    if (view->index == 0 && !begin_outputs(j, err))
        return false;
    if (view->stars.star && !tt_replace_file(shot.path, false, fill_snapshot, &shot, err))
        return false;
    if (view->index == 0)
        j->state.snapshots = snapshot_folder_stamp(folder);
    if (!j->table.is_regular)
        progress_clear(&j->progress);
    return tt_writer_row(j->table.writer, view->row, err) && tt_writer_flush(j->table.writer, err);
}

static bool write_escapers(void *context, double t, const tt_run_stars *stars, tt_error *err)
{
    const job *j = context;
    tt_writer *writer = j->escapers.writer;
    return !writer || (write_stars(j, &t, stars, writer, err) && tt_writer_flush(writer, err));
}

static bool proceed(void *context, double t)
{
    job *j = context;
    progress_show(&j->progress, t, j->state.progress.bound_stars);
    return !job_signal();
}

static void warn(void *context, const char *message)
{
    job *j = context;
    progress_clear(&j->progress);
    cli_warn(j->args, "%s", message);
}

bool job_save(job *j, const char *path, tt_error *err)
{
    j->checkpoint_due = progress_clock() + j->checkpoint_seconds;
    return table_file_seal(&j->table, &j->state.table, err) &&
           table_file_seal(&j->escapers, &j->state.escapers, err) &&
           table_file_seal(&j->events, &j->state.events, err) &&
           tt_checkpoint_write(&j->state, path, err);
}

/* The first checkpoint is due at once, and takes the place of any earlier run's. */
static bool rest(void *context, tt_error *err)
{
    job *j = context;
    const char *path = cli_text(j->args, "checkpoint");
    table_file_mark(&j->table, &j->state.table);
    table_file_mark(&j->escapers, &j->state.escapers);
    if (!j->events_are_beyond)
        table_file_mark(&j->events, &j->state.events);
    return !path || progress_clock() < j->checkpoint_due || job_save(j, path, err);
}

static bool open_folder(const char *folder, tt_error *err)
{
    return cli_make_folder(folder, err) &&
           (access(folder, W_OK | X_OK) == 0 ||
            TT_FAIL(err, "%s: cannot write: %s", folder, strerror(errno)));
}

bool job_open_outputs(job *j, tt_error *err)
{
    const char *folder = cli_text(j->args, "snapshots"), *path = cli_text(j->args, "output");
    const char *checkpoint = cli_text(j->args, "checkpoint");
    const size_t all_columns = tt_run_columns(&j->run, j->columns);
    if (!name_star_columns(j, err))
        return false;
    const table_file_form table = {.path = tt_is_standard_stream(path) ? NULL : path,
                                   .kind = "run",
                                   .units = units_of(j),
                                   .columns = j->columns,
                                   .count =
                                       cli_given(j->args, "columns") ? all_columns : TT_RUN_COLUMNS,
                                   .selection = cli_text(j->args, "columns"),
                                   .annotate = annotate_table,
                                   .context = j};
    const table_file_form escapers = {.path = cli_text(j->args, "escapers"),
                                      .kind = "escapers",
                                      .units = units_of(j),
                                      .columns = j->star_columns,
                                      .count = 1 + TT_STAR_COLUMNS + j->state.stars.column_count,
                                      .text_count = j->state.stars.column_count,
                                      .annotate = annotate,
                                      .context = j};
    table_file_form events = job_events_form(j);
    events.annotate = annotate;
    events.context = j;
    j->run.hooks =
        (tt_run_hooks){j,    folder != NULL,   proceed,     warn, write_escapers, write_output,
                       rest, job_write_events, job_relaunch};
    return (!folder || (open_folder(folder, err) && job_check_paths(j, err))) &&
           (!checkpoint || tt_can_replace_file(checkpoint, err)) &&
           table_file_open(&j->table, &table, j->resumed ? &j->state.table : NULL, err) &&
           (!escapers.path || table_file_open(&j->escapers, &escapers,
                                              j->resumed ? &j->state.escapers : NULL, err)) &&
           (!events.path ||
            table_file_open(&j->events, &events, j->resumed ? &j->state.events : NULL, err)) &&
           (!j->resumed || (begin_outputs(j, err) && rest(j, err)));
}

bool job_close_outputs(job *j, tt_error *err)
{
    free((void *)j->star_columns);
    bool ok = table_file_close(&j->table, err);
    ok = table_file_close(&j->events, ok ? err : NULL) && ok;
    return table_file_close(&j->escapers, ok ? err : NULL) && ok;
}

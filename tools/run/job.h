/* What the parts of tt-run share. */
#ifndef TT_TOOLS_RUN_JOB_H
#define TT_TOOLS_RUN_JOB_H

#include <sys/stat.h>

#include "../cli/galaxy_options.h"
#include "galaxy/sampler.h"
#include "progress.h"
#include "run/context.h"
#include "run/report.h"
#include "table_file.h"

enum { JOB_MOST_INPUTS = 6 };

/* It starts zeroed. */
typedef struct {
    cli *args;
    bool resumed;
    int threads;
    double checkpoint_seconds, checkpoint_due;
    tt_run_state state;
    tt_run run;

    struct stat input[JOB_MOST_INPUTS];
    size_t input_count;
    bool stars_are_piped;
    tt_reader *star_reader;
    tt_life *given_lives; /* as far as its table has them, or NULL */
    bool knows_types;
    tt_stellar *stellar;
    tt_galaxy *cloud;

    tt_stream stream;
    tt_sample_reader samples;
    int stream_descriptor;
    bool has_negative_density;
    cli_galaxy_orbit galaxy_orbit;
    tt_orbit *slowed_orbit; /* since friction last acted, or NULL */
    tt_sampler sampler;

    table_file table, escapers, events;
    bool events_are_beyond; /* the state */
    const char *columns[TT_MOST_RUN_COLUMNS], **star_columns;
    progress progress;
} job;

/* settings.c: reads the options into the state's settings, or holds them to a checkpoint's. */
bool job_read_settings(job *j, tt_error *err);

static inline bool job_refuse_change(const char *option, const char *before, tt_error *err)
{
    return TT_FAIL_USAGE(err, "--%s would change the physics of the resumed run, which had %s",
                         option, before);
}

/* stars.c: reads or makes them; for a resumed run, only to compare. */
bool job_open_stars(job *j, tt_error *err);

/* physics.c: reads its options with the other settings, and opens once the stars are there. */
extern const cli_option job_physics_options[];
bool job_read_physics(job *j, tt_error *err);
bool job_open_physics(job *j, tt_error *err);
bool job_note_physics(const job *j, tt_writer *writer, tt_error *err);
void job_close_physics(job *j);

/* ages.c: reads the stars' table with any ages, of which it gives a checksum; and, once the tracks
 * are open, gives the star set its columns of stellar evolution. */
bool job_read_stars(job *j, tt_stars *stars, uint64_t *checksum, tt_error *err);
bool job_replaces_column(const job *j, size_t column);
bool job_begin_lives(job *j, tt_error *err);

/* continuation.c: takes the start from the stars' header; and, once the tide has reached the start,
 * holds the two together. */
bool job_continue(job *j, tt_error *err);
bool job_check_continuity(const job *j, tt_error *err);

/* source.c: opens the stream or the galaxy, and then reads up to the state's time. */
bool job_open_tide(job *j, tt_error *err);
bool job_reach_tide(job *j, tt_error *err);
bool job_relaunch(void *context, double t, const double x[3], const double v[3], tt_error *err);

/* When the stream will probably end, for the time left; or infinity. */
double job_guess_end(const job *j);

/* limits.c: once the run has begun; and for each later sample of a stream. */
bool job_check_limits(job *j, tt_error *err);
bool job_check_stream_time(const job *j, double t, tt_error *err);

/* paths.c: refuses two uses of one file. */
bool job_check_paths(const job *j, tt_error *err);

/* Once they are noted, the files that the run reads are known under any name. */
void job_note_inputs(job *j);
bool job_reads(const job *j, const char *path);

/* old_files.c: once the tables are open. */
bool job_set_old_files_aside(job *j, tt_error *err);

/* output.c. Opening sets the run's hooks; closing takes a NULL err after a failure. */
bool job_open_outputs(job *j, tt_error *err);
bool job_save(job *j, const char *path, tt_error *err);
bool job_close_outputs(job *j, tt_error *err);

/* events.c: the form lacks its notes. */
table_file_form job_events_form(const job *j);
bool job_write_events(void *context, const tt_event *event, size_t count, bool beyond,
                      tt_error *err);

/* closing.c */
void job_report_timing(const job *j);
void job_report_doubts(const job *j);
void job_report_unbound(const job *j);
void job_report_sinking(const job *j);
void job_report_dissolution(const job *j);

/* signals.c: from now on a signal asks for a checkpoint, and ends any wait on `descriptor`. */
void job_catch_signals(int descriptor);
const char *job_signal(void); /* the name of the one caught, or NULL */

#endif

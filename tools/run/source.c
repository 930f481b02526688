/* Where the tide comes from: a stream of tensors, or a galaxy sampled along an orbit. */
#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../tide/omega.h"
#include "../tide/sign.h"
#include "job.h"
#include "orbit_text.h"
#include "table/number.h"
#include "table/reader.h"

static bool next_in_stream(void *context, tt_sample *sample, tt_error *err)
{
    job *j = context;
    if (!tt_sample_reader_next(&j->samples, sample, err) ||
        !job_check_stream_time(j, sample->t, err))
        return false;
    if (!j->has_negative_density && sign_is_suspect(sample->tensor)) {
        j->has_negative_density = true;
        progress_clear(&j->progress);
        sign_warn(j->args, j->samples.reader);
    }
    return true;
}

/* The samples must not depend on the run's end, so they ignore it unless the orbit cannot go on. */
static bool next_on_orbit(void *context, tt_sample *sample, tt_error *err)
{
    tt_sampler *sampler = context, endless = *sampler;
    endless.plan.end = DBL_MAX / 2;
    if (!tt_sampler_next(&endless, sample, err))
        return tt_sampler_next(sampler, sample, err);
    endless.plan.end = sampler->plan.end;
    *sampler = endless;
    return true;
}

/* A file that is opened gets the lowest free descriptor. */
static int next_descriptor(void)
{
    const int descriptor = dup(STDIN_FILENO);
    if (descriptor >= 0)
        close(descriptor);
    return descriptor;
}

static bool open_stream(job *j, tt_error *err)
{
    const char *path = cli_operand(j->args, 0);
    j->stream_descriptor = tt_is_standard_stream(path) ? STDIN_FILENO : next_descriptor();
    tt_reader *reader = cli_open_input(j->args, path, "tensors", err);
    if (!reader || !tt_sample_reader_init(&j->samples, reader, err)) {
        if (!path && err->status == TT_FAILED)
            tt_error_set(err, TT_FAILED, "%s (%s)", err->message,
                         j->resumed ? "--resume takes the stream again"
                                    : "give a stream of tensors, a galaxy, or --isolated");
        return false;
    }
    j->stream = (tt_stream){.next = next_in_stream,
                            .source = j,
                            .name = tt_reader_name(reader),
                            .has_orbit = j->samples.has_orbit};
    const tt_omega omega = {.method = (tt_omega_method)j->state.settings.omega};
    return omega_check_orbit(j->args, omega, &j->samples, err);
}

static bool ask_for_orbit(const job *j, tt_error *err)
{
    tt_error_set(err, TT_USAGE, "--resume takes the galaxy and the orbit again; they were: %s",
                 j->state.orbit_text);
    for (char *c = err->message; (c = strchr(c, '\n'));)
        *c = c[1] ? ' ' : '\0';
    return false;
}

static bool has_start(const job *j)
{
    return cli_given(j->args, "tstart") || j->state.settings.continues;
}

static bool open_galaxy(job *j, tt_error *err)
{
    tt_run_settings *settings = &j->state.settings;
    if (j->resumed && !cli_galaxy_orbit_option(j->args))
        return ask_for_orbit(j, err);
    const bool opened = settings->has_place
                            ? cli_galaxy_orbit_continue(j->args, &j->galaxy_orbit, settings->start,
                                                        settings->place[0], settings->place[1], err)
                            : cli_galaxy_orbit_open(j->args, &j->galaxy_orbit, err);
    char *text = opened ? orbit_text_describe(j->args, &j->galaxy_orbit, err) : NULL;
    const bool same =
        text && (!j->resumed || orbit_text_match(j->args, j->state.orbit_text, text, err));
    free(j->state.orbit_text);
    j->state.orbit_text = text;
    if (!same)
        return false;

    double first = 0, last = settings->end;
    tt_orbit_span(j->galaxy_orbit.orbit, &first, &last);
    if (!j->resumed && !has_start(j))
        settings->start = first;
    if (isinf(settings->end))
        settings->end = last;
    if (isinf(settings->end))
        return TT_FAIL_USAGE(err, "--tend is needed: an orbit has no end of its own");
    j->run.galaxy = j->galaxy_orbit.galaxy;
    j->stream = (tt_stream){
        .next = next_on_orbit, .source = &j->sampler, .name = "the orbit", .has_orbit = true};
    return tt_sampler_init(&j->sampler, j->galaxy_orbit.orbit,
                           &(tt_sampling){.start = settings->start, .end = settings->end}, err);
}

bool job_open_tide(job *j, tt_error *err)
{
    const tt_run_settings *settings = &j->state.settings;
    j->stream_descriptor = -1;
    if (settings->mode == TT_RUN_ISOLATED)
        return true;
    if (!(settings->mode == TT_RUN_GALAXY ? open_galaxy(j, err) : open_stream(j, err)))
        return false;
    j->stream.degree = settings->degree;
    j->run.stream = &j->stream;
    return true;
}

static bool reach_start(job *j, tt_error *err)
{
    tt_run_settings *settings = &j->state.settings;
    settings->start = has_start(j) ? settings->start : NAN;
    return tt_stream_begin(&j->stream, &settings->start,
                           settings->continues ? "the stars' time," : "--tstart", err);
}

bool job_relaunch(void *context, double t, const double x[3], const double v[3], tt_error *err)
{
    job *j = context;
    tt_orbit *orbit = tt_orbit_launch(j->galaxy_orbit.galaxy, t, x, v, err);
    if (!orbit)
        return false;
    tt_orbit_free(j->slowed_orbit);
    j->slowed_orbit = orbit;
    tt_sampler_restart(&j->sampler, orbit, t);
    tt_stream_rewind(&j->stream);
    return tt_stream_cover(&j->stream, t, t, err);
}

bool job_reach_tide(job *j, tt_error *err)
{
    const tt_run_settings *settings = &j->state.settings;
    if (j->run.stream && !j->resumed && !reach_start(j, err))
        return false;
    const double now = tt_run_time(settings, &j->state.progress);
    if (settings->end < now && !tt_same_time(settings->end, now, settings->start))
        return TT_FAIL_USAGE(err, "--tend (%.15g) is before %s (t = %.15g)", settings->end,
                             j->resumed ? "the checkpoint" : "the start", now);
    const tt_run_progress *reached = &j->state.progress;
    if (reached->is_slowed)
        return job_relaunch(j, now, reached->place[0], reached->place[1], err);
    /* An orbit that is integrated afresh may round otherwise on another machine. */
    const bool exact = settings->mode == TT_RUN_TENSORS || cli_given(j->args, "orbit");
    return !j->run.stream || !j->resumed ||
           tt_fingerprint_match(&j->state.stream, &j->stream, settings->start, now, exact, err) ||
           (cli_given(j->args, "orbit") && TT_FAIL_IN(err, "--orbit"));
}

static bool end_in_last_row(const job *j, double *end)
{
    char tail[2048];
    struct stat file;
    const tt_reader *reader = j->samples.reader;
    if (reader->decoder || reader->header.converted > 0 || tt_text_is_compressed(reader->text) ||
        j->samples.columns[0] != 0 || fstat(j->stream_descriptor, &file) != 0 ||
        !S_ISREG(file.st_mode))
        return false;
    const off_t room = sizeof tail - 1;
    ssize_t size = pread(j->stream_descriptor, tail, (size_t)room,
                         file.st_size > room ? file.st_size - room : 0);
    while (size > 0 && tail[size - 1] <= ' ')
        size--;
    tail[size > 0 ? size : 0] = '\0';
    const char *row = strrchr(tail, '\n');
    return row && tt_number_scan(row + strspn(row, "\n \t"), end);
}

double job_guess_end(const job *j)
{
    double end = j->state.settings.end;
    if (isfinite(end) || j->state.settings.mode != TT_RUN_TENSORS)
        return end;
    const tt_header *header = &j->samples.reader->header;
    return header->has_last_time ? header->last_time : end_in_last_row(j, &end) ? end : INFINITY;
}

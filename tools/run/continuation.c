/* A snapshot's time and place in the galaxy, from which --continue goes on. */
#include "base/vec3.h"
#include "job.h"

/* Of the distance and the speed. A snapshot's place is interpolated between the orbit's samples. */
static const double SAME_PLACE = 1e-3;

bool job_continue(job *j, tt_error *err)
{
    tt_run_settings *settings = &j->state.settings;
    const tt_reader *reader = j->star_reader;
    if (!cli_scan_note(reader, "time", &settings->start, 1))
        return TT_FAIL(err,
                       "%s: --continue needs a line '# time: T' in the header, as a snapshot has",
                       tt_reader_name(reader));
    settings->has_place =
        tt_reader_note(reader, "galactic-position") || tt_reader_note(reader, "galactic-velocity");
    if (settings->has_place &&
        !(cli_scan_note(reader, "galactic-position", settings->place[0], 3) &&
          cli_scan_note(reader, "galactic-velocity", settings->place[1], 3)))
        return TT_FAIL(err, "%s: galactic-position and galactic-velocity need three numbers each",
                       tt_reader_name(reader));
    for (int c = 0; c < 3; c++)
        settings->place[1][c] *= tt_units_speed(tt_reader_units(reader));
    return true;
}

static bool is_near(const double a[3], const double b[3])
{
    return sqrt(tt_distance2(a, b)) <= SAME_PLACE * tt_norm(b);
}

bool job_check_continuity(const job *j, tt_error *err)
{
    const tt_run_settings *settings = &j->state.settings;
    double time;
    if (j->star_reader && cli_scan_note(j->star_reader, "time", &time, 1) &&
        !tt_same_time(time, settings->start, 0))
        cli_warn(j->args,
                 "warning: %s has the time %.15g, but the run starts at %.15g: --continue would go "
                 "on from there",
                 tt_reader_name(j->star_reader), time, settings->start);
    if (!settings->has_place || !j->stream.has_orbit)
        return true;
    tt_sample sample;
    tt_stream_at(&j->stream, settings->start, &sample);
    if (is_near(sample.x, settings->place[0]) && is_near(sample.v, settings->place[1]))
        return true;
    if (settings->mode == TT_RUN_GALAXY)
        return TT_FAIL_USAGE(err,
                             "--continue: at t = %.15g this orbit is not where %s left off: leave "
                             "the orbit out, or give --tstart in place of --continue",
                             settings->start, tt_reader_name(j->star_reader));
    cli_warn(j->args, "warning: at t = %.15g the orbit of %s is not where %s left off",
             settings->start, j->stream.name, tt_reader_name(j->star_reader));
    return true;
}

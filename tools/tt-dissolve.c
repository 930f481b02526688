#include <math.h>
#include <stdlib.h>

#include "dissolve/doubts.h"
#include "dissolve/stars.h"
#include "table/writer.h"
#include "tide/omega.h"

static const cli_option options[] = {
    OMEGA_OPTION,
    {"tstart", 0, "T", "the first time (the stream's)"},
    {"tend", 0, "T", "the last time (the stream's)"},
    {"every", 0, "DT", "the time between rows (a row at each step of the model)"},
    {0}};

enum { USUAL_COLUMNS = 4, COLUMNS = 7 };
static const char *const columns[COLUMNS] = {"t", "mbound", "r50", "rt", "nbound", "mbh", "trh"};

static const double MOST_ROWS = 1e9;

typedef struct {
    cli *args;
    dissolve_stars stars;
    dissolve_doubts doubts;
    tt_sample_reader samples;
    tt_stream stream;
    tt_model model;
    double start, end, every; /* NaN, infinite and 0 if not given */
    tt_writer *out;
} job;

static bool next_sample(void *context, tt_sample *sample, tt_error *err)
{
    job *j = context;
    if (!tt_sample_reader_next(&j->samples, sample, err))
        return false;
    doubt_sample(&j->doubts, &j->samples, sample);
    return true;
}

static bool open_stream(job *j, tt_error *err)
{
    tt_reader *reader = cli_open_input(j->args, cli_operand(j->args, 0), "tensors", err);
    tt_omega *omega = &j->model.omega;
    if (!reader || !tt_sample_reader_init(&j->samples, reader, err) ||
        !omega_check_orbit(j->args, *omega, &j->samples, err))
        return false;
    if (omega->method == TT_OMEGA_ORBIT && !j->samples.has_orbit)
        omega->method = TT_OMEGA_EIGEN;
    j->stream = (tt_stream){next_sample, j, tt_reader_name(reader), j->samples.has_orbit,
                            .degree = TT_QUADRATIC};
    j->model.gravity = tt_units_gravity(tt_reader_units(reader));
    return tt_stream_begin(&j->stream, &j->start, "--tstart", err) &&
           (j->end >= j->start ||
            TT_FAIL_USAGE(err, "--tend (%.15g) is before the start (t = %.15g)", j->end, j->start));
}

static bool open_output(job *j, tt_error *err)
{
    const bool is_astro = cli_units(j->args)->units == TT_UNITS_ASTRO;
    j->out = cli_open_output(j->args, "run", j->samples.reader, columns,
                             cli_given(j->args, "columns") ? COLUMNS : USUAL_COLUMNS, err);
    return j->out &&
           (!j->stars.evolves || cli_stellar_write_notes(j->out, &j->stars.choice, err)) &&
           (!is_astro || (tt_writer_declare(j->out, "mbh", "solMass", err) &&
                          tt_writer_declare(j->out, "trh", "Myr", err)));
}

static bool write_row(job *j, tt_error *err)
{
    const tt_model *model = &j->model;
    const tt_model_cluster c = model->t == model->cluster.t ? model->cluster : tt_model_now(model);
    const double le1 = tt_stream_le1(&j->stream, model->omega, c.t);
    const double row[COLUMNS] = {c.t,
                                 c.mass,
                                 c.radius,
                                 tt_tidal_radius(model->gravity * c.mass, le1),
                                 c.count,
                                 c.black_hole_mass,
                                 c.relaxation_time};
    return tt_writer_row(j->out, row, err);
}

static bool has_ended(const job *j)
{
    return j->model.t >= j->end || tt_model_is_gone(&j->model) || tt_model_is_at_end(&j->model);
}

static bool evolve(job *j, tt_error *err)
{
    tt_model *model = &j->model;
    tt_model_start(model, j->start, j->stars.half_mass_radius);
    j->doubts.stars_are_frozen = !j->stars.evolves && cli_units(j->args)->units == TT_UNITS_ASTRO;
    doubt_start(&j->doubts, model);
    for (uint64_t rows = 1; write_row(j, err); rows++) {
        if (has_ended(j))
            return true;
        double due = j->every > 0 ? j->start + (double)rows * j->every : INFINITY;
        due = due < j->end && !tt_same_time(due, j->end, j->start) ? due : j->end;
        if (due <= model->t ||
            (j->every > 0 && model->cluster.dynamical_time > MOST_ROWS * j->every))
            return TT_FAIL_USAGE(err, "--every %g is too short", j->every);
        do {
            if (!tt_model_advance(model, due, err))
                return false;
            doubt_state(&j->doubts, model);
        } while (j->every > 0 && model->t < due && !has_ended(j));
    }
    return false;
}

static bool finish(job *j, tt_error *err)
{
    const tt_model *model = &j->model;
    doubt_stream(&j->doubts);
    if (tt_model_is_gone(model))
        cli_warn(j->args, "the cluster has dissolved at t = %.6g, after %.6g %s", model->t,
                 model->t - j->start,
                 cli_units(j->args)->units == TT_UNITS_ASTRO ? "Myr" : "time units");
    else if (isfinite(j->end) && model->t < j->end && !tt_same_time(model->t, j->end, j->start))
        return TT_FAIL(err, "%s: the stream ends early, at t = %.15g, before --tend %.15g",
                       j->stream.name, model->t, j->end);
    return true;
}

static bool run(cli *args, tt_error *err)
{
    job j = {.args = args, .doubts.args = args, .start = NAN, .end = INFINITY};
    j.model = (tt_model){.constants = &tt_calibrated, .stream = &j.stream};
    bool ok = dissolve_stars_read(args, &j.stars, err) && omega_read(args, &j.model.omega, err) &&
              cli_quantity(args, "tstart", TT_TIME, &j.start, err) &&
              cli_quantity(args, "tend", TT_TIME, &j.end, err) &&
              cli_positive(args, "every", TT_TIME, &j.every, err);
    j.model.spectrum = j.stars.spectrum;
    ok = ok && open_stream(&j, err) && open_output(&j, err) && evolve(&j, err) && finish(&j, err);
    tt_stream_free(&j.stream);
    free(j.stars.spectrum);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {dissolve_star_options, cli_stellar_options, options,
                                               cli_input_options,     cli_output_options,  NULL};
    static const cli_command command = {
        "tt-dissolve",
        "(--mass M --radius R | -n N | --stars FILE) [OPTIONS] [TENSORS]",
        "Estimate a cluster's mass and radius in a tide, by a semi-analytic model.",
        tables,
        1,
        run};
    return cli_main(&command, argc, argv);
}

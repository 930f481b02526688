#include "base/vec3.h"
#include "cli/sky_options.h"
#include "table/reader.h"
#include "table/writer.h"

static const cli_option options[] = {
    {"reverse", 0, NULL, "from ra dec dist pmra pmdec vlos to x y z vx vy vz"},
    CLI_SUN_OPTIONS,
    {0}};

/* Of all that can be written, in the order in which it is. */
enum {
    X,
    V = X + 3,
    RA = V + 3,
    DEC,
    DIST,
    PMRA,
    PMDEC,
    VLOS,
    L,
    B,
    GX,
    GV = GX + 3,
    ALL = GV + 3
};
static const char *const names[ALL] = {"x",   "y",    "z",    "vx",    "vy",   "vz", "ra",
                                       "dec", "dist", "pmra", "pmdec", "vlos", "l",  "b",
                                       "gx",  "gy",   "gz",   "gvx",   "gvy",  "gvz"};
static const char *const units[ALL] = {[RA] = "deg", "deg",  "kpc",  "mas/yr", "mas/yr",
                                       "km/s",       "deg",  "deg",  "pc",     "pc",
                                       "pc",         "km/s", "km/s", "km/s"};

/* In pc. A star this near the Galactic centre is more likely near that of its cluster. */
static const double CLUSTER_SIZE = 300;

typedef struct {
    cli *args;
    tt_reader *reader;
    bool is_reversed, has_motion, is_snapshot;
    bool has_doubted; /* the distances or the origin, which is done once */
    cli_sky_table sky;
    size_t state_columns[RA];
    double origin[RA]; /* of a snapshot's x y z vx vy vz, in pc and km/s */
    tt_sun sun;
} job;

static bool is_written(const job *j, size_t k)
{
    const bool is_motion = (k >= V && k < RA) || (k >= PMRA && k <= VLOS) || k >= GV;
    return (j->has_motion || !is_motion) && (k >= GX ? j->is_snapshot : (k < RA) == j->is_reversed);
}

static bool open_states(cli *args, job *j, tt_error *err)
{
    if (!(j->reader = cli_open_input(args, cli_operand(args, 0), NULL, err)))
        return err->status == TT_USAGE &&
               TT_FAIL_USAGE(err, "%s; or, to go from ra and dec, give --reverse", err->message);
    for (size_t k = V, column; k < RA; k++)
        j->has_motion |= tt_reader_find(j->reader, names[k], &column);
    return tt_reader_require(j->reader, names, j->has_motion ? RA : V, j->state_columns, err);
}

static bool open_sky(cli *args, job *j, tt_error *err)
{
    j->reader = cli_sky_table_open(args, cli_operand(args, 0), &j->sky, err);
    j->has_motion = j->sky.count == CLI_SKY_COLUMNS;
    return j->reader != NULL;
}

/* Whatever tt-run writes is about the cluster's centre, and has the note position-removed. */
static bool find_origin(job *j, tt_error *err)
{
    const tt_reader *reader = j->reader;
    j->is_snapshot =
        tt_reader_note(reader, "galactic-position") || tt_reader_note(reader, "galactic-velocity");
    if (j->is_snapshot)
        return (cli_scan_note(reader, "galactic-position", &j->origin[X], 3) &&
                cli_scan_note(reader, "galactic-velocity", &j->origin[V], 3)) ||
               TT_FAIL(err, "%s: galactic-position and galactic-velocity need three numbers each",
                       tt_reader_name(reader));
    return !tt_reader_note(reader, "position-removed") ||
           TT_FAIL(err,
                   "%s: these stars are about their cluster's centre, and no galactic-position "
                   "says where that is: take a snapshot of a run whose tide has an orbit",
                   tt_reader_name(reader));
}

static void doubt_origin(job *j, const double x[3])
{
    size_t column;
    if (j->has_doubted || j->is_snapshot || tt_reader_find(j->reader, "t", &column))
        return;
    j->has_doubted = true;
    if (tt_norm(x) < CLUSTER_SIZE)
        cli_warn(
            j->args,
            "warning: %s: x y z are taken as Galactocentric, which puts the first star %.3g pc "
            "from the Galactic centre; to place a cluster, take a snapshot of tt-run with its "
            "header, which CSV loses",
            tt_reader_name(j->reader), tt_norm(x));
}

/* An orbit that was given by --sky is as observed at t = 0, and by the Sun of its note. */
static bool choose_sun(job *j, tt_error *err)
{
    const tt_reader *reader = j->reader;
    double t = 0;
    if (!cli_sun_read_note(reader, &j->sun, err))
        return false;
    const tt_sun noted = j->sun;
    if (!cli_sun_choose(j->args, &j->sun, err))
        return false;
    if (!tt_reader_note(reader, "sun") || !j->is_snapshot || j->is_reversed)
        return true;
    if (fabs(noted.distance - j->sun.distance) + fabs(noted.height - j->sun.height) +
            sqrt(tt_distance2(noted.velocity, j->sun.velocity)) >
        1e-9)
        cli_warn(j->args, "warning: %s was made for another Sun, so its cluster moves on the sky",
                 tt_reader_name(reader));
    if (tt_reader_note(reader, "time") && cli_scan_note(reader, "time", &t, 1) && t != 0)
        cli_warn(j->args, "warning: %s is of t = %g, but is seen from where the Sun is at t = 0",
                 tt_reader_name(reader), t);
    return true;
}

static bool observe(job *j, double value[ALL], tt_error *err)
{
    if (!tt_reader_numbers(j->reader, j->state_columns, j->has_motion ? RA : V, value, err))
        return false;
    doubt_origin(j, value);
    double v[3] = {0};
    for (size_t k = 0; k < RA; k++)
        value[GX + k] = value[k] + j->origin[k];
    tt_add_scaled(v, tt_units_speed(TT_UNITS_ASTRO), &value[GV]);
    const tt_sky sky = tt_sky_from_galactocentric(&value[GX], v, &j->sun);
    const double seen[] = {sky.ra, sky.dec, sky.distance, sky.pm_ra, sky.pm_dec, sky.v_los};
    memcpy(&value[RA], seen, sizeof seen);
    tt_sky_to_galactic(&sky, &value[L], &value[B]);
    return sky.distance > 0 ||
           TT_FAIL(err, "%s:%zu: this is the place of the Sun, which is nowhere on the sky",
                   tt_reader_name(j->reader), tt_reader_line(j->reader));
}

static bool locate(job *j, double value[ALL], tt_error *err)
{
    tt_sky sky;
    if (!cli_sky_table_read(&j->sky, &sky, err))
        return false;
    j->has_doubted = j->has_doubted || cli_doubt_distance(j->args, &sky);
    tt_sky_to_galactocentric(&sky, &j->sun, &value[GX], &value[GV]);
    for (size_t k = 0; k < RA; k++) {
        value[GX + k] /= k < V ? 1 : tt_units_speed(TT_UNITS_ASTRO);
        value[k] = value[GX + k] - j->origin[k];
    }
    return true;
}

static tt_writer *open_output(cli *args, const job *j, tt_error *err)
{
    const char *columns[ALL];
    size_t count = 0;
    for (size_t k = 0; k < ALL; k++)
        if (is_written(j, k))
            columns[count++] = names[k];
    cli_warn_of_replaced(args, j->reader, "sun", columns, count);
    tt_writer *out = cli_open_filter(args, j->reader, columns, count, err);
    bool ok = out && cli_sun_write_note(out, &j->sun, err);
    for (size_t k = RA; ok && k < ALL; k++)
        ok = !is_written(j, k) || tt_writer_declare(out, names[k], units[k], err);
    for (size_t k = 0; ok && j->is_reversed && k < j->sky.count; k++)
        ok =
            *j->sky.column[k].declared || tt_writer_declare(out, names[RA + k], units[RA + k], err);
    return ok ? out : NULL;
}

static bool write_row(job *j, tt_writer *out, tt_error *err)
{
    double value[ALL] = {0};
    if (!(j->is_reversed ? locate(j, value, err) : observe(j, value, err)))
        return false;
    for (size_t k = 0, count = 0; k < ALL; k++) {
        if (!is_written(j, k))
            continue;
        if (!isfinite(value[k]))
            return TT_FAIL(err, "%s:%zu: %s overflows", tt_reader_name(j->reader),
                           tt_reader_line(j->reader), names[k]);
        value[count++] = value[k];
    }
    return tt_writer_row(out, value, err);
}

static bool run(cli *args, tt_error *err)
{
    job j = {args, .is_reversed = cli_given(args, "reverse"), .sun = tt_sun_default()};
    tt_sun trial = j.sun;
    /* The options are tried first, so that a slip in one is told without waiting for input. */
    if (!cli_require_units(args, TT_UNITS_ASTRO, "the sky", err) ||
        !cli_sun_choose(args, &trial, err) ||
        !(j.is_reversed ? open_sky(args, &j, err) : open_states(args, &j, err)) ||
        !find_origin(&j, err) || !choose_sun(&j, err))
        return false;
    tt_writer *out = open_output(args, &j, err);
    bool ok = out != NULL;
    while (ok && tt_reader_next(j.reader, err))
        ok = write_row(&j, out, err);
    return ok && err->status == TT_OK;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {options, cli_input_options, cli_output_options,
                                               NULL};
    static const cli_command command = {
        "tt-sky",
        "[OPTIONS] [TABLE]",
        "Append places and motions on the sky, or go back from those.",
        tables,
        1,
        run};
    return cli_main(&command, argc, argv);
}

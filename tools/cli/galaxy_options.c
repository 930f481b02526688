#include "galaxy_options.h"

#include <stdlib.h>
#include <string.h>

#include "galaxy/galaxy.h"
#include "galaxy/rotation.h"

const cli_option cli_galaxy_options[] = {
    {"galaxy", 'g', "NAME|FILE", "a shipped model, or a YAML file"},
    {"potential", 'p', "'KIND key=value'...",
     "a component of the galaxy, added to any -g; repeat to sum"},
    {0},
};

const cli_option cli_orbit_options[] = {
    {"circular", 0, "R", "a prograde circular orbit, from (R,0,0)"},
    {"peri", 0, "R", "the pericentre of a prograde orbit"},
    {"apo", 0, "R", "its apocentre, where it is at t = 0"},
    {"pos", 0, "X,Y,Z", "the position at t = 0"},
    {"vel", 0, "VX,VY,VZ", "the velocity at t = 0"},
    {"sky", 0, "RA,DEC,DIST,PMRA,PMDEC,VLOS", "as observed, in deg, kpc, mas/yr and km/s"},
    {"catalogue", 0, "FILE", "or take those six from a table of clusters"},
    {"name", 0, "NAME", "the cluster in that table"},
    CLI_SUN_OPTIONS,
    {"orbit", 0, "FILE", "follow a table t x y z [vx vy vz]"},
    {0},
};

static const char *first_given(const cli *args, const cli_option *options)
{
    while (options->name && !cli_given(args, options->name))
        options++;
    return options->name;
}

const char *cli_galaxy_orbit_option(const cli *args)
{
    const char *name = first_given(args, cli_galaxy_options);
    return name ? name : first_given(args, cli_orbit_options);
}

const char *cli_orbit_table(const cli *args)
{
    return cli_text(args, cli_given(args, "orbit") ? "orbit" : "catalogue");
}

static tt_galaxy *build_galaxy(const cli *args, tt_error *err)
{
    const char *name = cli_text(args, "galaxy");
    const size_t count = cli_count(args, "potential");
    const char **texts = tt_allocate(count + 1, sizeof *texts, err);
    if (!texts)
        return NULL;
    for (size_t k = 0; k < count; k++)
        texts[k] = cli_nth_text(args, "potential", k);
    tt_galaxy *galaxy =
        name ? cli_read_galaxy(name, texts, count, err) : tt_galaxy_parse(texts, count, err);
    free(texts);
    return galaxy;
}

static bool open_galaxy(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    const char *name = cli_text(args, "galaxy"), *table = cli_orbit_table(args);
    if (!name && !cli_given(args, "potential"))
        return TT_FAIL_USAGE(
            err,
            "no galaxy: give -g NAME, -g FILE or -p 'KIND key=value ...' (see tt-sample --list)");
    if (name && table && strcmp(name, "-") == 0 && strcmp(table, "-") == 0)
        return TT_FAIL_USAGE(err, "standard input cannot hold both the galaxy and the orbit");
    galaxy_orbit->galaxy = build_galaxy(args, err);
    if (!galaxy_orbit->galaxy)
        return false;
    char witness[sizeof galaxy_orbit->galaxy->units.witness];
    snprintf(witness, sizeof witness, "the galaxy (%.100s)", galaxy_orbit->galaxy->units.witness);
    return cli_require_units(args, tt_galaxy_units(galaxy_orbit->galaxy), witness, err);
}

static bool open_circle(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    double radius = 0;
    if (cli_positive(args, "circular", TT_LENGTH, &radius, err))
        galaxy_orbit->orbit = tt_orbit_between(galaxy_orbit->galaxy, radius, radius, err);
    return galaxy_orbit->orbit != NULL;
}

static bool open_rosette(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    double peri = 0, apo = 0;
    if (!cli_positive(args, "peri", TT_LENGTH, &peri, err) ||
        !cli_positive(args, "apo", TT_LENGTH, &apo, err))
        return false;
    if (apo < peri)
        return TT_FAIL_USAGE(err, "the apocentre (--apo %s) is below the pericentre (--peri %s)",
                             cli_text(args, "apo"), cli_text(args, "peri"));
    galaxy_orbit->orbit = tt_orbit_between(galaxy_orbit->galaxy, peri, apo, err);
    return galaxy_orbit->orbit != NULL;
}

static bool open_state(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    double x[3], v[3];
    if (cli_vector(args, "pos", TT_LENGTH, x, err) && cli_vector(args, "vel", TT_SPEED, v, err))
        galaxy_orbit->orbit = tt_orbit_launch(galaxy_orbit->galaxy, 0, x, v, err);
    return galaxy_orbit->orbit != NULL;
}

static bool read_sky(cli *args, tt_sky *sky, tt_error *err)
{
    const char *text = cli_text(args, "sky");
    if (!text)
        return cli_look_up(args, cli_text(args, "catalogue"), cli_text(args, "name"), sky, err);
    return tt_sky_parse(text, sky, err) || TT_FAIL_USAGE(err, "--sky: %s", err->message);
}

static bool open_sky(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    galaxy_orbit->observed = true;
    galaxy_orbit->is_catalogued = cli_given(args, "catalogue");
    galaxy_orbit->sun = tt_sun_default();
    if (tt_galaxy_units(galaxy_orbit->galaxy) != TT_UNITS_ASTRO)
        return TT_FAIL_USAGE(err,
                             "--%s needs a galaxy in astro units, as in -g mw2014 or mass=1e11Msun",
                             galaxy_orbit->is_catalogued ? "catalogue" : "sky");
    if (!read_sky(args, &galaxy_orbit->sky, err) || !cli_sun_choose(args, &galaxy_orbit->sun, err))
        return false;
    cli_doubt_distance(args, &galaxy_orbit->sky);
    double x[3], v[3];
    tt_sky_to_galactocentric(&galaxy_orbit->sky, &galaxy_orbit->sun, x, v);
    galaxy_orbit->orbit = tt_orbit_launch(galaxy_orbit->galaxy, 0, x, v, err);
    return galaxy_orbit->orbit != NULL;
}

static bool open_table(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    tt_reader *reader = cli_open_input(args, cli_text(args, "orbit"), "orbit", err);
    if (reader)
        galaxy_orbit->orbit = tt_orbit_read(galaxy_orbit->galaxy, reader, err);
    return galaxy_orbit->orbit != NULL;
}

typedef struct {
    const char *option, *partner;
    bool (*open)(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err);
} orbit_form;

static const orbit_form forms[] = {
    {"circular", NULL, open_circle},
    {"peri", "apo", open_rosette},
    {"pos", "vel", open_state},
    {"sky", NULL, open_sky},
    {"catalogue", "name", open_sky},
    {"orbit", NULL, open_table},
    {0},
};

static bool choose_form(const cli *args, const orbit_form **chosen, tt_error *err)
{
    for (const orbit_form *form = forms; form->option; form++) {
        bool given = cli_given(args, form->option);
        if (form->partner && given != cli_given(args, form->partner))
            return TT_FAIL_USAGE(err, "--%s needs --%s too", given ? form->option : form->partner,
                                 given ? form->partner : form->option);
        if (given && *chosen)
            return TT_FAIL_USAGE(err, "give one orbit, not both --%s and --%s", (*chosen)->option,
                                 form->option);
        if (given)
            *chosen = form;
    }
    if (!*chosen)
        return TT_FAIL_USAGE(err, "no orbit: give --circular, --peri and --apo, --pos and --vel, "
                                  "--sky, --catalogue and --name, or --orbit");
    static const char reason[] = "without --sky or --catalogue";
    return (*chosen)->open == open_sky || (cli_refuse(args, "sun-distance", reason, err) &&
                                           cli_refuse(args, "sun-height", reason, err) &&
                                           cli_refuse(args, "sun-velocity", reason, err));
}

static void warn_of_counter_rotation(const cli *args, const cli_galaxy_orbit *galaxy_orbit)
{
    const tt_counter_rotation found = tt_orbit_counter_rotation(galaxy_orbit->orbit);
    /* --sky is in the frame where the Milky Way turns clockwise, so that orbit is as observed. */
    if (!found.witness || (galaxy_orbit->observed && found.clockwise))
        return;
    const char *remedy =
        galaxy_orbit->observed ? "--sky is in astropy's frame, where the Milky Way turns "
                                 "clockwise: give it 'rotation: clockwise' and negative pattern "
                                 "speeds"
        : cli_given(args, "circular") || cli_given(args, "peri")
            ? "--circular and --peri follow the galaxy file's 'rotation', counterclockwise by "
              "default: change that, or the sign of pattern-speed"
        : found.clockwise ? "if it is from galpy, whose frame is left-handed, negate x and vx"
                          : "if it is in astropy's frame, negate x and vx";
    cli_warn(args,
             "warning: the orbit is retrograde, against the galaxy's %s rotation (seen from +z), "
             "which matters because of '%s'; %s",
             found.clockwise ? "clockwise" : "counterclockwise", found.witness, remedy);
}

bool cli_galaxy_orbit_open(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    *galaxy_orbit = (cli_galaxy_orbit){0};
    const orbit_form *form = NULL;
    if (!open_galaxy(args, galaxy_orbit, err) || !choose_form(args, &form, err) ||
        !form->open(args, galaxy_orbit, err))
        return false;
    warn_of_counter_rotation(args, galaxy_orbit);
    return true;
}

bool cli_galaxy_orbit_continue(cli *args, cli_galaxy_orbit *galaxy_orbit, double t,
                               const double x[3], const double v[3], tt_error *err)
{
    if (first_given(args, cli_orbit_options))
        return cli_galaxy_orbit_open(args, galaxy_orbit, err);
    *galaxy_orbit = (cli_galaxy_orbit){0};
    return open_galaxy(args, galaxy_orbit, err) &&
           (galaxy_orbit->orbit = tt_orbit_launch(galaxy_orbit->galaxy, t, x, v, err));
}

void cli_galaxy_orbit_close(cli_galaxy_orbit *galaxy_orbit)
{
    tt_orbit_free(galaxy_orbit->orbit);
    tt_galaxy_free(galaxy_orbit->galaxy);
    *galaxy_orbit = (cli_galaxy_orbit){0};
}

void cli_sky_text(const tt_sky *sky, char text[CLI_SKY_TEXT_SIZE])
{
    const double values[] = {sky->ra, sky->dec, sky->distance, sky->pm_ra, sky->pm_dec, sky->v_los};
    for (size_t k = 0; k < sizeof values / sizeof *values; k++) {
        text = stpcpy(text, k ? "," : "");
        text += tt_number_format(values[k], text);
    }
}

bool cli_galaxy_orbit_describe(const cli_galaxy_orbit *galaxy_orbit, tt_writer *writer,
                               tt_error *err)
{
    /* More would bury the header, and the file says it all. */
    enum { MOST_NOTED = 100 };
    const tt_galaxy *galaxy = galaxy_orbit->galaxy;
    for (size_t k = 0; galaxy->file && galaxy->count <= MOST_NOTED && k < galaxy->count; k++)
        if (!tt_writer_note(writer, "component", galaxy->components[k].text, err))
            return false;
    char sky[CLI_SKY_TEXT_SIZE];
    cli_sky_text(&galaxy_orbit->sky, sky);
    return (!galaxy_orbit->is_catalogued || tt_writer_note(writer, "sky", sky, err)) &&
           (!galaxy_orbit->observed || cli_sun_write_note(writer, &galaxy_orbit->sun, err));
}

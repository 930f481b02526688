#include "stars.h"

#include <math.h>

#include "../cli/analysis_options.h"
#include "cluster/cluster.h"
#include "dissolution/model.h"
#include "stellar/kick.h"
#include "table/measured.h"
#include "table/stars.h"
#include "table/text.h"

const cli_option dissolve_star_options[] = {
    {"stars", 0, "FILE", "take the masses and the half-mass radius of these stars"},
    {"number", 'n', "N", "or a Plummer sphere of N equal masses"},
    {"mass", 'm', "M", "its mass; without -n, the stars follow Kroupa's IMF"},
    {"radius", 'r', "R", "its virial radius"},
    {"half-mass-radius", 0, "R", "or its half-mass radius"},
    {"imf-min", 0, "M", "the IMF's least mass (0.08Msun)"},
    {"imf-max", 0, "M", "and its greatest (100Msun)"},
    {"stellar-evolution", 0, NULL, "let the stars age and explode"},
    {"kick", 0, "V", "the dispersion of natal kicks (265km/s)"},
    {0}};

enum { SCALE_OPTIONS = 7 }; /* the first so many of those, of which --stars stands for the rest */

static const double FEWEST_STARS = 2, MOST_STARS = 1e12;
static const double LIGHTEST_STAR = 1e-3, HEAVIEST_STAR = 1e4;

static bool read_scale(cli *args, double *mass, double *half_mass_radius, tt_error *err)
{
    const bool by_half_mass = cli_given(args, "half-mass-radius");
    const char *name = by_half_mass ? "half-mass-radius" : "radius";
    double radius = 1;
    if (by_half_mass && cli_given(args, "radius"))
        return TT_FAIL_USAGE(err, "give --radius or --half-mass-radius, not both");
    if (cli_given(args, "mass") != cli_given(args, name))
        return TT_FAIL_USAGE(err, "give both --mass and --%s, as in --mass 1e5Msun --%s 3pc", name,
                             name);
    if (!cli_given(args, "mass") && !cli_given(args, "number"))
        return TT_FAIL_USAGE(err, "no cluster: give --mass and --radius, -n, or --stars");
    const bool ok =
        cli_positive(args, "mass", TT_MASS, mass, err) &&
        cli_positive(args, name, TT_LENGTH, &radius, err) &&
        (cli_given(args, "mass") ||
         cli_require_units(args, TT_UNITS_NBODY, "-n without --mass and --radius", err));
    *half_mass_radius = by_half_mass ? radius : TT_PLUMMER_HALF_MASS_RADIUS * radius;
    return ok && (isnormal(radius * radius * radius / *mass) ||
                  TT_FAIL_USAGE(err, "--mass over --%s cubed is out of range", name));
}

static bool read_masses(cli *args, tt_spectrum_request *request, tt_error *err)
{
    double *limits = request->limits;
    int64_t count = 0;
    if (!cli_integer(args, "number", (int64_t)FEWEST_STARS, (int64_t)MOST_STARS, &count, err))
        return false;
    request->count = (double)count;
    if (count) {
        limits[0] = limits[1] = request->mass / request->count;
        return cli_refuse(args, "imf-min", "with -n", err) &&
               cli_refuse(args, "imf-max", "with -n", err);
    }
    if (cli_units(args)->units != TT_UNITS_ASTRO)
        return TT_FAIL_USAGE(err, "Kroupa's IMF needs --mass in Msun; in nbody units, give -n");
    if (!cli_physical(args, "imf-min", TT_MASS, &limits[0], err) ||
        !cli_physical(args, "imf-max", TT_MASS, &limits[1], err))
        return false;
    if (!(LIGHTEST_STAR <= limits[0] && limits[0] * 1.001 < limits[1] &&
          limits[1] <= HEAVIEST_STAR))
        return TT_FAIL_USAGE(err, "--imf-min must be below --imf-max, and both from %g to %g Msun",
                             LIGHTEST_STAR, HEAVIEST_STAR);
    return (request->mass >= FEWEST_STARS * limits[0] && request->mass <= MOST_STARS) ||
           TT_FAIL_USAGE(err, "--mass must be from %g to %g Msun", FEWEST_STARS * limits[0],
                         MOST_STARS);
}

/* Only the members count. */
static bool read_table(cli *args, tt_stars *table, tt_spectrum_request *request, tt_error *err)
{
    const char *path = cli_text(args, "stars");
    for (const cli_option *option = dissolve_star_options + 1;
         option < dissolve_star_options + SCALE_OPTIONS; option++)
        if (!cli_refuse(args, option->name, "with --stars", err))
            return false;
    if (tt_is_standard_stream(path) && tt_is_standard_stream(cli_operand(args, 0)))
        return TT_FAIL_USAGE(err, "standard input cannot hold both the stars and the tensors");
    tt_reader *reader = cli_open_input(args, path, "stars", err);
    if (!reader)
        return false;
    if (cli_given(args, "stellar-evolution") && tt_measured_is_there(reader, "age", "Myr"))
        return TT_FAIL(err, "%s: these stars have ages, but the model starts from their birth",
                       tt_reader_name(reader));
    tt_analysis analysis = {0};
    const bool ok =
        tt_stars_read(table, reader, err) &&
        cli_analyse(args, reader, table, (tt_analysis_options){0}, &analysis, err) &&
        ((analysis.found.members.count >= 2 && analysis.found.members.gas_mass == 0 &&
          tt_stars_mass(table) > 0) ||
         TT_FAIL(err, "%s: the model needs a bound cluster with no gas", tt_reader_name(reader)));
    for (size_t i = 0; ok && i < table->count; i++)
        table->star[i].m *= tt_diagnostics_body(&analysis.found, i)->is_bound;
    request->half_mass_radius = analysis.found.lagrange[1] * analysis.length_unit;
    tt_spectrum_request_stars(request, table);
    tt_analysis_free(&analysis);
    return ok;
}

static tt_stellar *open_tracks(cli *args, dissolve_stars *stars, tt_spectrum_request *request,
                               tt_error *err)
{
    const double km_s = tt_units_speed(TT_UNITS_ASTRO);
    double kick = TT_DEFAULT_KICK * km_s, range[2];
    if (!cli_require_units(args, TT_UNITS_ASTRO, "--stellar-evolution", err) ||
        !cli_stellar_choose(args, &stars->choice, err) ||
        !cli_quantity(args, "kick", TT_SPEED, &kick, err) ||
        !(kick >= 0 || TT_FAIL_USAGE(err, "--kick must not be negative")))
        return NULL;
    tt_stellar *stellar = cli_stellar_open(&stars->choice, err);
    if (!stellar)
        return NULL;
    request->kick = kick / km_s;
    tt_stellar_mass_range(stellar, range);
    if (request->limits[0] >= range[0] && request->limits[1] <= range[1])
        return stellar;
    tt_stellar_free(stellar);
    tt_error_set(err, TT_USAGE, "the tracks run from %g to %g Msun, but there are stars of %g",
                 range[0], range[1], request->limits[request->limits[0] >= range[0]]);
    return NULL;
}

static bool refuse_stellar_options(const cli *args, tt_error *err)
{
    static const char reason[] = "without --stellar-evolution";
    for (const cli_option *option = cli_stellar_options; option->name; option++)
        if (!cli_refuse(args, option->name, reason, err))
            return false;
    return cli_refuse(args, "kick", reason, err);
}

bool dissolve_stars_read(cli *args, dissolve_stars *stars, tt_error *err)
{
    *stars = (dissolve_stars){.evolves = cli_given(args, "stellar-evolution"),
                              .choice = CLI_STELLAR_DEFAULTS};
    tt_spectrum_request request = {.mass = 1, .limits = {TT_IMF_LEAST, TT_IMF_MOST}};
    tt_stellar *stellar = NULL;
    tt_stars table = {0};
    const bool ok = (cli_given(args, "stars")
                         ? read_table(args, &table, &request, err)
                         : read_scale(args, &request.mass, &request.half_mass_radius, err) &&
                               read_masses(args, &request, err)) &&
                    (stars->evolves ? (stellar = open_tracks(args, stars, &request, err)) != NULL
                                    : refuse_stellar_options(args, err)) &&
                    TT_ALLOCATE(stars->spectrum, 1, err);
    request.stellar = stellar;
    stars->half_mass_radius = request.half_mass_radius;
    if (ok)
        tt_mass_spectrum_make(stars->spectrum, &request);
    tt_stars_free(&table);
    tt_stellar_free(stellar);
    return ok;
}

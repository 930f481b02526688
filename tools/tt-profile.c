#include <math.h>
#include <stdlib.h>

#include "analysis/profile.h"
#include "cli/analysis_options.h"
#include "table/stars.h"
#include "table/writer.h"

static const cli_option options[] = {
    {"projected", 0, "x|y|z", "as seen along this axis"},
    {"bins", 0, "N", "how many bins (20, or fewer for a few stars)"},
    {"lagrange", 0, "F,...", "in place of a profile, the radii that hold these shares of the mass"},
    {"mass-function", 0, NULL, "in place of a profile, the number of stars by mass"},
    {"all", 0, NULL, "take the stars that are not bound too"},
    {0}};

enum { USUAL_BINS = 20, MOST_BINS = 1000000, MOST_COLUMNS = 100 };

typedef struct {
    cli *args;
    tt_analysis_options chosen;
    int axis;
    int64_t bins; /* 0 to suit the stars */

    size_t column_count;
    const char *column[MOST_COLUMNS], *unit[MOST_COLUMNS];
    double fraction[MOST_COLUMNS]; /* of a Lagrange radius's column */
    char name[MOST_COLUMNS][TT_NUMBER_SIZE];
    tt_writer *out;

    /* Of the table in hand. */
    tt_reader *reader;
    double t;
    tt_stars stars;
    tt_analysis analysis;
    tt_shells shells;
} job;

static void add_column(job *j, const char *name, const char *unit)
{
    j->unit[j->column_count] = unit;
    j->column[j->column_count++] = name;
}

static bool add_lagrange_columns(job *j, const char *text, tt_error *err)
{
    add_column(j, "t", NULL);
    for (const char *rest = text;; rest++) {
        const size_t at = j->column_count;
        if (at == MOST_COLUMNS)
            return TT_FAIL_USAGE(err, "--lagrange takes at most %d shares", MOST_COLUMNS - 1);
        rest = tt_number_scan(rest, &j->fraction[at]);
        if (!rest || (*rest && *rest != ',') || !(j->fraction[at] > 0 && j->fraction[at] <= 1))
            return TT_FAIL_USAGE(
                err, "--lagrange takes shares above 0 and up to 1, as in 0.1,0.5, not '%.60s'",
                text);
        snprintf(j->name[at], sizeof j->name[at], "r%.10g", 100 * j->fraction[at]);
        for (size_t k = 1; k < at; k++)
            if (strcmp(j->name[k], j->name[at]) == 0)
                return TT_FAIL_USAGE(err, "--lagrange: %g is given twice", j->fraction[at]);
        add_column(j, j->name[at], "pc");
        if (!*rest)
            return true;
    }
}

/* The last three are written if -c names them, and t also to tell several tables apart. */
static void add_binned_columns(job *j, bool by_mass)
{
    const bool offer_all = cli_given(j->args, "columns");
    add_column(j, by_mass ? "m" : "r", NULL);
    add_column(j, "n", NULL);
    if (by_mass) {
        add_column(j, "dndm", "solMass**-1");
    } else {
        add_column(j, "mass", NULL);
        add_column(j, "density", j->axis == TT_UNPROJECTED ? "solMass.pc**-3" : "solMass.pc**-2");
        add_column(j, "sigma", "km/s");
        add_column(j, "beta", NULL);
        add_column(j, "mean_mass", "solMass");
    }
    if (offer_all || cli_operand_count(j->args) > 1)
        add_column(j, "t", NULL);
    if (offer_all) {
        add_column(j, "low", by_mass ? "solMass" : "pc");
        add_column(j, "high", by_mass ? "solMass" : "pc");
    }
}

static bool read_options(job *j, tt_error *err)
{
    static const char *const axes[] = {"x", "y", "z", NULL};
    const cli *args = j->args;
    const char *fractions = cli_text(args, "lagrange");
    const bool by_mass = cli_given(args, "mass-function");
    if (!cli_analysis_choose(args, &j->chosen, err) ||
        !cli_choice(args, "projected", axes, &j->axis, err) ||
        !cli_integer(args, "bins", 1, MOST_BINS, &j->bins, err))
        return false;
    if (fractions)
        return (!by_mass || TT_FAIL_USAGE(err, "give --lagrange or --mass-function, not both")) &&
               cli_refuse(args, "bins", "with --lagrange", err) &&
               add_lagrange_columns(j, fractions, err);
    add_binned_columns(j, by_mass);
    return !by_mass || cli_refuse(args, "projected", "with --mass-function", err);
}

static size_t bin_count(const job *j)
{
    const size_t suited = (size_t)sqrt((double)j->shells.count / 2);
    return j->bins ? (size_t)j->bins : suited > USUAL_BINS ? USUAL_BINS : suited ? suited : 1;
}

static bool write_profile(const job *j, tt_error *err)
{
    const tt_analysis *analysis = &j->analysis;
    const double length = analysis->length_unit, mass = analysis->mass_unit;
    const size_t count = bin_count(j);
    if (j->shells.count < TT_FEWEST_IN_BIN * count)
        return TT_FAIL(err, "%s: a bin needs %d stars, and there are %zu for %zu bins",
                       tt_reader_name(j->reader), TT_FEWEST_IN_BIN, j->shells.count, count);
    bool ok = true;
    for (size_t k = 0; ok && k < count; k++) {
        const tt_bin bin = tt_profile_bin(analysis, &j->shells, j->axis, k, count);
        const double row[] = {bin.radius * length,
                              (double)bin.count,
                              bin.inside * mass,
                              bin.density * mass / pow(length, j->axis == TT_UNPROJECTED ? 3 : 2),
                              bin.sigma * analysis->speed_unit / tt_units_speed(j->stars.units),
                              bin.beta,
                              bin.mass * mass / (double)bin.count,
                              j->t,
                              bin.inner * length,
                              bin.outer * length};
        ok = tt_writer_row(j->out, row, err);
    }
    return ok;
}

static bool write_lagrange_radii(const job *j, tt_error *err)
{
    double row[MOST_COLUMNS] = {j->t};
    for (size_t k = 1; k < j->column_count; k++)
        row[k] = tt_lagrange_radius(&j->shells, j->fraction[k]) * j->analysis.length_unit;
    return tt_writer_row(j->out, row, err);
}

/* In even steps of log m. Massless stars have no place among them. */
static bool write_mass_function(const job *j, tt_error *err)
{
    const size_t count = bin_count(j);
    double least = INFINITY, most = 0, *number;
    for (size_t k = 0; k < j->shells.count; k++) {
        const double m = j->stars.star[j->shells.shell[k].star].m;
        least = m > 0 ? fmin(least, m) : least;
        most = fmax(most, m);
    }
    if (!(most > least))
        return TT_FAIL(err, "%s: the stars all have the mass %g, so there is no mass function",
                       tt_reader_name(j->reader), most);
    if (!TT_ALLOCATE(number, count, err))
        return false;
    const double step = (log(most) - log(least)) / (double)count;
    for (size_t k = 0; k < j->shells.count; k++) {
        const double m = j->stars.star[j->shells.shell[k].star].m;
        if (m > 0)
            number[(size_t)fmin((log(m) - log(least)) / step, (double)(count - 1))]++;
    }
    bool ok = true;
    for (size_t k = 0; ok && k < count; k++) {
        const double low = least * exp(step * (double)k), width = low * expm1(step);
        const double row[] = {low * exp(step / 2), number[k], number[k] / width, j->t, low,
                              low + width};
        ok = tt_writer_row(j->out, row, err);
    }
    free(number);
    return ok;
}

static bool read_table(job *j, const char *path, tt_error *err)
{
    j->t = 0;
    if (!(j->reader = cli_open_input(j->args, path, "stars", err)))
        return false;
    if (tt_reader_note(j->reader, "time") && !cli_scan_note(j->reader, "time", &j->t, 1))
        return TT_FAIL(err, "%s: its note of the time is not a number", tt_reader_name(j->reader));
    const tt_diagnostics *found = &j->analysis.found;
    free(j->shells.shell);
    j->shells.shell = NULL;
    return tt_stars_read(&j->stars, j->reader, err) &&
           cli_analyse(j->args, j->reader, &j->stars, j->chosen, &j->analysis, err) &&
           tt_shells_sort(&j->shells, j->analysis.star, j->analysis.count,
                          cli_given(j->args, "all") ? NULL : &found->bodies, found->core.centre,
                          j->axis, err);
}

static bool open_output(job *j, const char *kind, tt_error *err)
{
    const bool is_alone = cli_operand_count(j->args) <= 1;
    j->out = cli_open_output(j->args, kind, is_alone ? j->reader : NULL, j->column, j->column_count,
                             err);
    bool ok = j->out && (!is_alone || cli_note_centre(j->out, &j->analysis, j->stars.units, err));
    if (ok && j->axis != TT_UNPROJECTED)
        ok = tt_writer_note(j->out, "projected", cli_text(j->args, "projected"), err);
    for (size_t k = 0; ok && k < j->column_count && j->stars.units == TT_UNITS_ASTRO; k++)
        ok = !j->unit[k] || tt_writer_declare(j->out, j->column[k], j->unit[k], err);
    return ok;
}

static bool write_table(job *j, tt_error *err)
{
    if (cli_given(j->args, "lagrange"))
        return (j->out || open_output(j, "lagrange", err)) && write_lagrange_radii(j, err);
    const bool by_mass = cli_given(j->args, "mass-function");
    return (j->out ? tt_writer_break(j->out, err)
                   : open_output(j, by_mass ? "mass-function" : "profile", err)) &&
           (by_mass ? write_mass_function(j, err) : write_profile(j, err));
}

static bool run(cli *args, tt_error *err)
{
    job j = {.args = args, .axis = TT_UNPROJECTED};
    bool ok = read_options(&j, err);
    for (size_t k = 0; ok && (k == 0 || k < cli_operand_count(args)); k++) {
        ok = read_table(&j, cli_operand(args, k), err) && write_table(&j, err);
        cli_close_input(args, j.reader);
    }
    free(j.shells.shell);
    tt_analysis_free(&j.analysis);
    tt_stars_free(&j.stars);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {options, cli_analysis_options, cli_input_options,
                                               cli_output_options, NULL};
    static const cli_command command = {
        "tt-profile",
        "[OPTIONS] [STARS...]",
        "Write a cluster's radial profile, its Lagrange radii or its mass function.",
        tables,
        SIZE_MAX,
        run};
    return cli_main(&command, argc, argv);
}

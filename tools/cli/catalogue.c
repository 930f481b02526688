/* Tables of places and motions on the sky, under the names that catalogues give them. */
#include <string.h>

#include "sky_options.h"
#include "table/reader.h"

enum { MOST_NAMES = 7 };

/* Ours, then those of astropy, Gaia, VizieR and Baumgardt's globular clusters. Each of their proper
 * motions in RA includes cos(dec). */
static const struct {
    const char *unit, *names[MOST_NAMES];
} observables[CLI_SKY_COLUMNS] = {
    {"deg", {"ra", "RA_ICRS", "RAdeg"}},
    {"deg", {"dec", "DE_ICRS", "DEdeg"}},
    {"kpc", {"dist", "distance", "Rsun"}},
    {"mas/yr", {"pmra", "pm_ra_cosdec", "mualpha"}},
    {"mas/yr", {"pmdec", "pm_dec", "pmDE", "mu_delta"}},
    {"km/s", {"vlos", "radial_velocity", "RV", "<RV>"}},
};

/* Ours if it is there; else the one other that is; else NULL. */
static bool choose_name(const tt_reader *reader, size_t k, const char **chosen, tt_error *err)
{
    const char *const *names = observables[k].names;
    *chosen = NULL;
    for (const char *const *name = names; *name && *chosen != *names; name++) {
        if (!tt_measured_is_there(reader, *name, observables[k].unit))
            continue;
        if (*chosen)
            return TT_FAIL(err, "%s: %s and %s could each be %s: choose, as in --map %s=%s",
                           tt_reader_name(reader), *chosen, *name, *names, *names, *name);
        *chosen = *name;
    }
    return true;
}

static bool find_columns(cli_sky_table *table, tt_error *err)
{
    const tt_reader *reader = table->reader;
    const char *name[CLI_SKY_COLUMNS];
    table->count = CLI_SKY_PLACE;
    for (size_t k = 0; k < CLI_SKY_COLUMNS; k++) {
        if (!choose_name(reader, k, &name[k], err))
            return false;
        table->count = name[k] && k >= CLI_SKY_PLACE ? CLI_SKY_COLUMNS : table->count;
    }
    for (size_t k = 0; k < table->count; k++)
        if (!tt_measured_find(reader, name[k] ? name[k] : *observables[k].names,
                              observables[k].unit, &table->column[k], err))
            return false;
    /* As many tables have it in pc as in kpc. */
    return strcmp(name[2], "distance") != 0 || *table->column[2].declared ||
           TT_FAIL(err, "%s: column distance has no unit: give it, as in --map 'dist=distance[pc]'",
                   tt_reader_name(reader));
}

tt_reader *cli_sky_table_open(cli *args, const char *path, cli_sky_table *table, tt_error *err)
{
    static const tt_units astro = TT_UNITS_ASTRO;
    if (!cli_refuse(args, "units", "on a table of the sky", err))
        return NULL;
    tt_reader *reader =
        cli_open_table(args, path, NULL, (tt_request){.units = &astro, .is_sky = true}, err);
    *table = (cli_sky_table){.reader = reader};
    return reader && find_columns(table, err) ? reader : NULL;
}

bool cli_sky_table_read(const cli_sky_table *table, tt_sky *sky, tt_error *err)
{
    const tt_reader *reader = table->reader;
    double value[CLI_SKY_COLUMNS] = {0};
    for (size_t k = 0; k < table->count; k++)
        if (!tt_measured_read(reader, &table->column[k], &value[k], err))
            return false;
    *sky = (tt_sky){value[0], value[1], value[2], value[3], value[4], value[5]};
    return tt_sky_check(sky, err) ||
           TT_FAIL_IN(err, "%s:%zu", tt_reader_name(reader), tt_reader_line(reader));
}

/* Pal_5 is also "Pal 5" and pal5. */
static bool is_same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " _");
        b += strspn(b, " _");
        if (!*a || tt_lower(*a) != tt_lower(*b))
            return !*a && !*b;
    }
}

bool cli_look_up(cli *args, const char *path, const char *name, tt_sky *sky, tt_error *err)
{
    cli_sky_table table;
    tt_reader *reader = cli_sky_table_open(args, path, &table, err);
    size_t column = 0, line = 0;
    if (!reader)
        return false;
    const char *file = tt_reader_name(reader);
    if (table.count < CLI_SKY_COLUMNS)
        return TT_FAIL(err, "%s: an orbit needs the columns pmra, pmdec and vlos too", file);
    if (!tt_reader_find(reader, "name", &column) && !tt_reader_find(reader, "cluster", &column))
        column = 0;
    char sample[64] = "";
    while (tt_reader_next(reader, err)) {
        if (!*sample)
            snprintf(sample, sizeof sample, "%s", tt_reader_text(reader, column));
        if (!is_same_name(tt_reader_text(reader, column), name))
            continue;
        if (line)
            return TT_FAIL(err, "%s:%zu: a second row for '%.60s': line %zu is one too", file,
                           tt_reader_line(reader), name, line);
        line = tt_reader_line(reader);
        if (!cli_sky_table_read(&table, sky, err))
            return false;
    }
    return err->status == TT_OK &&
           (line || TT_FAIL(err, "%s: no row has '%.60s' in its column %s, which starts with '%s'",
                            file, name, tt_reader_column_name(reader, column), sample));
}

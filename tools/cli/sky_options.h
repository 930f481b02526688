/* The Sun's options, and tables of what is observed: for tt-sky and the ORBIT options. */
#ifndef TT_CLI_SKY_OPTIONS_H
#define TT_CLI_SKY_OPTIONS_H

#include "cli.h"
#include "galaxy/sky.h"
#include "table/measured.h"

/* clang-format off */
#define CLI_SUN_OPTIONS \
    {"sun-distance", 0, "R", "from the Galactic centre (default 8.122kpc)"}, \
    {"sun-height", 0, "Z", "above the plane (default 20.8pc)"}, \
    {"sun-velocity", 0, "VX,VY,VZ", "in the Galaxy (default 12.9,245.6,7.78km/s)"}
/* clang-format on */

/* Each leaves alone what was not given. The note is "sun", and holds the options. */
bool cli_sun_choose(cli *args, tt_sun *sun, tt_error *err);
bool cli_sun_read_note(const tt_reader *reader, tt_sun *sun, tt_error *err);
bool cli_sun_write_note(tt_writer *writer, const tt_sun *sun, tt_error *err);

/* Warns, and is true, if the motion is so fast that the distance is likely in pc. */
bool cli_doubt_distance(const cli *args, const tt_sky *sky);

/* In catalogue.c. The columns are ra dec dist, and then pmra pmdec vlos. */
enum { CLI_SKY_PLACE = 3, CLI_SKY_COLUMNS = 6 };

typedef struct {
    const tt_reader *reader;
    tt_measured column[CLI_SKY_COLUMNS];
    size_t count; /* CLI_SKY_PLACE, if there is no motion */
} cli_sky_table;

/* Opens a table in which a column that declares no unit is in ours. */
tt_reader *cli_sky_table_open(cli *args, const char *path, cli_sky_table *table, tt_error *err);
bool cli_sky_table_read(const cli_sky_table *table, tt_sky *sky, tt_error *err);

/* The row of that name. */
bool cli_look_up(cli *args, const char *path, const char *name, tt_sky *sky, tt_error *err);

#endif

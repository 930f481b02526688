/* The GALAXY and ORBIT options, which tt-sample and tt-run share. */
#ifndef TT_CLI_GALAXY_OPTIONS_H
#define TT_CLI_GALAXY_OPTIONS_H

#include "cli.h"
#include "galaxy/orbit.h"
#include "sky_options.h"
#include "table/number.h"

extern const cli_option cli_galaxy_options[]; /* -g, -p */
/* --orbit FILE reads a table, so a command that takes these takes cli_input_options too. */
extern const cli_option cli_orbit_options[];

/* A galaxy, and an orbit in it. */
typedef struct {
    tt_galaxy *galaxy;
    tt_orbit *orbit;
    bool observed, is_catalogued; /* at `sky`, from `sun` */
    tt_sky sky;
    tt_sun sun;
} cli_galaxy_orbit;

/* The name of the first GALAXY or ORBIT option that was given, or NULL. */
const char *cli_galaxy_orbit_option(const cli *args);

/* The table that the ORBIT options read, or NULL. */
const char *cli_orbit_table(const cli *args);

/* As --sky takes it. */
enum { CLI_SKY_TEXT_SIZE = 6 * TT_NUMBER_SIZE };
void cli_sky_text(const tt_sky *sky, char text[CLI_SKY_TEXT_SIZE]);

/* Settles the unit system too. Close it even after a failure. */
bool cli_galaxy_orbit_open(cli *args, cli_galaxy_orbit *galaxy_orbit, tt_error *err);

/* The same, but if no ORBIT option is given, the orbit passes through x and v at time t. */
bool cli_galaxy_orbit_continue(cli *args, cli_galaxy_orbit *galaxy_orbit, double t,
                               const double x[3], const double v[3], tt_error *err);
void cli_galaxy_orbit_close(cli_galaxy_orbit *galaxy_orbit);

/* Notes in a header what the history line leaves out: a file's components, and the Sun. */
bool cli_galaxy_orbit_describe(const cli_galaxy_orbit *galaxy_orbit, tt_writer *writer,
                               tt_error *err);

/* In galaxy_models.c. `name` is a shipped model's, or else a file's; `more` are components to add.
 */
tt_galaxy *cli_read_galaxy(const char *name, const char *const *more, size_t count, tt_error *err);

/* Prints the shipped models, the kinds and their keys. */
bool cli_list_galaxies(tt_error *err);

#endif

/* What every command shares: one table of options that drives parsing and --help, the history
 * line, messages and the exit status. */
#ifndef TT_CLI_H
#define TT_CLI_H

#include <stdint.h>
#include <sys/stat.h>

#include "base/fail.h"
#include "table/header.h"
#include "table/quantity.h"
#include "tidaltensor/table.h"

typedef struct {
    const char *name;     /* without the dashes; NULL ends a table */
    char letter;          /* or 0 */
    const char *argument; /* as help shows it; NULL for a flag; ends in "..." if it may repeat */
    const char *help;
} cli_option;

typedef struct cli cli;

typedef struct {
    const char *name, *synopsis, *summary;
    const cli_option *const *options; /* tables, ended by NULL */
    size_t most_operands;
    bool (*run)(cli *args, tt_error *err);
} cli_command;

#define CLI_MAP_OPTION                                                                 \
    {                                                                                  \
        "map", 0, "A=B,C=D", "take a table's column B for A, as in m=Mass,x=X_gc[kpc]" \
    }

extern const cli_option cli_input_options[];  /* --units, --map */
extern const cli_option cli_output_options[]; /* -c, --columns */

/* The whole of main: parses, runs, reports, and returns the exit status. */
int cli_main(const cli_command *command, int argc, char **argv);

size_t cli_count(const cli *args, const char *name);
bool cli_given(const cli *args, const char *name);
const char *cli_text(const cli *args, const char *name); /* NULL if not given */
const char *cli_nth_text(const cli *args, const char *name, size_t index);
size_t cli_operand_count(const cli *args);
const char *cli_operand(const cli *args, size_t index); /* NULL past the last */

/* The unit system that the quantities and inputs read so far agree on. */
tt_unit_choice *cli_units(cli *args);

/* Settles that system, or calls a clash with it bad usage. */
bool cli_require_units(cli *args, tt_units units, const char *witness, tt_error *err);

/* Each leaves *value alone if the option was not given, and calls a bad value bad usage. */
bool cli_quantity(cli *args, const char *name, tt_dimension dimension, double *value,
                  tt_error *err);
bool cli_positive(cli *args, const char *name, tt_dimension dimension, double *value,
                  tt_error *err);
bool cli_vector(cli *args, const char *name, tt_dimension dimension, double value[3],
                tt_error *err);
bool cli_integer(const cli *args, const char *name, int64_t least, int64_t most, int64_t *value,
                 tt_error *err);
/* `words` ends with NULL; *value becomes an index into it. */
bool cli_choice(const cli *args, const char *name, const char *const *words, int *value,
                tt_error *err);

/* Sets *units to `store` if --units was given, and to NULL if not. */
bool cli_stated_units(const cli *args, tt_units *store, const tt_units **units, tt_error *err);

/* A positive quantity that has a unit whatever the tables are in. */
bool cli_physical(cli *args, const char *name, tt_dimension dimension, double *value,
                  tt_error *err);

/* From --threads; 0, for all, if it was not given. */
bool cli_threads(const cli *args, int *threads, tt_error *err);

/* Bad usage if the option was given: "--NAME has no effect REASON". */
bool cli_refuse(const cli *args, const char *name, const char *reason, tt_error *err);

/* The command line, quoted so that a shell would run it again. */
const char *cli_history(const cli *args);

/* Prints "COMMAND: message" on standard error. */
void cli_warn(const cli *args, const char *format, ...) TT_PRINTF(2, 3);

/* With those above it, as mkdir -p. */
bool cli_make_folder(const char *path, tt_error *err);

/* Opens a table as --units says, and settles the unit system. cli_main closes it. */
tt_reader *cli_open_input(cli *args, const char *path, const char *kind, tt_error *err);

/* Closes it now, for a command that reads more tables than can be open at once. It must be the last
 * that was opened, or NULL. */
void cli_close_input(cli *args, tt_reader *reader);

/* The first half of cli_open_input, for any other request: opens `text`, or else the path, as --map
 * says. */
tt_reader *cli_open_table(cli *args, const char *path, tt_text *text, tt_request request,
                          tt_error *err);

/* Its second half. */
bool cli_adopt_units(cli *args, const tt_reader *reader, tt_error *err);

/* That of --map, for a table that the library opens. */
tt_map *cli_map(cli *args);

/* Once all inputs are open: bad usage if none has a column that --map names. Opening the output
 * does this too. */
bool cli_check_map(const cli *args, tt_error *err);

/* Sends the table to `file` in place of standard output; cli_close_output then finishes it. */
void cli_divert_output(cli *args, FILE *file);
bool cli_close_output(cli *args, tt_error *err);

/* Standard output as a table in the settled units, with the history of `source` (or NULL), this
 * command's, and --columns applied. cli_main closes it, and reports a failure to. */
tt_writer *cli_open_output(cli *args, const char *kind, const tt_reader *source,
                           const char *const *columns, size_t count, tt_error *err);

/* Likewise for a filter: the source's kind and columns pass through. */
tt_writer *cli_open_filter(cli *args, const tt_reader *source, const char *const *columns,
                           size_t count, tt_error *err);

/* Numbers in a header. Scanning is false if it lacks the note, or that is not so many finite
 * numbers. Up to three are noted, each over `unit`. */
bool cli_scan_note(const tt_reader *reader, const char *key, double *numbers, size_t count);
bool cli_note_numbers(tt_writer *writer, const char *key, const double *numbers, size_t count,
                      double unit, tt_error *err);

/* For a filter whose columns have common names: warns of each that takes the place of one of the
 * source's, unless the source has this note, and so has them from an earlier pass. */
void cli_warn_of_replaced(const cli *args, const tt_reader *source, const char *note,
                          const char *const *columns, size_t count);

static inline bool cli_is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

#endif

/* A command's life: its inputs and output, its messages and its exit status. */
#include <errno.h>
#include <fcntl.h>
#include <gsl/gsl_errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "state.h"
#include "table/reader.h"

const cli_option cli_input_options[] = {
    {"units", 0, "nbody|astro", "units of a table that does not state them (default nbody)"},
    CLI_MAP_OPTION,
    {0}};
const cli_option cli_output_options[] = {
    {"columns", 'c', "A,B,C", "write only these columns, in this order"}, {0}};

void cli_warn(const cli *args, const char *format, ...)
{
    char message[2 * TT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    /* Messages quote names and cells, which must not drive the terminal or start a new line. */
    tt_buffer safe = {0};
    tt_error err;
    const bool escaped = tt_buffer_add_escaped(&safe, message, &err);
    fprintf(stderr, "%s: %s\n", args->command->name, escaped ? safe.bytes : err.message);
    free(safe.bytes);
}

bool cli_adopt_units(cli *args, const tt_reader *reader, tt_error *err)
{
    const bool assumed = !reader->header.states_units && !cli_given(args, "units");
    char witness[sizeof args->units.witness];
    snprintf(witness, sizeof witness, "%.80s%s", tt_reader_name(reader),
             assumed ? " (without --units astro)" : "");
    return cli_require_units(args, reader->header.units, witness, err);
}

static bool claim_stdin(cli *args, tt_error *err)
{
    if (args->stdin_taken)
        return TT_FAIL_USAGE(err,
                             "standard input can hold only one table: name a file for the other");
    args->stdin_taken = true;
    if (isatty(STDIN_FILENO))
        cli_warn(args, "reading a table from the terminal; end it with Ctrl-D, or see --help");
    return true;
}

tt_reader *cli_open_table(cli *args, const char *path, tt_text *text, tt_request request,
                          tt_error *err)
{
    request.map = &args->map;
    if ((!text && tt_is_standard_stream(path) && !claim_stdin(args, err)) ||
        !tt_reserve(&args->inputs, &args->input_capacity, args->input_count + 1,
                    sizeof(tt_reader *), err)) {
        tt_text_close(text);
        return NULL;
    }
    tt_reader *reader = tt_reader_open_as(text ? text : tt_text_open(path, err), &request, err);
    if (reader) {
        args->inputs[args->input_count++] = reader;
        tt_reader_tie(reader, args->output);
    }
    return reader;
}

tt_reader *cli_open_input(cli *args, const char *path, const char *kind, tt_error *err)
{
    tt_units stated;
    tt_request request = {.kind = kind};
    tt_reader *reader = cli_stated_units(args, &stated, &request.units, err)
                            ? cli_open_table(args, path, NULL, request, err)
                            : NULL;
    if (!reader || cli_adopt_units(args, reader, err))
        return reader;
    /* Names that were not understood may have held the units: that is the better message. */
    for (size_t k = 0, column; tt_kind_find(kind) && !reader->header.whole && k < TT_STANDARDS; k++)
        if (tt_kind_find(kind)->needs & tt_standards[k].set)
            tt_reader_require(reader, &tt_standards[k].name, 1, &column, err);
    return NULL;
}

void cli_close_input(cli *args, tt_reader *reader)
{
    if (!reader)
        return;
    if (tt_reader_warning(reader))
        cli_warn(args, "warning: %s", tt_reader_warning(reader));
    tt_reader_close(reader);
    args->input_count--;
}

tt_map *cli_map(cli *args)
{
    return &args->map;
}

bool cli_check_map(const cli *args, tt_error *err)
{
    for (const tt_map_entry *e = args->map.entry; e && e < args->map.entry + args->map.count; e++)
        if (!e->used)
            return args->input_count == 0
                       ? TT_FAIL_USAGE(err, "--map has no effect: no table is read")
                       : TT_FAIL_USAGE(err,
                                       "--map %s=%s: no table that is read for %s has a column %s",
                                       e->ours, e->theirs, e->ours, e->theirs);
    return true;
}

void cli_divert_output(cli *args, FILE *file)
{
    args->diverted = file;
}

bool cli_close_output(cli *args, tt_error *err)
{
    tt_writer *writer = args->output;
    args->output = NULL;
    for (size_t k = 0; k < args->input_count; k++)
        tt_reader_tie(args->inputs[k], NULL);
    return tt_writer_close(writer, err);
}

static tt_writer *open_table(cli *args, const char *kind, const tt_reader *source, bool filter,
                             const char *const *columns, size_t count, tt_error *err)
{
    if (args->output) {
        tt_error_set(err, TT_FAILED, "standard output can hold only one table");
        return NULL;
    }
    if (!cli_check_map(args, err))
        return NULL;
    tt_writer *writer = tt_writer_open(args->diverted ? args->diverted : stdout,
                                       args->diverted ? "a temporary file in $TMPDIR" : "stdout",
                                       kind, args->units.units, columns, count, err);
    const char *selection = cli_text(args, "columns");
    args->output = writer;
    if (!writer || (source && !tt_writer_inherit(writer, source, err)) ||
        !tt_writer_note(writer, "history", cli_history(args), err) ||
        (filter && !tt_writer_pass_through(writer, source, err)))
        return NULL;
    if (selection && !tt_writer_select(writer, selection, err)) {
        tt_error_prefix(err, "--columns");
        return NULL;
    }
    for (size_t k = 0; k < args->input_count; k++)
        tt_reader_tie(args->inputs[k], writer);
    return writer;
}

tt_writer *cli_open_output(cli *args, const char *kind, const tt_reader *source,
                           const char *const *columns, size_t count, tt_error *err)
{
    return open_table(args, kind, source, false, columns, count, err);
}

tt_writer *cli_open_filter(cli *args, const tt_reader *source, const char *const *columns,
                           size_t count, tt_error *err)
{
    return open_table(args, tt_reader_kind(source), source, true, columns, count, err);
}

void cli_warn_of_replaced(const cli *args, const tt_reader *source, const char *note,
                          const char *const *columns, size_t count)
{
    for (size_t k = 0, found; k < count && !tt_reader_note(source, note); k++)
        if (tt_reader_find(source, columns[k], &found))
            cli_warn(args, "warning: %s: its column %s is replaced; --map NAME=%s would keep it",
                     tt_reader_name(source), tt_reader_column_name(source, found),
                     tt_reader_column_name(source, found));
}

static bool read_map(cli *args, tt_error *err)
{
    const char *text = cli_text(args, "map");
    return !text || tt_map_parse(&args->map, text, err) || TT_FAIL_IN(err, "--map");
}

static bool run(cli *args, int argc, char **argv, tt_error *err)
{
    if (!cli_parse(args, argc, argv, err))
        return TT_FAIL_USAGE(err, "%s (see %s --help)", err->message, args->command->name);
    if (cli_given(args, "help"))
        cli_print_help(args->command);
    else if (cli_given(args, "version"))
        printf("%s (tidaltensor) %s\n", args->command->name, TT_VERSION);
    else
        return read_map(args, err) && args->command->run(args, err);
    return true;
}

/* Some file systems report a failed write only at the close. */
static bool close_stdout(tt_error *err)
{
    const bool failed_before = ferror(stdout);
    if (fflush(stdout) == 0 && !failed_before && close(dup(STDOUT_FILENO)) == 0)
        return true;
    tt_error_set(err, errno == EPIPE ? TT_CLOSED : TT_FAILED, "stdout: cannot write: %s",
                 strerror(errno));
    return false;
}

/* A file opened later would take the place of a closed standard stream, and get what was meant for
 * that. Each stand-in is opened the wrong way round, so that using it still fails. */
static void fill_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

int cli_main(const cli_command *command, int argc, char **argv)
{
    /* Both then come back as errors from write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    gsl_set_error_handler_off();
    fill_closed_streams();

    cli args = {.command = command};
    tt_error err = {0};
    bool ok = run(&args, argc, argv, &err);
    ok = cli_close_output(&args, ok ? &err : NULL) && ok && close_stdout(&err);
    for (size_t k = 0, count = args.input_count; k < count; k++)
        cli_close_input(&args, args.inputs[k]);
    ok = ok || err.status == TT_CLOSED;
    if (!ok)
        cli_warn(&args, "%s", err.message);
    tt_map_free(&args.map);
    free(args.inputs);
    free(args.options);
    free(args.operands);
    free(args.history.bytes);
    return ok ? EXIT_SUCCESS : err.status == TT_USAGE ? TT_USAGE : TT_FAILED;
}

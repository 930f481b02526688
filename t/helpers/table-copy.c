/* The least of commands, for testing what they all share. */
#include <locale.h>

#include "../../tools/cli/cli.h"
#include "table/samples.h"
#include "table/stars.h"

enum { FILTER, TENSORS, STARS, ORBIT, VALUES };

static const cli_option options[] = {
    {"as", 0, "MODE", "filter (the default), tensors, stars, orbit or values"},
    {"tstart", 0, "T", "a time"},
    {"mass", 'm', "M", "a positive mass"},
    {"pos", 0, "X,Y,Z", "a place"},
    {"number", 'n', "N", "how many rows of values"},
    {"note", 0, "TEXT...", "a note for the header"},
    {"quiet", 'q', NULL, "a flag"},
    {0}};

/* Appends the trace to a tensor stream. */
static bool filter(cli *args, tt_reader *reader, tt_error *err)
{
    static const char *const columns[] = {"trace"};
    tt_sample_reader samples;
    tt_sample s;
    if (!tt_sample_reader_init(&samples, reader, err))
        return false;
    tt_writer *out = cli_open_filter(args, reader, columns, 1, err);
    while (out && tt_sample_reader_next(&samples, &s, err))
        if (!tt_writer_row(out, &(double){s.tensor[TT_XX] + s.tensor[TT_YY] + s.tensor[TT_ZZ]},
                           err))
            return false;
    return out && err->status == TT_OK;
}

static bool copy_tensors(cli *args, tt_reader *reader, tt_error *err)
{
    tt_sample_reader samples;
    tt_sample sample;
    double row[TT_SAMPLE_COLUMNS];
    if (!tt_sample_reader_init(&samples, reader, err))
        return false;
    tt_writer *out =
        cli_open_output(args, "tensors", reader, tt_sample_columns,
                        samples.has_orbit ? TT_SAMPLE_COLUMNS : TT_TENSOR_COLUMNS, err);
    while (out && tt_sample_reader_next(&samples, &sample, err)) {
        tt_sample_to_row(&sample, tt_reader_units(reader), row);
        if (!tt_writer_row(out, row, err))
            return false;
    }
    return out && err->status == TT_OK;
}

static bool copy_stars(cli *args, tt_reader *reader, tt_error *err)
{
    tt_stars stars = {0};
    if (!tt_stars_read(&stars, reader, err))
        return false;
    tt_writer *out = cli_open_output(args, "stars", reader, tt_star_columns, TT_STAR_COLUMNS, err);
    const bool ok = out && tt_stars_write(stars.star, stars.count, stars.units, out, err);
    tt_stars_free(&stars);
    return ok;
}

static bool copy_cells(cli *args, tt_reader *reader, tt_error *err)
{
    tt_writer *out = cli_open_filter(args, reader, NULL, 0, err);
    while (out && tt_reader_next(reader, err))
        if (!tt_writer_row(out, NULL, err))
            return false;
    return out && err->status == TT_OK;
}

static bool write_values(cli *args, double row[6], tt_error *err)
{
    static const char *const columns[] = {"k", "t", "m", "x", "y", "z"};
    int64_t count = 1;
    if (!cli_integer(args, "number", 0, INT64_MAX, &count, err) ||
        !cli_refuse(args, "units", "without a table", err))
        return false;
    tt_writer *out = cli_open_output(args, "values", NULL, columns, 6, err);
    bool ok = out != NULL;
    for (size_t k = 0; ok && k < cli_count(args, "note"); k++)
        ok = tt_writer_note(out, "note", cli_nth_text(args, "note", k), err);
    for (int64_t k = 0; ok && k < count; k++) {
        row[0] = (double)k;
        ok = tt_writer_row(out, row, err);
    }
    return ok;
}

static bool run(cli *args, tt_error *err)
{
    static const char *const modes[] = {"filter", "tensors", "stars", "orbit", "values", NULL};
    static bool (*const copiers[])(cli *, tt_reader *, tt_error *) = {filter, copy_tensors,
                                                                      copy_stars, copy_cells};
    int mode = FILTER;
    double row[6] = {0};
    if (!cli_choice(args, "as", modes, &mode, err) ||
        !cli_quantity(args, "tstart", TT_TIME, &row[1], err) ||
        !cli_positive(args, "mass", TT_MASS, &row[2], err) ||
        !cli_vector(args, "pos", TT_LENGTH, &row[3], err))
        return false;
    if (mode == VALUES)
        return write_values(args, row, err);
    tt_reader *reader =
        cli_open_input(args, cli_operand(args, 0), modes[mode == FILTER ? TENSORS : mode], err);
    return reader && copiers[mode](args, reader, err);
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {options, cli_input_options, cli_output_options,
                                               NULL};
    static const cli_command command = {
        "table-copy", "[OPTIONS] [FILE]", "Copy a table.", tables, 1, run};
    /* The commands do not, but a program that uses the library may. */
    setlocale(LC_NUMERIC, "");
    return cli_main(&command, argc, argv);
}

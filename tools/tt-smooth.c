#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "tide/smooth.h"

static const cli_option options[] = {
    {"cutoff", 0, "F", "the frequency that keeps half its power, in cycles per unit time"},
    {"period", 0, "P", "the same, as a period"},
    {"filter", 0, "flat|gaussian", "flat (the default) is sharper; gaussian does not ring"},
    {0}};

enum { MOST_COLUMNS = 9 };

/* The columns to replace, and the component that goes in each. */
typedef struct {
    const char *name[MOST_COLUMNS];
    int component[MOST_COLUMNS];
    size_t count;
} replacement;

static replacement find_columns(const tt_reader *reader)
{
    static const replacement all = {{"Txx", "Txy", "Txz", "Tyy", "Tyz", "Tzz", "Tyx", "Tzx", "Tzy"},
                                    {TT_XX, TT_XY, TT_XZ, TT_YY, TT_YZ, TT_ZZ, TT_XY, TT_XZ, TT_YZ},
                                    MOST_COLUMNS};
    replacement found = {0};
    for (size_t k = 0, column; k < all.count; k++)
        if (tt_reader_find(reader, all.name[k], &column)) {
            found.name[found.count] = all.name[k];
            found.component[found.count++] = all.component[k];
        }
    return found;
}

/* Of a valid frequency: whether its unit has a numerator, as rad/Myr and km/s/kpc have. */
static bool is_angular(const char *frequency)
{
    const char *slash = strchr(frequency, '/');
    return slash && isalpha((unsigned char)slash[-1]);
}

static bool read_cutoff(cli *args, double *cutoff, tt_error *err)
{
    if (cli_given(args, "cutoff") == cli_given(args, "period"))
        return TT_FAIL_USAGE(err, "give either --cutoff or --period");
    if (cli_given(args, "cutoff"))
        return cli_positive(args, "cutoff", TT_FREQUENCY, cutoff, err) &&
               (!is_angular(cli_text(args, "cutoff")) ||
                TT_FAIL_USAGE(err, "--cutoff counts cycles, not radians: use /Myr or /Gyr"));
    double period = 1;
    const bool read = cli_positive(args, "period", TT_TIME, &period, err);
    *cutoff = 1 / period;
    return read;
}

static bool run(cli *args, tt_error *err)
{
    static const char *const filters[] = {
        [TT_FILTER_FLAT] = "flat", [TT_FILTER_GAUSSIAN] = "gaussian", NULL};
    int filter = TT_FILTER_FLAT;
    double cutoff = 0;
    if (!read_cutoff(args, &cutoff, err) || !cli_choice(args, "filter", filters, &filter, err))
        return false;
    tt_sample_reader samples;
    tt_reader *reader = cli_open_input(args, cli_operand(args, 0), "tensors", err);
    if (!reader || !tt_sample_reader_init(&samples, reader, err))
        return false;
    size_t column;
    if (tt_reader_find(reader, "l1", &column) || tt_reader_find(reader, "le1", &column))
        cli_warn(args,
                 "the columns computed from the tensor pass through unsmoothed: smooth first");

    const replacement columns = find_columns(reader);
    tt_writer *out = cli_open_filter(args, reader, columns.name, columns.count, err);
    tt_series series = {0};
    bool ok = out && tt_series_read(&series, &samples, out, err) &&
              tt_series_smooth(&series, cutoff, (tt_filter)filter, err);
    if (ok && 2 * cutoff * tt_series_longest_step(&series) > 1)
        cli_warn(args,
                 "steps of up to %g are over half the cutoff's period: little is smoothed there",
                 tt_series_longest_step(&series));
    for (size_t k = 0; ok && k < series.count; k++) {
        double row[MOST_COLUMNS];
        for (size_t j = 0; j < columns.count; j++)
            row[j] = series.point[k].tensor[columns.component[j]];
        ok = tt_writer_row(out, row, err);
    }
    free(series.point);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {options, cli_input_options, cli_output_options,
                                               NULL};
    static const cli_command command = {"tt-smooth",
                                        "--cutoff F | --period P [OPTIONS] [TENSORS]",
                                        "Remove the noise above a frequency from a tensor stream.",
                                        tables,
                                        1,
                                        run};
    return cli_main(&command, argc, argv);
}

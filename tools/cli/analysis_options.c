#include "analysis_options.h"

const cli_option cli_analysis_options[] = {
    {"direct", 0, NULL, "sum every pair's potential, as tt-run --direct does"},
    {"threads", 0, "N", "how many threads to use (all)"},
    {0}};

bool cli_analysis_choose(const cli *args, tt_analysis_options *options, tt_error *err)
{
    *options = (tt_analysis_options){.is_direct = cli_given(args, "direct")};
    return cli_threads(args, &options->threads, err);
}

static bool read_gas(const tt_reader *reader, tt_galaxy **cloud, double *mass, tt_error *err)
{
    const char *text = tt_reader_note(reader, "gas");
    if (tt_reader_note(reader, "gas-mass") &&
        !(cli_scan_note(reader, "gas-mass", mass, 1) && *mass >= 0))
        return TT_FAIL(err, "its note gas-mass should be a number, zero or more");
    if (*mass == 0)
        return true;
    if (!text)
        return TT_FAIL(err, "it has a gas-mass, but no line '# gas: KIND key=value ...'");
    if (!(*cloud = tt_gas_parse(text, err)))
        return TT_FAIL(err, "in its note of the gas, %s", err->message);
    return tt_galaxy_units(*cloud) == tt_reader_units(reader) ||
           TT_FAIL(err, "its note of the gas is not in the stars' units");
}

bool cli_analyse(const cli *args, const tt_reader *reader, const tt_stars *stars,
                 tt_analysis_options options, tt_analysis *analysis, tt_error *err)
{
    tt_galaxy *cloud = NULL;
    bool ok = read_gas(reader, &cloud, &options.gas_mass, err);
    options.cloud = cloud;
    ok = ok && tt_analyse(analysis, stars, &options, err);
    tt_galaxy_free(cloud);
    if (ok && analysis->found.members.count == 1 && analysis->found.bound_stars < stars->count)
        cli_warn(args,
                 "warning: %s: these stars are not bound together, so one stands for the cluster",
                 tt_reader_name(reader));
    return ok || TT_FAIL_IN(err, "%s", tt_reader_name(reader));
}

bool cli_note_centre(tt_writer *writer, const tt_analysis *analysis, tt_units units, tt_error *err)
{
    const tt_diagnostics *found = &analysis->found;
    return cli_note_numbers(writer, "centre", found->core.centre, 3, 1 / analysis->length_unit,
                            err) &&
           cli_note_numbers(writer, "centre-velocity", found->members.v, 3,
                            tt_units_speed(units) / analysis->speed_unit, err);
}

#include <stdlib.h>

#include "cli/snapshot_options.h"
#include "extract/tracers.h"

static const cli_option options[] = {
    {"id", 0, "ID,...", "follow these particles"},
    {"ids", 0, "FILE", "follow those in this table's column id"},
    {"orbit", 0, "FILE", "follow this table, t x y z [vx vy vz]"},
    {"output", 'o', "DIR", "write each particle's stream to DIR/ID.tt"},
    {"centre", 0, "ID", "measure orbits from this particle (from the origin)"},
    {"skip-missing", 0, NULL, "pass over snapshots that lack a particle, or lie beyond the orbit"},
    {"softening", 0, "[TYPE=]EPS...", "the softening length, of all particles or of one type"},
    {"kernel", 0, "plummer|spline", "the shape of a softened particle (plummer)"},
    {"box", 0, "L", "the side of the periodic box, in the file's units; 0 for none"},
    {"dt", 0, "DT", "the time between star tables that state none"},
    {"threads", 0, "N", "how many threads to use (all)"},
    {0}};

static bool read_choices(cli *args, tt_extract_request *request, tt_error *err)
{
    static const char *const shapes[] = {
        [TT_SOFTENING_PLUMMER] = "plummer", [TT_SOFTENING_SPLINE] = "spline", NULL};
    const bool by_id = cli_given(args, "id") || cli_given(args, "ids");
    const char *centre = cli_text(args, "centre");
    int shape = TT_SOFTENING_PLUMMER;
    if (by_id == cli_given(args, "orbit"))
        return TT_FAIL_USAGE(err, "say what to follow: either --id or --ids, or --orbit");
    if (centre && !tracers_parse_id(centre, strlen(centre), &request->centre, err))
        return TT_FAIL_USAGE(err, "--centre: %s", err->message);
    const bool ok = (by_id || cli_refuse(args, "output", "with --orbit", err)) &&
                    cli_choice(args, "kernel", shapes, &shape, err) &&
                    cli_threads(args, &request->threads, err) &&
                    tt_isa_choose(NULL, &request->isa, err);
    request->has_centre = centre != NULL;
    request->skip_missing = cli_given(args, "skip-missing");
    request->shape = (tt_softening_shape)shape;
    return ok;
}

static bool read_softening(cli *args, double softening[TT_MOST_TYPES], tt_error *err)
{
    /* The last place is for the types that are not named. */
    double given[TT_MOST_TYPES + 1];
    for (size_t type = 0; type <= TT_MOST_TYPES; type++)
        given[type] = -1;
    for (size_t k = 0; k < cli_count(args, "softening"); k++) {
        const char *text = cli_nth_text(args, "softening", k), *equals = strchr(text, '=');
        char *end = NULL;
        const unsigned long type = equals ? strtoul(text, &end, 10) : TT_MOST_TYPES;
        if (equals && (end == text || end != equals || type >= TT_MOST_TYPES))
            return TT_FAIL_USAGE(err, "--softening: a type is a number from 0 to %d",
                                 TT_MOST_TYPES - 1);
        if (given[type] >= 0)
            return TT_FAIL_USAGE(err, "--softening is given twice for the same particles");
        if (!tt_quantity_parse(equals ? equals + 1 : text, TT_LENGTH, "--softening",
                               cli_units(args), &given[type], err))
            return TT_FAIL_USAGE(err, "%s", err->message);
        if (given[type] < 0)
            return TT_FAIL_USAGE(err, "--softening cannot be negative");
    }
    for (size_t type = 0; type < TT_MOST_TYPES; type++)
        softening[type] = given[type] >= 0 ? given[type] : given[TT_MOST_TYPES];
    return true;
}

static bool open_simulation(cli *args, tt_simulation *simulation, tracers *t, tt_error *err)
{
    if (!cli_quantity(args, "box", TT_NUMBER, &simulation->options.box, err) ||
        !cli_positive(args, "dt", TT_TIME, &simulation->interval, err))
        return false;
    if (simulation->options.box < 0)
        return TT_FAIL_USAGE(err, "--box cannot be negative");
    for (size_t k = 0; k == 0 || k < cli_operand_count(args); k++)
        if (!tt_simulation_add(simulation, cli_operand(args, k), NULL, err))
            return false;
    tt_snapshot_header header;
    tt_frame frame = {0};
    if (!tt_simulation_order(simulation, err) ||
        !tt_extract_survey(simulation, &header, &frame, err))
        return false;
    if (!cli_require_units(args, frame.units, simulation->entries[0].path, err))
        return false;
    if (frame.box_in_doubt)
        cli_warn(args,
                 "warning: the volume is taken not to be periodic: if it is, give its side with "
                 "--box, and if not, --box 0");
    snprintf(t->source, sizeof t->source, "%zu, %s, %s, %s%s%s", simulation->count, header.format,
             frame.comoving ? "comoving (t is the age of the universe)" : "not comoving",
             frame.box[0] > 0 ? "periodic" : "not periodic", header.id_origin ? "; ids are " : "",
             header.id_origin ? header.id_origin : "");
    return true;
}

static bool read_orbit(cli *args, tt_path **path, tt_error *err)
{
    if (!cli_given(args, "orbit"))
        return true;
    tt_reader *reader = cli_open_input(args, cli_text(args, "orbit"), "orbit", err);
    *path = reader ? tt_path_read(reader, err) : NULL;
    return *path != NULL;
}

static bool run(cli *args, tt_error *err)
{
    tt_extract_request request = {0};
    tracers t = {.args = args};
    tt_simulation simulation = {0};
    tt_path *path = NULL;
    tt_units stated;
    const tt_units *units;
    bool ok = read_choices(args, &request, err) && cli_stated_units(args, &stated, &units, err) &&
              cli_frame_options(args, units, &simulation.options, err) && tracers_read(&t, err) &&
              open_simulation(args, &simulation, &t, err) &&
              read_softening(args, request.softening, err) && read_orbit(args, &path, err);
    request.ids = t.id;
    request.id_count = t.count;
    request.path = path;
    ok = ok && tt_extract(&simulation, &request, tracers_write, &t, err);
    tt_path_free(path);
    tt_simulation_free(&simulation);
    tracers_free(&t);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {options, cli_snapshot_options, cli_output_options,
                                               NULL};
    static const cli_command command = {
        "tt-extract",
        "--id ID | --ids FILE | --orbit FILE [OPTIONS] [SNAPSHOT...]",
        "Write the tidal tensors along a path through a galaxy simulation.",
        tables,
        SIZE_MAX,
        run};
    return cli_main(&command, argc, argv);
}

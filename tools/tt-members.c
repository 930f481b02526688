#include <stdlib.h>

#include "analysis/membership.h"
#include "base/vec3.h"
#include "cli/analysis_options.h"
#include "table/stars.h"
#include "table/writer.h"

static const cli_option options[] = {
    {"bound", 0, NULL, "write the members only"},
    {"binaries", 0, NULL, "write a row for each binary only: that of its heavier star"},
    {"soft", 0, NULL, "list soft binaries too, which tt-run's nbinary leaves out"},
    {0}};

enum { BOUND, R, ENERGY, PARTNER, A, ECC, COLUMNS };
static const char *const columns[COLUMNS] = {"bound", "r", "energy", "partner", "a", "ecc"};

typedef struct {
    double value[COLUMNS];
    int64_t partner;
} member_row;

static const char *print_cell(const void *context, size_t column, char room[TT_NUMBER_SIZE])
{
    const member_row *row = context;
    if (column == PARTNER)
        tt_number_format_whole(row->partner, room);
    else
        tt_number_format(row->value[column], room);
    return room;
}

/* The eccentricity is the length of the Laplace-Runge-Lenz vector, which keeps its digits on a
 * circle. */
static void add_orbit(member_row *row, const tt_analysis *analysis, const tt_star *star,
                      const tt_star *partner)
{
    const double mass = star->m + partner->m;
    double x[3], v[3], e[3] = {0};
    tt_subtract(star->x, partner->x, x);
    tt_subtract(star->v, partner->v, v);
    tt_add_scaled(e, tt_dot(v, v) / mass - 1 / tt_norm(x), x);
    tt_add_scaled(e, -tt_dot(x, v) / mass, v);
    row->partner = partner->id;
    row->value[A] = analysis->length_unit / (2 / tt_norm(x) - tt_dot(v, v) / mass);
    row->value[ECC] = tt_norm(e);
}

/* A single star is its own partner. */
static uint32_t *find_partners(const tt_analysis *analysis, bool soft_too, tt_error *err)
{
    const tt_bodies *bodies = &analysis->found.bodies;
    uint32_t *partner;
    if (!TT_ALLOCATE(partner, analysis->count, err))
        return NULL;
    for (uint32_t i = 0; i < analysis->count; i++)
        partner[i] = i;
    for (const tt_pair *pair = bodies->pair; pair < bodies->pair + bodies->pair_count; pair++)
        if (soft_too || tt_pair_is_hard(pair, &analysis->found.members)) {
            partner[pair->star[0]] = pair->star[1];
            partner[pair->star[1]] = pair->star[0];
        }
    return partner;
}

static bool is_primary(const tt_star *stars, size_t star, size_t partner)
{
    return stars[star].m == stars[partner].m ? star < partner : stars[star].m > stars[partner].m;
}

static bool write_rows(cli *args, const tt_analysis *analysis, tt_writer *out, tt_error *err)
{
    const tt_diagnostics *found = &analysis->found;
    const double speed = analysis->speed_unit / tt_units_speed(cli_units(args)->units);
    const bool members_only = cli_given(args, "bound"),
               primaries_only = cli_given(args, "binaries");
    uint32_t *partner = find_partners(analysis, cli_given(args, "soft"), err);
    bool ok = partner != NULL;
    for (size_t i = 0; ok && i < analysis->count; i++) {
        const tt_star *star = &analysis->star[i];
        const tt_body *body = tt_diagnostics_body(found, i);
        member_row row = {
            .value = {
                [BOUND] = body->is_bound,
                [R] = sqrt(tt_distance2(star->x, found->core.centre)) * analysis->length_unit,
                [ENERGY] = tt_energy_as_member(body, &found->members) * speed * speed,
            }};
        if (partner[i] != i)
            add_orbit(&row, analysis, star, &analysis->star[partner[i]]);
        if ((members_only && !body->is_bound) ||
            (primaries_only && !is_primary(analysis->star, i, partner[i])))
            tt_writer_drop(out);
        else
            ok = tt_writer_text_row(out, COLUMNS, print_cell, &row, err);
    }
    free(partner);
    return ok;
}

static bool hold_row(void *out, size_t star, tt_error *err)
{
    (void)star;
    return tt_writer_hold(out, err);
}

static bool declare_units(tt_writer *out, tt_error *err)
{
    return tt_writer_declare(out, "r", "pc", err) &&
           tt_writer_declare(out, "energy", "km**2.s**-2", err) &&
           tt_writer_declare(out, "a", "pc", err);
}

static bool run(cli *args, tt_error *err)
{
    tt_analysis_options chosen;
    if (!cli_analysis_choose(args, &chosen, err))
        return false;
    tt_reader *reader = cli_open_input(args, cli_operand(args, 0), "stars", err);
    tt_writer *out = reader ? cli_open_filter(args, reader, columns, COLUMNS, err) : NULL;
    if (!out)
        return false;
    tt_stars stars = {0};
    tt_analysis analysis = {0};
    bool ok = tt_stars_read_with(&stars, reader, &(tt_star_extras){NULL, hold_row, out}, err);
    if (ok)
        cli_warn_of_replaced(args, reader, "centre", columns, COLUMNS);
    ok = ok && cli_analyse(args, reader, &stars, chosen, &analysis, err) &&
         cli_note_centre(out, &analysis, stars.units, err) &&
         (stars.units != TT_UNITS_ASTRO || declare_units(out, err)) &&
         write_rows(args, &analysis, out, err);
    tt_analysis_free(&analysis);
    tt_stars_free(&stars);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {options, cli_analysis_options, cli_input_options,
                                               cli_output_options, NULL};
    static const cli_command command = {
        "tt-members",
        "[OPTIONS] [STARS]",
        "Append each star's membership, radius, energy and binary orbit.",
        tables,
        1,
        run};
    return cli_main(&command, argc, argv);
}

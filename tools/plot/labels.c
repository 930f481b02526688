#include "labels.h"

#include <string.h>

#include "table/reader.h"
#include "table/unit.h"

typedef enum {
    NONE,
    LENGTH,
    MASS,
    TIME,
    SPEED,
    RATE,
    TENSOR,
    DENSITY,
    AREA,
    PHI,
    WORK,
    POWER,
    STAR_RADIUS,
    LUMINOSITY,
    TEMPERATURE,
    DEGREES,
    DISTANCE,
    PROPER_MOTION,
    SURFACE_DENSITY,
    PER_MASS
} unit;

static const struct {
    const char *markup, *plain;
    tt_dimension dimension;
} astro_units[] = {
    [NONE] = {NULL, NULL, TT_NUMBER},
    [LENGTH] = {"pc", "pc", TT_LENGTH},
    [MASS] = {"M_☉", "Msun", TT_MASS},
    [TIME] = {"Myr", "Myr", TT_TIME},
    [SPEED] = {"km s^{−1}", "km/s", TT_SPEED},
    [RATE] = {"Myr^{−1}", "1/Myr", TT_NUMBER},
    [TENSOR] = {"Myr^{−2}", "Myr^-2", TT_NUMBER},
    [DENSITY] = {"M_☉ pc^{−3}", "Msun/pc^3", TT_NUMBER},
    [AREA] = {"pc^2", "pc^2", TT_NUMBER},
    [PHI] = {"km^2 s^{−2}", "(km/s)^2", TT_NUMBER},
    [WORK] = {"M_☉ km^2 s^{−2}", "Msun (km/s)^2", TT_NUMBER},
    [POWER] = {"Myr^{−3}", "Myr^-3", TT_NUMBER},
    [STAR_RADIUS] = {"R_☉", "Rsun", TT_NUMBER},
    [LUMINOSITY] = {"L_☉", "Lsun", TT_NUMBER},
    [TEMPERATURE] = {"K", "K", TT_NUMBER},
    [DEGREES] = {"deg", "deg", TT_NUMBER},
    [DISTANCE] = {"kpc", "kpc", TT_NUMBER},
    [PROPER_MOTION] = {"mas yr^{−1}", "mas/yr", TT_NUMBER},
    [SURFACE_DENSITY] = {"M_☉ pc^{−2}", "Msun/pc^2", TT_NUMBER},
    [PER_MASS] = {"M_☉^{−1}", "1/Msun", TT_NUMBER},
};

typedef struct {
    const char *column, *symbol;
    unit measure;
} known_column;

/* clang-format off */
static const known_column known_columns[] = {
    {"t", "t", TIME}, {"m", "m", MASS}, {"r", "r", LENGTH},
    {"x", "x", LENGTH}, {"y", "y", LENGTH}, {"z", "z", LENGTH},
    {"vx", "v_x", SPEED}, {"vy", "v_y", SPEED}, {"vz", "v_z", SPEED},
    {"Txx", "T_{xx}", TENSOR}, {"Txy", "T_{xy}", TENSOR}, {"Txz", "T_{xz}", TENSOR},
    {"Tyy", "T_{yy}", TENSOR}, {"Tyz", "T_{yz}", TENSOR}, {"Tzz", "T_{zz}", TENSOR},
    {"l1", "λ_1", TENSOR}, {"l2", "λ_2", TENSOR}, {"l3", "λ_3", TENSOR},
    {"le1", "λ_{e,1}", TENSOR}, {"le2", "λ_{e,2}", TENSOR}, {"le3", "λ_{e,3}", TENSOR},
    {"omega", "Ω", RATE}, {"rho", "ρ", DENSITY}, {"rt", "r_t", LENGTH}, {"ej", "E_J", PHI},
    {"tesc", "t_{esc}", TIME}, {"aperture", "aperture", AREA},
    {"tdiss_rel", "t_{diss} / t_{diss, point mass}", NONE},
    {"phix", "Φ(x)", PHI}, {"phiy", "Φ(y)", PHI}, {"phiz", "Φ(z)", PHI}, {"phic", "Φ_c", PHI},
    {"f", "frequency", RATE}, {"period", "period", TIME}, {"power", "power", POWER},
    {"Pxx", "P_{xx}", POWER}, {"Pxy", "P_{xy}", POWER}, {"Pxz", "P_{xz}", POWER},
    {"Pyy", "P_{yy}", POWER}, {"Pyz", "P_{yz}", POWER}, {"Pzz", "P_{zz}", POWER},
    {"n", "N", NONE}, {"nbound", "N_{bound}", NONE}, {"nrt", "N(r < r_t)", NONE},
    {"nbinary", "N_{binary}", NONE}, {"mbound", "M_{bound}", MASS},
    {"r10", "r_{10}", LENGTH}, {"r50", "r_{50}", LENGTH}, {"r90", "r_{90}", LENGTH},
    {"rcore", "r_{core}", LENGTH}, {"energy", "energy", WORK}, {"work", "work", WORK},
    {"error", "relative energy error", NONE},
    {"m0", "m_0", MASS}, {"age", "age", TIME}, {"radius", "R", STAR_RADIUS},
    {"lum", "L", LUMINOSITY}, {"teff", "T_{eff}", TEMPERATURE},
    {"t_ms", "t_{MS}", TIME}, {"t_rem", "t_{rem}", TIME}, {"m_rem", "m_{rem}", MASS},
    {"m1", "m_1", MASS}, {"m2", "m_2", MASS}, {"kick", "v_{kick}", SPEED},
    {"mgas", "M_{gas}", MASS}, {"rgal", "r_{gal}", LENGTH},
};

/* These are known only where a table declares that unit for them, or is of that kind. */
static const struct {
    known_column known;
    const char *kind;
} declared_columns[] = {
    {{"ra", "RA", DEGREES}, NULL}, {{"dec", "Dec", DEGREES}, NULL},
    {{"l", "l", DEGREES}, NULL}, {{"b", "b", DEGREES}, NULL},
    {{"dist", "distance", DISTANCE}, NULL}, {{"vlos", "v_{los}", SPEED}, NULL},
    {{"pmra", "μ_{α*}", PROPER_MOTION}, NULL}, {{"pmdec", "μ_δ", PROPER_MOTION}, NULL},
    {{"gx", "x", LENGTH}, NULL}, {{"gy", "y", LENGTH}, NULL}, {{"gz", "z", LENGTH}, NULL},
    {{"density", "ρ", DENSITY}, NULL}, {{"density", "Σ", SURFACE_DENSITY}, NULL},
    {{"density", "density", DENSITY}, "profile"}, {{"sigma", "σ", SPEED}, "profile"},
    {{"beta", "β", NONE}, "profile"}, {{"mean_mass", "mean mass", MASS}, "profile"},
    {{"dndm", "dN/dm", PER_MASS}, "mass-function"}, {{"energy", "energy", PHI}, NULL},
    {{"mbh", "M_{BH}", MASS}, NULL}, {{"trh", "t_{rh}", TIME}, NULL},
};
/* clang-format on */

/* Elsewhere, these names may mean anything. */
static const struct {
    const char *column, *companion;
} ambiguous[] = {{"f", "power"}, {"error", "energy"}};

static bool is_ambiguous(const plot *picture, const char *column)
{
    const tt_noted_column *noted = tt_noted_column_find(column);
    for (size_t t = 0; noted && t < picture->table_count; t++)
        if (plot_table_offers(&picture->tables[t], column) &&
            !tt_reader_note(picture->tables[t].reader, noted->note))
            return true;
    for (size_t k = 0; k < sizeof ambiguous / sizeof *ambiguous; k++)
        for (size_t t = 0; !strcmp(ambiguous[k].column, column) && t < picture->table_count; t++)
            if (plot_table_offers(&picture->tables[t], column) &&
                !plot_table_offers(&picture->tables[t], ambiguous[k].companion))
                return true;
    return false;
}

static bool is_same_unit(const char *a, const char *b)
{
    tt_unit first, second;
    return strcmp(a, b) == 0 ||
           (tt_unit_parse(a, &first) && tt_unit_parse(b, &second) &&
            tt_unit_is_like(&first, &second) && fabsl(first.size / second.size - 1) < 1e-9L);
}

static const char *declared_unit(const plot_table *table, const char *column)
{
    size_t place;
    return tt_reader_find(table->reader, column, &place) ? table->reader->header.column[place].unit
                                                         : NULL;
}

static const known_column *find_declared(const plot_table *table, const char *column)
{
    const char *declared = declared_unit(table, column), *kind = tt_reader_kind(table->reader);
    for (size_t k = 0; k < sizeof declared_columns / sizeof *declared_columns; k++) {
        const known_column *known = &declared_columns[k].known;
        const char *its_kind = declared_columns[k].kind;
        if (strcmp(known->column, column) == 0 &&
            (its_kind ? kind && strcmp(kind, its_kind) == 0
                      : declared && is_same_unit(declared, astro_units[known->measure].plain)))
            return known;
    }
    return NULL;
}

static const known_column *find_known(const plot *picture, const char *column)
{
    for (size_t t = 0; t < picture->table_count; t++)
        if (find_declared(&picture->tables[t], column))
            return find_declared(&picture->tables[t], column);
    for (size_t k = 0; k < sizeof known_columns / sizeof *known_columns; k++)
        if (strcmp(known_columns[k].column, column) == 0)
            return is_ambiguous(picture, column) ? NULL : &known_columns[k];
    return NULL;
}

/* What a column of that name is in, unless its table declares otherwise; or NULL. */
static const char *usual_unit(const plot *picture, const char *column)
{
    const known_column *known = find_known(picture, column);
    if (!known || known->measure == NONE)
        return NULL;
    return picture->units == TT_UNITS_NBODY ? "N-body units" : astro_units[known->measure].plain;
}

/* A unit that some table declares for the column, and that is not the usual one; or NULL. */
static const char *own_unit(const plot *picture, const char *column)
{
    const char *usual = usual_unit(picture, column);
    for (size_t t = 0; t < picture->table_count; t++) {
        const char *own = declared_unit(&picture->tables[t], column);
        if (own && !(usual && is_same_unit(own, usual)))
            return own;
    }
    return NULL;
}

bool plot_check_units(const plot *picture, tt_error *err)
{
    for (const plot_table *table = picture->tables; table < picture->tables + picture->table_count;
         table++) {
        for (size_t k = 0; k < table->columns; k++) {
            const char *column = table->names[k], *shown = own_unit(picture, column);
            const char *held = declared_unit(table, column);
            held = held ? held : usual_unit(picture, column);
            if (shown && held && !is_same_unit(shown, held))
                return TT_FAIL(err, "%s: column %s is in %s, but in %s in another table",
                               tt_reader_name(table->reader), column, held, shown);
        }
    }
    return true;
}

static const known_column *look_up(const plot *picture, const char *column)
{
    return own_unit(picture, column) ? NULL : find_known(picture, column);
}

static unit measure_of(const plot *picture, const char *column)
{
    const known_column *known = look_up(picture, column);
    return known ? known->measure : NONE;
}

tt_dimension plot_column_dimension(const plot *picture, const char *column)
{
    return astro_units[measure_of(picture, column)].dimension;
}

bool plot_is_in_degrees(const plot *picture, const char *column)
{
    return measure_of(picture, column) == DEGREES;
}

plot_number plot_exact(double value)
{
    plot_number number = {"NaN"};
    if (isfinite(value))
        tt_number_format(value, number.text);
    return number;
}

/* Between double quotes gnuplot runs `commands`. Its single quotes cannot hold every text. */
static void write_escaped(FILE *out, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == '"' || *c == '\\')
            fprintf(out, "\\%c", *c);
        else if (*c == '`' || *c == '@')
            fprintf(out, "\\%o", *c);
        else
            fputc(*c < ' ' || *c == 0x7f ? ' ' : *c, out);
    }
}

void plot_quote(FILE *out, const char *prefix, const char *text)
{
    fprintf(out, "\"%s", prefix);
    write_escaped(out, text);
    fputc('"', out);
}

void plot_write_text(FILE *out, const char *text)
{
    plot_quote(out, "", text);
    fputs(" noenhanced", out);
}

void plot_write_symbol(FILE *out, const plot *picture, const char *column)
{
    const known_column *known = look_up(picture, column);
    if (picture->format != PLOT_TEXT && known)
        fprintf(out, "\"%s\" enhanced", known->symbol);
    else
        plot_write_text(out, column);
}

/* Empty if it is not known. */
static const char *unit_text(const plot *picture, const char *column, bool markup)
{
    const char *own = own_unit(picture, column), *usual = usual_unit(picture, column);
    if (own || !usual)
        return own ? own : "";
    return markup && picture->units == TT_UNITS_ASTRO
               ? astro_units[measure_of(picture, column)].markup
               : usual;
}

/* A unit follows the last of the columns that share it. */
void plot_write_axis_label(FILE *out, const plot *picture, const plot_axis *axis)
{
    if (axis->label) {
        plot_write_text(out, axis->label);
        return;
    }
    bool markup = picture->format != PLOT_TEXT;
    for (size_t k = 0; k < axis->count; k++)
        markup = markup && look_up(picture, axis->columns[k]);
    fputc('"', out);
    for (size_t k = 0; k < axis->count; k++) {
        const known_column *known = look_up(picture, axis->columns[k]);
        const char *its_unit = axis->in_kpc ? "kpc" : unit_text(picture, axis->columns[k], markup);
        write_escaped(out, markup && known ? known->symbol : axis->columns[k]);
        const bool last = k + 1 == axis->count;
        const bool shares =
            !last && (axis->in_kpc ||
                      strcmp(its_unit, unit_text(picture, axis->columns[k + 1], markup)) == 0);
        if (!shares && *its_unit) {
            fputs(" [", out);
            write_escaped(out, its_unit);
            fputc(']', out);
        }
        fputs(last ? "" : shares ? ", " : "; ", out);
    }
    fputs(markup ? "\" enhanced" : "\" noenhanced", out);
}

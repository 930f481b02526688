#include "table/meaning.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "table/claims.h"
#include "table/doubt.h"
#include "table/notes.h"

typedef struct {
    tt_header *header;
    const tt_request *request;
    tt_claim *claim;
    unsigned takes;      /* the sets of columns that the table is read for */
    bool says_astro;     /* in a note, or by --units */
    unsigned undeclared; /* 1 << measure, for each that a column has with no unit */
} reading;

/* A column that is not read for itself may be another quantity altogether: a temperature T [K]. */
static bool read_unit(reading *r, size_t k, tt_error *err)
{
    tt_claim *claim = &r->claim[k];
    const tt_standard *column = claim->standard;
    const char *name = tt_names_name(&r->header->spelled, k);
    tt_unit unit;
    if (!tt_unit_parse(claim->unit, &unit))
        return TT_FAIL(err, "column %.60s has an unknown unit, '%s': see tt-tables(5)", name,
                       claim->unit);
    if (unit.is_nbody)
        return tt_header_state_units(r->header, TT_UNITS_NBODY, err);
    if (tt_measure_of_unit(&unit) != column->measure) {
        claim->standard = NULL;
        return !(claim->entry || r->takes & column->set) ||
               TT_FAIL(err, "column %.60s is in %s, but should be %s", name, claim->unit,
                       tt_measure_noun(column->measure));
    }
    tt_column_units *units = &r->header->column[k];
    units->conversion = tt_measure_conversion(column->measure, &unit);
    units->converts = units->conversion.factor != 1;
    r->header->converted += units->converts;
    return tt_header_state_units(r->header, TT_UNITS_ASTRO, err);
}

static bool has_measure(const tt_claim *claim)
{
    return claim->standard && claim->standard->measure < TT_MEASURES;
}

/* Beside t [Myr], a column without a unit is in astro's. Beside t [Gyr] it could be in anything. */
static bool check_undeclared(const reading *r, size_t k, tt_error *err)
{
    const tt_header *header = r->header;
    const tt_standard *column = r->claim[k].standard;
    bool has_sibling = false;
    for (size_t j = 0; j < header->count; j++)
        has_sibling |=
            header->column[j].converts && r->claim[j].standard->measure == column->measure;
    const bool in_doubt =
        (header->converted > 0 || (header->system.given && !header->system.is_spoken)) &&
        !r->says_astro && (!r->takes || r->takes & column->set);
    if (!has_sibling && !in_doubt)
        return true;
    const char *name = tt_names_name(&header->spelled, k);
    const char *ours = tt_measure_spelling(column->measure);
    return TT_FAIL(err,
                   "column %.60s declares no unit, though others do: give it one, as in --map "
                   "'%s=%.60s[%s]'%s",
                   name, column->name, name, ours,
                   has_sibling ? "" : ", or give --units astro for all such columns");
}

static bool read_units(reading *r, tt_error *err)
{
    tt_header *header = r->header;
    for (size_t k = 0; k < header->count; k++) {
        tt_claim *claim = &r->claim[k];
        if (has_measure(claim) && !*claim->unit)
            memcpy(claim->unit, header->system.unit[claim->standard->measure], TT_UNIT_SIZE);
        if (has_measure(claim) && *claim->unit && !read_unit(r, k, err))
            return false;
    }
    for (size_t k = 0; k < header->count; k++)
        if (has_measure(&r->claim[k]) && !*r->claim[k].unit) {
            r->undeclared |= 1U << r->claim[k].standard->measure;
            if (!check_undeclared(r, k, err))
                return false;
        }
    return true;
}

static const char *new_name(const reading *r, size_t k)
{
    const tt_claim *claim = &r->claim[k];
    return claim->standard ? claim->standard->name
           : claim->entry  ? claim->entry->ours
                           : tt_names_name(&r->header->spelled, k);
}

/* A column whose name --map gives to another is kept, as m_orig. */
static bool name_column(reading *r, size_t k, tt_error *err)
{
    tt_buffer name = {0};
    bool ok = tt_buffer_add_text(&name, new_name(r, k), err);
    for (size_t j = 0; ok && r->request->map && !r->claim[k].entry && j < r->header->count; j++)
        if (r->claim[j].entry && strcmp(new_name(r, j), name.bytes) == 0)
            ok = tt_buffer_add_text(&name, "_orig", err);
    char **names = r->header->names;
    names[k] = name.bytes;
    for (size_t before = 0; ok && before < k; before++)
        if (strcmp(names[before], names[k]) == 0)
            ok = TT_FAIL(err, "columns %zu and %zu are both named %.60s", before + 1, k + 1,
                         names[k]);
    return ok;
}

static bool choose_kind(const reading *r, tt_error *err)
{
    tt_header *header = r->header;
    size_t column;
    if (header->kind)
        return true;
    const bool stars =
        tt_header_find(header, "m", &column) && tt_header_find(header, "vx", &column);
    const char *evident = tt_header_find(header, "Txx", &column) ? "tensors"
                          : stars                                ? "stars"
                                                                 : "table";
    header->kind = tt_copy_text(r->request->kind ? r->request->kind : evident, err);
    return header->kind != NULL;
}

/* As a note will give it back. */
static bool keep_unit(tt_column_units *column, const char *unit, tt_error *err)
{
    tt_buffer safe = {0};
    const bool ok = tt_buffer_add_escaped(&safe, unit, err);
    column->unit = safe.bytes;
    if (ok && safe.size + 1 >= TT_UNIT_SIZE)
        memcpy(safe.bytes, "?", sizeof "?");
    return ok;
}

/* Those of other columns than the standard ones are carried along, unless they go without saying.
 */
static bool keep_other_units(const reading *r, tt_error *err)
{
    tt_header *header = r->header;
    for (size_t k = 0; k < header->count; k++) {
        const char *unit = r->claim[k].unit;
        if (r->claim[k].standard || !*unit)
            continue;
        const char *ours = tt_column_astro_unit(header->kind, header->names[k]);
        if (ours && strcmp(ours, unit) == 0 && header->versioned && !header->states_units)
            tt_header_state_units(header, TT_UNITS_ASTRO, err);
        if ((!ours || strcmp(ours, unit) != 0 || header->units != TT_UNITS_ASTRO) &&
            !keep_unit(&header->column[k], unit, err))
            return false;
    }
    return true;
}

/* "converted: x y z from kpc; m from kg" */
static bool note_conversions(const reading *r, tt_error *err)
{
    tt_header *header = r->header;
    tt_buffer *notes = &header->notes;
    if (header->converted == 0)
        return true;
    bool ok = tt_buffer_add_item(notes, "converted", strlen("converted"), err);
    for (size_t k = 0, next; ok && k < header->count; k = next) {
        for (next = k + 1; next < header->count && !header->column[next].converts;)
            next++;
        if (!header->column[k].converts)
            continue;
        const bool last = next == header->count;
        ok =
            tt_buffer_add_text(notes, header->names[k], err) && tt_buffer_add_text(notes, " ", err);
        if (last || strcmp(r->claim[k].unit, r->claim[next].unit) != 0)
            ok = ok && tt_buffer_add_text(notes, "from ", err) &&
                 tt_buffer_add_text(notes, r->claim[k].unit, err) &&
                 tt_buffer_add(notes, last ? "" : "; ", last ? 1 : 2, err);
    }
    return ok;
}

static bool settle_units(const reading *r, const char *file, bool noted, tt_error *err)
{
    tt_header *header = r->header;
    const tt_units *units = r->request->units;
    if (units && header->states_units && *units != header->units)
        return TT_FAIL_USAGE(err, "%s: its header says that it is in %s units, not %s", file,
                             tt_units_name(header->units), tt_units_name(*units));
    if (units)
        header->units = *units;
    char unit[TT_UNIT_SIZE];
    const bool astro = header->units == TT_UNITS_ASTRO;
    const bool is_sky = r->request->is_sky;
    const unsigned measures = is_sky ? 1U << TT_OF_LENGTH | 1U << TT_OF_SPEED : r->undeclared;
    const size_t line = header->versioned || ((noted || units) && !astro)
                            ? 0
                            : tt_doubt_units(&header->preamble, header->names_line, measures,
                                             is_sky ? 1000 : astro, unit);
    if (line && is_sky)
        tt_header_warn(header,
                       "%s:%zu: this speaks of %s, but where a column names no unit, kpc and km/s "
                       "are taken: give others as in --map 'dist=NAME[pc]'",
                       file, line, unit);
    else if (line)
        tt_header_warn(header,
                       "%s:%zu: this speaks of %s, but the table is read in %s units: declare "
                       "others as in '# units: kpc Gyr km/s Msun'",
                       file, line, unit, tt_units_name(header->units));
    return true;
}

bool tt_header_interpret(tt_header *header, const char *file, const tt_request *request,
                         tt_error *err)
{
    const size_t count = header->spelled.count;
    if (count > TT_MOST_COLUMNS) {
        tt_error_set(err, TT_FAILED, "more columns than the limit of %d", TT_MOST_COLUMNS);
        return tt_fail_at(file, header->names_line, err);
    }
    reading r = {.header = header, .request = request};
    if (!tt_notes_read_units(header, file, request->units, err) ||
        !TT_ALLOCATE(header->names, count, err) || !TT_ALLOCATE(header->column, count, err) ||
        !TT_ALLOCATE(r.claim, count, err))
        return false;
    header->count = count;
    const bool noted = header->states_units && !header->system.given;
    r.says_astro = noted || (request->units && *request->units == TT_UNITS_ASTRO);
    bool ok = tt_claims_make(r.claim, header, request, err);
    r.takes = header->whole ? header->whole->takes : 0;
    ok = ok && read_units(&r, err);
    for (size_t k = 0; ok && k < count; k++)
        ok = name_column(&r, k, err);
    ok = (ok || tt_fail_at(file, header->names_line, err)) && choose_kind(&r, err) &&
         keep_other_units(&r, err) && settle_units(&r, file, noted, err) &&
         tt_notes_adopt(header, err) && note_conversions(&r, err);
    free(r.claim);
    return ok;
}

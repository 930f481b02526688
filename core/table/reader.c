#include "table/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "table/notes.h"

/* Times that awk has printed have six digits. */
static const double TIME_ROUNDING = 5e-6;

static bool fits(const tt_reader *reader)
{
    const tt_cells *row = &reader->row;
    return row->count == reader->header.count ||
           (row->count > reader->header.count && row->count <= TT_MOST_COLUMNS &&
            tt_cells_filled(row) <= reader->header.count);
}

static bool has_text(const tt_cells *row, const char *part)
{
    for (size_t k = 0; k < row->count; k++)
        if (row->cell[k].kind == TT_CELL_TEXT && strstr(row->cell[k].text, part))
            return true;
    return false;
}

bool tt_reader_split(tt_reader *reader, const char *line, size_t length, tt_error *err)
{
    tt_cells *row = &reader->row;
    if (reader->header.fixed.count > 0)
        return tt_fixed_split(&reader->header.fixed, line, row, err) ||
               tt_fail_at(tt_reader_name(reader), tt_reader_line(reader), err);
    if (!tt_cells_split(row, line, length, reader->header.separator, err))
        return false;
    if (reader->header.vectors.count > 0)
        return tt_ecsv_spread(&reader->header.vectors, row, err) ||
               tt_fail_at(tt_reader_name(reader), tt_reader_line(reader), err);
    if (reader->header.separator != '\t' || fits(reader))
        return true;
    /* A row that was typed into a file of tabs; safe only where it is all numbers. */
    return tt_cells_split(row, line, length, ' ', err) &&
           ((fits(reader) && !has_text(row, "")) || tt_cells_split(row, line, length, '\t', err));
}

static bool refuse_row(const tt_reader *reader, tt_error *err)
{
    const tt_cells *row = &reader->row;
    const size_t count = row->count < reader->header.count ? row->count : tt_cells_filled(row);
    const char *hint = "", *plural = count == 1 ? "" : "s";
    if (!tt_text_line_ended(reader->text) && count < reader->header.count)
        hint = ": the input was cut short";
    else if (has_text(row, "**"))
        hint = ": a value overflowed its Fortran format, leaving ****";
    if (reader->header.other_header)
        tt_error_set(err, TT_FAILED, "the columns change: line %zu starts another table",
                     reader->header.other_header);
    else if (row->open_quote)
        tt_error_set(err, TT_FAILED, "a quote is not closed; a cell cannot span lines");
    else if (row->count > TT_MOST_COLUMNS)
        tt_error_set(err, TT_FAILED, "more columns than the limit of %d", TT_MOST_COLUMNS);
    else if (reader->header.names_line)
        tt_error_set(err, TT_FAILED, "the row has %zu column%s, but line %zu names %zu%s", count,
                     plural, reader->header.names_line, reader->header.count, hint);
    else
        tt_error_set(err, TT_FAILED, "the row has %zu column%s, but the first has %zu%s", count,
                     plural, reader->header.count, hint);
    return TT_FAIL_IN(err, "%s:%zu", tt_reader_name(reader), tt_reader_line(reader));
}

static bool refuse_cell(const tt_reader *reader, size_t column, tt_error *err)
{
    const tt_cell *cell = &reader->row.cell[column];
    const char *cause = "is not a number";
    if (cell->kind == TT_CELL_DOUBTFUL)
        cause = "is ambiguous: does it mark decimals or thousands? Use decimal points throughout, "
                "and no thousands separators";
    else if (cell->kind == TT_CELL_NUMBER && isinf(cell->value))
        cause = "is not finite";
    else if (strstr(cell->text, "**"))
        cause = "is not a number: the value overflowed its Fortran format";
    else if (!reader->decoder && !tt_text_line_ended(reader->text) &&
             column + 1 == reader->header.count)
        cause = "is not a number: was the input cut short?";
    else if (cell->length == 0)
        cause = "is not a number: the cell is empty";
    return TT_FAIL(err, "%s:%zu: column %s: '%.60s' %s", tt_reader_name(reader),
                   tt_reader_line(reader), reader->header.names[column], cell->text, cause);
}

/* In any column: passed through to a stream, 1.234 would no longer look doubtful. */
static bool check_points(const tt_reader *reader, tt_error *err)
{
    for (size_t k = 0; reader->row.decimal_mark == ',' && k < reader->header.count; k++)
        if (reader->row.cell[k].kind == TT_CELL_DOUBTFUL)
            return refuse_cell(reader, k, err);
    return true;
}

static bool check_index(tt_reader *reader, tt_error *err)
{
    const tt_cell *first = reader->row.cell;
    return (first && first->value == reader->header.next_index++) ||
           TT_FAIL(err,
                   "%s:%zu: the first column has no name, and is not the row's number: name it",
                   tt_reader_name(reader), tt_reader_line(reader));
}

void tt_reader_convert(tt_reader *reader)
{
    tt_header *header = &reader->header;
    for (size_t k = 0; header->converted > 0 && k < header->count && k < reader->row.count; k++) {
        tt_column_units *column = &header->column[k];
        tt_cell *cell = &reader->row.cell[k];
        if (!column->converts || cell->kind != TT_CELL_NUMBER)
            continue;
        cell->value = tt_convert(column->conversion, cell->value);
        cell->length = tt_number_format(cell->value, column->text);
        cell->text = column->text;
        cell->respell = false;
    }
}

/* A rule that frames the table; but "-- -- --" may be a row of missing values. */
static bool is_frame(const tt_reader *reader, const char *line)
{
    return !tt_is_digit(line[*line == '-']) && tt_line_is_rule(line) &&
           tt_preamble_has_rule(&reader->header.preamble) &&
           (strpbrk(line, "=+") || tt_preamble_has(&reader->header.preamble, line));
}

static bool next_line(tt_reader *reader, tt_error *err)
{
    const size_t last_row = tt_text_line(reader->text);
    char *line;
    size_t length;
    while (tt_text_next(reader->text, &line, &length, err)) {
        const char *comment = reader->header.fixed.has_no_comments ? NULL : tt_line_comment(line);
        if (comment) {
            const size_t number = tt_text_line(reader->text);
            if (!tt_notes_check_comment(&reader->header, comment, number, err))
                return tt_fail_at(tt_reader_name(reader), number, err);
        } else if (!is_frame(reader, line)) {
            if (!tt_reader_split(reader, line, length, err))
                return false;
            if (tt_cells_filled(&reader->row) > 0)
                return true;
        }
        if (!tt_text_check_gap(reader->text, last_row, err))
            return false;
    }
    return false;
}

/* False, as the end is. */
static bool finish(tt_reader *reader, bool cut, tt_error *err)
{
    tt_header *header = &reader->header;
    const double last = header->last_time;
    if (err->status != TT_OK || !header->has_last_time || isinf(reader->time) ||
        (!cut && reader->time >= last - TIME_ROUNDING * fabs(last)))
        return false;
    tt_header_warn(header, "%s stops short, at t = %.15g of %.15g%s: did its writer fail?",
                   tt_reader_name(reader), reader->time, last,
                   cut ? ", and then in a row that was cut and is not used" : "");
    return false;
}

bool tt_reader_next(tt_reader *reader, tt_error *err)
{
    tt_header *header = &reader->header;
    const tt_cells *row = &reader->row;
    if (!reader->row_waiting) {
        if (!(reader->decoder ? reader->decoder->next(reader->decoder, &reader->row, err)
                              : next_line(reader, err)))
            return finish(reader, false, err);
        if (!reader->is_reversed)
            tt_reader_convert(reader);
    }
    reader->row_waiting = false;
    const bool unended = !reader->decoder && !tt_text_line_ended(reader->text);
    if (header->has_last_time) {
        const tt_cell *t =
            header->time_column < row->count ? &row->cell[header->time_column] : NULL;
        const bool has_time = t && t->kind == TT_CELL_NUMBER;
        if (unended && !(has_time && fits(reader) && t->value >= header->last_time)) {
            err->status = TT_OK;
            return finish(reader, true, err);
        }
        reader->time = has_time ? t->value : reader->time;
    }
    if (!fits(reader) || row->open_quote || header->other_header)
        return refuse_row(reader, err);
    /* Our writer ends every row, so either an editor dropped the newline or the writer died. */
    if (unended && header->versioned)
        tt_header_warn(header,
                       "%s:%zu: the last line has no newline; if the stream was cut short, so was "
                       "the value of %s",
                       tt_reader_name(reader), tt_reader_line(reader),
                       header->names[header->count - 1]);
    return check_points(reader, err) && (!header->has_index || check_index(reader, err));
}

void tt_reader_close(tt_reader *reader)
{
    if (!reader)
        return;
    if (reader->decoder)
        reader->decoder->close(reader->decoder);
    tt_header_free(&reader->header);
    tt_cells_free(&reader->row);
    tt_text_close(reader->text);
    free(reader);
}

const char *tt_reader_name(const tt_reader *reader)
{
    return tt_text_name(reader->text);
}

const char *tt_reader_kind(const tt_reader *reader)
{
    return reader->header.kind;
}

tt_units tt_reader_units(const tt_reader *reader)
{
    return reader->header.units;
}

const char *tt_reader_warning(const tt_reader *reader)
{
    return *reader->header.warning ? reader->header.warning : NULL;
}

bool tt_reader_next_note(const tt_reader *reader, size_t *cursor, const char **key,
                         const char **value)
{
    if (*cursor >= reader->header.notes.size)
        return false;
    *key = reader->header.notes.bytes + *cursor;
    *value = *key + strlen(*key) + 1;
    *cursor += strlen(*key) + strlen(*value) + 2;
    return true;
}

const char *tt_reader_note(const tt_reader *reader, const char *key)
{
    const char *found = NULL, *name, *value;
    for (size_t cursor = 0; tt_reader_next_note(reader, &cursor, &name, &value);)
        if (strcmp(name, key) == 0)
            found = value;
    return found;
}

size_t tt_reader_column_count(const tt_reader *reader)
{
    return reader->header.count;
}

const char *tt_reader_column_name(const tt_reader *reader, size_t column)
{
    return reader->header.names[column];
}

const char *tt_reader_unit(const tt_reader *reader, size_t column)
{
    const tt_header *header = &reader->header;
    if (header->column[column].unit || header->units != TT_UNITS_ASTRO)
        return header->column[column].unit;
    const tt_noted_column *noted = tt_noted_column_find(header->names[column]);
    if (noted && tt_reader_note(reader, noted->note))
        return noted->unit;
    return tt_column_astro_unit(header->kind, header->names[column]);
}

bool tt_reader_find(const tt_reader *reader, const char *name, size_t *column)
{
    return tt_header_find(&reader->header, name, column);
}

/* The command that would make the column from what the table has; or NULL. */
static const char *missing_step(const tt_reader *reader, const char *name)
{
    static const struct {
        const char *wanted, *present, *advice;
    } steps[] = {
        {"x y z", "ra", "tt-sky --reverse makes it"},
        {"ra dec l b pmra pmdec vlos", "x", "tt-sky makes it"},
        {"teff lum", "m", "tt-stellar makes it"},
        {"density dndm", "m", "tt-profile makes it"},
        {"m x ra teff", "mbound", "stars are in the files of tt-run --snapshots"},
    };
    for (size_t k = 0, column; k < sizeof steps / sizeof *steps; k++)
        if (tt_is_among(name, steps[k].wanted) && tt_reader_find(reader, steps[k].present, &column))
            return steps[k].advice;
    return NULL;
}

static bool refuse_missing(const tt_reader *reader, const char *name, tt_error *err)
{
    enum { LONGEST_LIST = TT_MESSAGE_SIZE / 2 };
    const tt_header *header = &reader->header;
    if (!header->is_named)
        return TT_FAIL(err, "%s: no column %s, and no line of names", tt_reader_name(reader), name);
    const char *kind = header->versioned && strcmp(header->kind, "table") != 0 ? header->kind : "";
    tt_error_set(err, TT_FAILED, "no column %s; this %s%stable has", name, kind, *kind ? " " : "");
    for (size_t k = 0; k < header->count && strlen(err->message) < LONGEST_LIST; k++)
        tt_error_set(err, TT_FAILED, "%s %s%s", err->message, header->names[k],
                     strlen(err->message) + 1 + strlen(header->names[k]) < LONGEST_LIST ? ""
                                                                                        : " ...");
    if (missing_step(reader, name))
        tt_error_set(err, TT_FAILED, "%s (%s)", err->message, missing_step(reader, name));
    else if (!header->versioned)
        tt_error_set(err, TT_FAILED, "%s (if one is %s, give --map %s=NAME)", err->message, name,
                     name);
    return tt_fail_at(tt_reader_name(reader), header->names_line, err);
}

/* Of several that are missing, the one to name is one that no column seems to be. */
static bool seems_present(const tt_header *header, const char *name)
{
    char unit[TT_UNIT_SIZE];
    for (size_t k = 0; k < header->count; k++) {
        const tt_standard *column = tt_standard_guess(header->names[k], unit);
        if (column && strcmp(column->name, name) == 0)
            return true;
    }
    return false;
}

bool tt_reader_require(const tt_reader *reader, const char *const *names, size_t count,
                       size_t *columns, tt_error *err)
{
    const char *missing = NULL;
    for (size_t k = 0; k < count; k++) {
        if (!tt_reader_find(reader, names[k], &columns[k])) {
            missing = missing && !seems_present(&reader->header, missing) ? missing : names[k];
            continue;
        }
        const char *unit = reader->header.column[columns[k]].unit;
        const tt_standard *standard = tt_standard_find(names[k]);
        if (unit && standard && standard->measure < TT_MEASURES &&
            strcmp(standard->name, names[k]) == 0)
            return TT_FAIL(err, "%s: column %s is in %s, but should be %s", tt_reader_name(reader),
                           names[k], unit, tt_measure_noun(standard->measure));
    }
    return !missing || refuse_missing(reader, missing, err);
}

size_t tt_reader_line(const tt_reader *reader)
{
    return reader->decoder ? reader->decoder->line : tt_text_line(reader->text);
}

const char *tt_reader_text(const tt_reader *reader, size_t column)
{
    return reader->row.cell[column].text;
}

bool tt_reader_number(const tt_reader *reader, size_t column, double *value, tt_error *err)
{
    const tt_cell *cell = &reader->row.cell[column];
    if (cell->kind != TT_CELL_NUMBER || isnan(cell->value))
        return refuse_cell(reader, column, err);
    *value = cell->value;
    return true;
}

bool tt_reader_numbers(const tt_reader *reader, const size_t *columns, size_t count, double *values,
                       tt_error *err)
{
    for (size_t k = 0; k < count; k++) {
        const tt_cell *cell = &reader->row.cell[columns[k]];
        if (cell->kind != TT_CELL_NUMBER || !isfinite(cell->value))
            return refuse_cell(reader, columns[k], err);
        values[k] = cell->value;
    }
    return true;
}

#include "table/declared.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool split_line(const char *line, bool join_powers, tt_cells *cells, tt_error *err)
{
    const char *separator = strpbrk(line, ";,\t|");
    if (separator || strchr(line, '"'))
        return tt_cells_split(cells, line, strlen(line), *(separator ? separator : " "), err);
    tt_buffer items = {0};
    char unit[TT_UNIT_SIZE];
    bool ok = tt_buffer_add(&items, "", 0, err);
    for (size_t k = 0; ok && k <= TT_MOST_COLUMNS && (line = tt_unit_take(line, join_powers, unit));
         k++)
        ok = tt_buffer_add_item(&items, unit, strlen(unit), err);
    ok = ok && tt_cells_adopt(cells, items.bytes, items.size, err);
    free(items.bytes);
    return ok;
}

static bool is_bracketed(const tt_cell *cell)
{
    if (cell->length < 2 || !strchr("[(", *cell->text) ||
        !strchr("])", cell->text[cell->length - 1]))
        return false;
    /* But not (km/s)/(kpc). */
    tt_unit unit;
    return *cell->text == '[' || !strchr(cell->text + 1, '(') || !tt_unit_parse(cell->text, &unit);
}

/* Without brackets; "" for a dash, a piece of a rule, or a column's number as in (12). */
static const char *bare_unit(const tt_cell *cell, char unit[TT_UNIT_SIZE])
{
    const size_t bracket = is_bracketed(cell);
    snprintf(unit, TT_UNIT_SIZE, "%.*s", (int)(cell->length - 2 * bracket), cell->text + bracket);
    const bool none = unit[strspn(unit, bracket ? "0123456789 -" : "-=_+|")] == '\0';
    /* IPAC allows dashes for blanks. */
    for (size_t length = strlen(unit); length > 0 && unit[length - 1] == '-';)
        unit[--length] = '\0';
    return none || tt_is_among(unit, "none") ? "" : unit + strspn(unit, "-");
}

static bool is_type(const char *text)
{
    char word[TT_WORD_SIZE];
    const char *end = tt_take_letters(text + strspn(text, "<>0123456789"), word);
    return end[strspn(end, "0123456789")] == '\0' &&
           (tt_is_among(word, "float double real int uint long integer char str string bytes bool "
                              "object null date") ||
            (strlen(word) == 1 && strchr("NSU", *word)));
}

/* Of the cells of one line. */
typedef struct {
    size_t filled, types, bracketed;
    size_t sure, weak, others;              /* weak: a unit, but as likely the name of a column */
    bool repeats, has_number, has_quantity; /* as "10 Myr" is, unless it is a scale */
} tally;

static void count_cell(tally *t, const tt_cell *cell, const tt_cell *before)
{
    char room[TT_UNIT_SIZE];
    const char *text = bare_unit(cell, room);
    tt_unit unit;
    t->filled++;
    t->types += is_type(cell->text);
    t->bracketed += is_bracketed(cell);
    t->has_quantity |=
        tt_is_digit(*cell->text) && strchr(cell->text, ' ') && !strpbrk(cell->text, "*/");
    t->repeats |= before && strcmp(cell->text, before->text) == 0;
    if (*text && (!tt_unit_parse(text, &unit) || !strpbrk(text, TT_LETTERS)))
        t->others++;
    else if (!is_bracketed(cell) && *text && tt_unit_is_also_word(text))
        t->weak++;
    else
        t->sure++;
}

bool tt_line_classify(const char *line, size_t under, tt_line_role *role, tt_error *err)
{
    *role = TT_LINE_RULE;
    if (tt_line_is_rule(line))
        return true;
    *role = TT_LINE_OF_TEXT;
    if (tt_after_units_label(line) || strstr(line, " in "))
        return true;
    tt_cells cells = {0};
    tally t = {0};
    const bool ok = split_line(line, false, &cells, err);
    for (size_t k = 0; ok && k < cells.count; k++)
        t.has_number |= cells.cell[k].kind != TT_CELL_TEXT;
    /* Most lines are soon seen to be neither units nor types. */
    for (size_t k = 0; ok && k < cells.count && !t.has_number &&
                       (under > 0 || t.types == t.filled || 2 * t.others < cells.count);
         k++)
        if (cells.cell[k].length > 0)
            count_cell(&t, &cells.cell[k], k > 0 ? &cells.cell[k - 1] : NULL);
    const bool fits = under > 0 && tt_cells_filled(&cells) <= under && cells.count + 1 >= under;
    tt_cells_free(&cells);

    const bool known = t.repeats ? t.sure + t.weak > t.others : t.sure > t.weak + t.others;
    const bool unknown = fits && (t.repeats || 2 * t.bracketed > t.filled);
    *role = t.has_number || (t.has_quantity && !fits && !t.repeats) ? TT_LINE_OF_TEXT
            : t.types == t.filled && t.types > 2                    ? TT_LINE_OF_TYPES
            : known || unknown                                      ? TT_LINE_OF_UNITS
                                                                    : TT_LINE_OF_TEXT;
    return ok;
}

bool tt_names_take_cells(tt_names *names, const tt_cells *cells, tt_error *err)
{
    for (size_t k = 0; k < names->count && k < cells->count; k++) {
        char room[TT_UNIT_SIZE];
        const char *unit = bare_unit(&cells->cell[k], room);
        if (*unit && !tt_names_set_unit(names, k, unit, err))
            return false;
    }
    return true;
}

bool tt_names_take_units(tt_names *names, const char *line, size_t *count, tt_error *err)
{
    tt_cells cells = {0};
    bool ok = split_line(line, false, &cells, err) &&
              (tt_cells_filled(&cells) <= names->count || split_line(line, true, &cells, err));
    /* Blanks cannot show an empty cell; the last column, an id, may well have no unit. */
    const bool fits = cells.count + 1 >= names->count && tt_cells_filled(&cells) <= names->count;
    *count = fits ? names->count : cells.count;
    ok = ok && (!fits || tt_names_take_cells(names, &cells, err));
    tt_cells_free(&cells);
    return ok;
}

const char *tt_after_units_label(const char *text)
{
    char word[TT_WORD_SIZE];
    text = tt_take_letters(text + strspn(text, " \t\\"), word);
    text += strspn(text, " \t:=");
    return !tt_is_among(word, "unit units") ? NULL : text + (strncmp(text, "are ", 4) == 0 ? 4 : 0);
}

/* Blanks the word that ends at `mark`, if it is a standard column or the name of a measure. */
static bool blank_label(const char *text, char *mark)
{
    char word[TT_WORD_SIZE], *end = mark;
    while (end > text && end[-1] == ' ')
        end--;
    char *start = end;
    while (start > text && strchr(TT_LETTERS "_", start[-1]))
        start--;
    snprintf(word, sizeof word, "%.*s", (int)(end - start), start);
    memset(start, ' ', (size_t)(mark - start));
    return !*word || tt_measure_of_word(word) < TT_MEASURES || tt_standard_find(word);
}

/* Leaves the bare units of "length = kpc, t in Gyr and m [Msun]". */
static bool blank_labels(char *text)
{
    for (char *c = text; *c; c++) {
        const size_t mark = strncmp(c, " in ", 4) == 0 ? 3 : strchr("=:[", *c) != NULL;
        if (mark && !blank_label(text, c))
            return false;
        memset(c, ' ', strncmp(c, " and ", 5) == 0 ? 4 : mark);
    }
    for (char *c = text; (c = strpbrk(c, "],;\"\t"));)
        *c = ' ';
    return true;
}

static bool read_system(const char *list, bool join_powers, tt_unit_system *system)
{
    *system = (tt_unit_system){0};
    for (char text[TT_UNIT_SIZE]; (list = tt_unit_take(list, join_powers, text));) {
        tt_unit unit, before;
        if (!tt_unit_parse(text, &unit) || unit.is_nbody)
            return false;
        const tt_measure measure = tt_measure_of_unit(&unit);
        if (unit.power[TT_OTHER_POWER] != 0 || unit.power[TT_ANGLE_POWER] != 0)
            continue;
        if (measure == TT_MEASURES || (tt_unit_parse(system->unit[measure], &before) &&
                                       tt_unit_conversion(&unit, &before).factor != 1))
            return false;
        memcpy(system->unit[measure], text, sizeof text);
        system->given = true;
    }
    return system->given;
}

static bool parse_list(const char *text, tt_unit_system *system)
{
    char list[TT_MESSAGE_SIZE];
    if (snprintf(list, sizeof list, "%s", text) >= (int)sizeof list || !blank_labels(list) ||
        (!read_system(list, false, system) && !read_system(list, true, system))) {
        *system = (tt_unit_system){0};
        return false;
    }
    return true;
}

bool tt_unit_system_parse_sentence(const char *text, tt_unit_system *system)
{
    text += strspn(text, " \t");
    return strstr(text, " in ") && !strpbrk(text, ":=") && !tt_is_digit(*text) &&
           parse_list(text, system);
}

bool tt_unit_system_parse(const char *text, tt_unit_system *system)
{
    char first[TT_WORD_SIZE], word[TT_WORD_SIZE];
    tt_take_word(tt_take_word(text, first), word);
    if (tt_is_among(first, "cgs si mks") && (!*word || *word == '(' || tt_is_among(word, "units")))
        text = tt_same_word(first, "cgs") ? "s cm g cm/s" : "s m kg m/s";
    if (!parse_list(text, system))
        return false;
    /* Not so the speed: with pc and Myr, it is as often km/s as pc/Myr. */
    char tide[2 * TT_UNIT_SIZE];
    const char *time = system->unit[TT_OF_TIME];
    const bool is_word = time[strspn(time, TT_LETTERS)] == '\0';
    snprintf(tide, sizeof tide, "%s%s%s^-2", is_word ? "" : "(", time, is_word ? "" : ")");
    if (!*system->unit[TT_OF_TIDE] && *time && strlen(tide) < TT_UNIT_SIZE)
        memcpy(system->unit[TT_OF_TIDE], tide, TT_UNIT_SIZE);
    return true;
}

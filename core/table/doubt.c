#include "table/doubt.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "table/number.h"

#define DIGITS "0123456789"
#define WORD TT_LETTERS DIGITS "_"

/* Fewer columns than this are as likely named in passing. */
enum { TELLING_MENTIONS = 3 };

/* Copies the next word. NULL if there is none. */
static const char *next_word(const char *text, char word[TT_WORD_SIZE])
{
    text += strcspn(text, WORD);
    const size_t length = strspn(text, WORD);
    snprintf(word, TT_WORD_SIZE, "%.*s", (int)length, text);
    return length > 0 ? text + length : NULL;
}

static bool has_word(const char *line, const char *list)
{
    for (char word[TT_WORD_SIZE]; (line = next_word(line, word));)
        if (tt_is_among(word, list))
            return true;
    return false;
}

static bool is_sentence(const char *line)
{
    return has_word(line, "the of for from with on at by along is this") &&
           !has_word(line, "column columns cols format order");
}

static bool is_free_text(const tt_preamble *preamble, size_t k)
{
    char key[TT_WORD_SIZE];
    return preamble->line[k].role != TT_LINE_TAKEN &&
           !(tt_line_note(tt_preamble_text(preamble, k), key) &&
             tt_is_among(key, "history converted"));
}

static size_t place_of_measure(tt_measure measure, const tt_names *assumed)
{
    const tt_standard *column = tt_standards;
    if (measure == TT_MEASURES || measure == TT_OF_TIDE)
        return assumed->count;
    while (column->measure != measure)
        column++;
    return tt_names_find(assumed, column->name);
}

/* The place among `assumed` of the column that a word speaks of, or their count. */
static size_t place_of(char word[TT_WORD_SIZE], const tt_names *assumed)
{
    if (strcmp(word + 1, "_i") == 0)
        word[1] = '\0';
    const tt_standard *column = tt_standard_find_or_guess(word);
    if (column)
        return tt_names_find(assumed, column->name);
    return place_of_measure(tt_is_among(word, "r xv posvel coords coordinates") ? TT_OF_LENGTH
                            : tt_is_among(word, "vxyz")                         ? TT_OF_SPEED
                            : tt_is_among(word, "body")                         ? TT_OF_MASS
                            : tt_is_among(word, "l length distance")            ? TT_MEASURES
                                                                     : tt_measure_of_word(word),
                            assumed);
}

/* The standard columns that the header speaks of, in the order in which it first does. */
typedef struct {
    bool seen[TT_STANDARDS];
    size_t count, last, clash; /* clash: the line of the first that is out of order */
    bool is_terse;             /* that line has little else */
} mentions;

static void mention(mentions *m, size_t place, size_t number, const tt_names *assumed)
{
    if (place >= assumed->count || place >= TT_STANDARDS || m->seen[place])
        return;
    if (m->count++ > 0 && place < m->last && !m->clash)
        m->clash = number;
    m->seen[place] = true;
    m->last = place;
}

/* "= 8", but not "x", nor the "inf" of "information". */
static bool starts_with_value(const char *text)
{
    text += strspn(text, " :=\t");
    return tt_is_digit(text[strspn(text, "+-.")]);
}

static void note_mentions(mentions *m, const char *line, size_t number, const tt_names *assumed)
{
    const bool first_only = is_sentence(line);
    size_t words = 0, before = m->count;
    for (char word[TT_WORD_SIZE]; (words == 0 || !first_only) && (line = next_word(line, word));) {
        words += !tt_is_digit(*word) || first_only;
        if (!starts_with_value(line))
            mention(m, place_of(word, assumed), number, assumed);
    }
    m->is_terse |= m->clash == number && m->count - before >= 2 && words <= m->count - before + 1;
}

/* "[pc] [km/s] [Msun]" */
static void note_units(mentions *m, const char *line, size_t number, const tt_names *assumed)
{
    tt_unit unit;
    for (char word[TT_WORD_SIZE]; line = tt_take_word(line + strspn(line, " \t[]"), word), *word;) {
        word[strcspn(word, "]")] = '\0';
        if (tt_unit_parse(word, &unit))
            mention(m, place_of_measure(tt_measure_of_unit(&unit), assumed), number, assumed);
    }
}

/* "column 7 is the mass", or "t, diagonal, off-diagonal". */
static bool tells_of_order(const char *line, const tt_names *assumed)
{
    if (tt_names_find(assumed, "Txx") < assumed->count)
        if (strstr(line, "11 22") || strstr(line, "11, 22") || strstr(line, "11,22") ||
            (!is_sentence(line) && has_word(line, "diagonal diag Tdiag T_diag")))
            return true;
    size_t said = 0, place = assumed->count;
    for (char word[TT_WORD_SIZE]; (line = next_word(line, word));) {
        if (tt_is_among(word, "col column") && said == 0 && starts_with_value(line))
            said = strtoul(line + strspn(line, " :=\t"), NULL, 10);
        else if (place == assumed->count)
            place = place_of(word, assumed);
    }
    return said > 0 && place < assumed->count && said != place + 1;
}

/* As M_star, X1, RA and U are, and the words of a title are not. */
static bool looks_like_names(const char *line, size_t width)
{
    size_t words = 0, odd = 0;
    const char *option = strstr(line, " -");
    if (is_sentence(line) || strchr(line, '=') || (option && option[2] != ' '))
        return false;
    for (char word[TT_WORD_SIZE]; (line = next_word(line, word));) {
        if (word[strspn(word, DIGITS)] == '\0')
            continue;
        words++;
        odd += strlen(word) <= 2 || word[1 + strspn(word + 1, "abcdefghijklmnopqrstuvwxyz")] ||
               (*line && strchr("[(*", *line));
    }
    return words + 1 >= width && words >= TELLING_MENTIONS && 2 * odd > words;
}

size_t tt_doubt_names(const tt_preamble *preamble, const tt_names *assumed)
{
    mentions m = {0};
    size_t suspect = 0;
    for (size_t k = 0; k < preamble->count; k++) {
        const char *line = tt_preamble_text(preamble, k);
        if (preamble->line[k].role == TT_LINE_OF_UNITS && k + 1 == preamble->count &&
            m.count == 0 && strchr(line, '['))
            note_units(&m, line, preamble->line[k].number, assumed);
        if (preamble->line[k].role != TT_LINE_OF_TEXT || !is_free_text(preamble, k))
            continue;
        if (tells_of_order(line, assumed))
            return preamble->line[k].number;
        note_mentions(&m, line, preamble->line[k].number, assumed);
        if (looks_like_names(line, assumed->known))
            suspect = preamble->line[k].number;
    }
    if (m.clash && (m.count >= TELLING_MENTIONS || m.is_terse))
        return m.clash;
    return m.count == assumed->known ? 0 : suspect;
}

static bool speaks_of_unit(const char *line, bool anywhere, unsigned measures, double own_length,
                           char text[TT_UNIT_SIZE])
{
    for (const char *c = line; *(c += strspn(c, " \t,;:='\"[](")); c += strcspn(c, " \t,;:=[(")) {
        const bool is_announced =
            (c > line && strchr("[(", c[-1])) || (c >= line + 4 && strncmp(c - 4, " in ", 4) == 0);
        snprintf(text, TT_UNIT_SIZE, "%.*s", (int)strcspn(c, " \t,;])\""), c);
        const size_t length = strlen(text);
        /* "R (kpc) = 8" is a parameter. */
        if (c[length] && strchr("])", c[length]) && starts_with_value(c + length + 1))
            continue;
        if (length > 0 && text[length - 1] == '.')
            text[length - 1] = '\0';
        tt_unit unit;
        if (!(anywhere || is_announced) || strlen(text) < 2 || !tt_unit_parse(text, &unit))
            continue;
        const tt_measure measure = tt_measure_of_unit(&unit);
        if (measure == TT_MEASURES || !(measures & 1U << measure))
            continue;
        if (own_length == 0 || tt_measure_conversion(measure, &unit).factor !=
                                   (measure == TT_OF_LENGTH ? own_length : 1))
            return true;
    }
    return false;
}

/* "x: kpc" */
static bool is_gloss(const char *line)
{
    char word[TT_WORD_SIZE];
    line = next_word(line, word);
    return line && (tt_standard_find(word) || tt_measure_of_word(word) < TT_MEASURES) &&
           line[strspn(line, " ")] == ':' && !starts_with_value(line);
}

size_t tt_doubt_units(const tt_preamble *preamble, size_t names_line, unsigned measures,
                      double length, char unit[TT_UNIT_SIZE])
{
    for (size_t k = 0; k < preamble->count; k++) {
        const char *line = tt_preamble_text(preamble, k);
        const char *tail = preamble->line[k].number == names_line ? strstr(line, " #") : NULL;
        const bool anywhere = tail || preamble->line[k].role == TT_LINE_OF_UNITS ||
                              is_gloss(line) || strstr(line, "unit") || strstr(line, "Unit") ||
                              strstr(line, "UNIT");
        if ((tail || is_free_text(preamble, k)) &&
            speaks_of_unit(tail ? tail : line, anywhere, measures, length, unit))
            return preamble->line[k].number;
    }
    return 0;
}

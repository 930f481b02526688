/* No library serves. UDUNITS-2 knows no kpc, Msun or au, and its year is not Julian. wcslib knows
 * no Msun or parsec, has the pc to five digits, and takes AMUSE's MSun for a million suns. */
#include "table/unit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "table/buffer.h"
#include "table/number.h"

/* The IAU's parsec and Julian year; its solar GM over CODATA 2018's G, as astropy has it. */
#define METRE (1 / 3.0856775814913673e16L)
#define SECOND (1 / 3.15576e13L)
#define KILOGRAM (1 / 1.988409870698051e30L)
#define AU (149597870700 * METRE)

/* AMUSE writes its own MSun as a number of kg, and its parsec is off by 7e-11. */
static const long double AMUSE_SUN = 1.98892e30L * KILOGRAM, SAME_UNIT = 1e-9L;

enum { DEEPEST = 8, HIGHEST_POWER = 99 };

static const struct {
    const char *names;
    tt_unit unit;
} known[] = {
    {"pc parsec parsecs", {1, {1, 0, 0, 0}, false}},
    {"kpc kiloparsec kiloparsecs", {1e3L, {1, 0, 0, 0}, false}},
    {"Mpc megaparsec", {1e6L, {1, 0, 0, 0}, false}},
    {"Gpc", {1e9L, {1, 0, 0, 0}, false}},
    {"au", {AU, {1, 0, 0, 0}, false}},
    {"lyr ly", {9460730472580800 * METRE, {1, 0, 0, 0}, false}},
    {"solRad Rsun R_sun Rsol", {6.957e8L * METRE, {1, 0, 0, 0}, false}},
    {"km", {1e3L * METRE, {1, 0, 0, 0}, false}},
    {"m meter metre meters metres", {METRE, {1, 0, 0, 0}, false}},
    {"cm", {1e-2L * METRE, {1, 0, 0, 0}, false}},
    {"Msun solMass M_sun Msol M_sol Msolar M_solar M☉ M⊙ M_☉ M_⊙ M_\\odot solar_mass solar_masses",
     {1, {0, 1, 0, 0}, false}},
    {"jupiterMass Mjup M_jup MJupiter", {1.2668653e17L / 1.3271244e20L, {0, 1, 0, 0}, false}},
    {"earthMass Mearth M_earth", {3.986004e14L / 1.3271244e20L, {0, 1, 0, 0}, false}},
    {"kg", {KILOGRAM, {0, 1, 0, 0}, false}},
    {"g", {1e-3L * KILOGRAM, {0, 1, 0, 0}, false}},
    {"Gyr Gyrs Ga", {1e3L, {0, 0, 1, 0}, false}},
    {"Myr Myrs Ma", {1, {0, 0, 1, 0}, false}},
    {"kyr ka", {1e-3L, {0, 0, 1, 0}, false}},
    {"yr yrs year years a julianyr", {1e-6L, {0, 0, 1, 0}, false}},
    {"d day days", {86400 * SECOND, {0, 0, 1, 0}, false}},
    {"s sec second seconds", {SECOND, {0, 0, 1, 0}, false}},
    {"kms kms-1 kms^-1 kms**-1 kmps", {1e3L * METRE / SECOND, {1, 0, -1, 0}, false}},
    {"ms", {METRE / SECOND, {1, 0, -1, 0}, false}},
    {"cms", {1e-2L * METRE / SECOND, {1, 0, -1, 0}, false}},
    {"deg degree degrees", {1, {0, 0, 0, 0, 1}, false}},
    {"rad", {180 / 3.14159265358979323846L, {0, 0, 0, 0, 1}, false}},
    {"arcmin", {1 / 60.0L, {0, 0, 0, 0, 1}, false}},
    {"arcsec", {1 / 3.6e3L, {0, 0, 0, 0, 1}, false}},
    {"mas", {1 / 3.6e6L, {0, 0, 0, 0, 1}, false}},
    {"mag dex K pix Lsun solLum erg J W Jy", {1, {0, 0, 0, 1}, false}},
    {"nbody n-body length mass time", {1, {0, 0, 0, 0}, true}},
};

static bool is_letter(char c)
{
    return tt_lower(c) >= 'a' && tt_lower(c) <= 'z';
}

/* Case is free, except in single letters and where it tells milli from mega. */
static bool starts_with_name(const char *text, const char *name, size_t length)
{
    for (size_t k = 0; k < length; k++)
        if (tt_lower(text[k]) != tt_lower(name[k]))
            return false;
    const bool case_tells = length == 1 || (length == 2 && tt_lower(*name) == 'm') ||
                            strncmp(name, "Mpc", strlen("Mpc")) == 0;
    return !is_letter(text[length]) && (!case_tells || *text == *name);
}

static const char *scan_name(const char *text, tt_unit *unit)
{
    size_t longest = 0;
    for (size_t k = 0; k < sizeof known / sizeof *known; k++)
        for (const char *name = known[k].names; name; name = strchr(name, ' ')) {
            name += *name == ' ';
            const size_t length = tt_lower(*name) == tt_lower(*text) ? strcspn(name, " ") : 0;
            if (length > longest && starts_with_name(text, name, length)) {
                longest = length;
                *unit = known[k].unit;
            }
        }
    return longest > 0 ? text + longest : NULL;
}

/* **-2, ^(-2), or just -2. `text` itself if there is no power, and NULL if it is malformed. */
static const char *scan_power(const char *text, int *power)
{
    const char *c = text + strspn(text, " ");
    const size_t mark = *c == '^' ? 1 : strncmp(c, "**", 2) == 0 ? 2 : 0;
    c = mark ? c + mark + strspn(c + mark, " ") : text;
    const bool bracket = *c == '(';
    c += bracket;
    *power = 1;
    if (!tt_is_digit(c[*c == '-' || *c == '+']))
        return mark ? NULL : text;
    char *end;
    const long value = strtol(c, &end, 10);
    if (*end == '.' && tt_is_digit(end[1]))
        end += 1 + strspn(end + 1, "0");
    if (labs(value) > HIGHEST_POWER || tt_is_digit(*end) || (bracket && *end != ')'))
        return NULL;
    *power = (int)value;
    return end + bracket;
}

static bool multiply(tt_unit *product, const tt_unit *factor, int power)
{
    product->size *= power == 1 ? factor->size : powl(factor->size, power);
    product->is_nbody |= factor->is_nbody;
    for (size_t k = 0; k < TT_POWERS; k++) {
        product->power[k] += power * factor->power[k];
        if (abs(product->power[k]) > HIGHEST_POWER)
            return false;
    }
    return true;
}

/* A division applies to the next factor alone, as in km/s/kpc. */
static const char *scan_product(const char *text, int depth, tt_unit *product)
{
    *product = (tt_unit){.size = 1};
    for (bool first = true;; first = false) {
        text += strspn(text, " _");
        if (!*text || *text == ')')
            return first ? NULL : text;
        const bool per = strncmp(text, "per", 3) == 0 && !is_letter(text[3]);
        const int sign = per || *text == '/' ? -1 : 1;
        const bool times = !first && (strchr("*.", *text) || strncmp(text, "x10", 3) == 0);
        text += per ? 3 : sign < 0 || times;
        text += strspn(text, " _");

        tt_unit factor = {0};
        double number = 0;
        int power;
        if (*text == '(') {
            text = depth < DEEPEST ? scan_product(text + 1, depth + 1, &factor) : NULL;
            text = text && *text == ')' ? text + 1 : NULL;
        } else if (tt_is_digit(*text)) {
            text = tt_number_scan(text, &number);
            factor.size = number;
        } else {
            text = scan_name(text, &factor);
        }
        if (!text || !(text = scan_power(text, &power)) ||
            !multiply(product, &factor, sign * power))
            return NULL;
    }
}

/* Takes off what TeX, typesetters and quoting add. */
static bool make_plain(const char *text, char plain[TT_UNIT_SIZE])
{
    static const char *const marks[][2] = {{"\\mathrm", ""}, {"\\rm", ""}, {"\\,", " "}, {"$", ""},
                                           {"{", ""},        {"}", ""},    {"'", ""},    {"~", " "},
                                           {"·", "."},       {"×", "*"},   {"⁻", "-"},   {"¹", "1"},
                                           {"²", "2"},       {"³", "3"}};
    const size_t count = sizeof marks / sizeof *marks;
    size_t length = 0;
    while (*text && length + 1 < TT_UNIT_SIZE) {
        size_t k = is_letter(*text) ? count : 0;
        while (k < count && strncmp(text, marks[k][0], strlen(marks[k][0])) != 0)
            k++;
        plain[length] = *(k < count ? marks[k][1] : text);
        length += plain[length] != '\0';
        text += k < count ? strlen(marks[k][0]) : 1;
    }
    plain[length] = '\0';
    /* Old FITS files have KM/S. */
    if (strchr(plain, '/') && !strpbrk(plain, "abcdefghijklmnopqrstuvwxyz"))
        for (char *c = plain; *c; c++)
            if (strncmp(c, "MPC", 3) != 0)
                *c = tt_lower(*c);
    /* A text that fills the room may have been cut to fit another. */
    return length + 1 < TT_UNIT_SIZE;
}

bool tt_unit_parse(const char *text, tt_unit *unit)
{
    char plain[TT_UNIT_SIZE];
    const char *end = make_plain(text, plain) ? scan_product(plain, 0, unit) : NULL;
    if (!end || *end || !(unit->size > 1e-200L && unit->size < 1e200L))
        return false;
    /* An N-body unit has no size, so it cannot be scaled or mixed with others. */
    return !unit->is_nbody || (unit->size == 1 && tt_unit_is_like(unit, &(tt_unit){0}));
}

bool tt_unit_is_also_word(const char *text)
{
    return strlen(text) == 1 || (strlen(text) == 2 && tt_is_digit(text[1])) ||
           tt_is_among(text, "length mass time year years day days sec second seconds mag dex rad "
                             "degree degrees pix ms ma ga ka");
}

bool tt_unit_is_like(const tt_unit *a, const tt_unit *b)
{
    return memcmp(a->power, b->power, sizeof a->power) == 0;
}

bool tt_unit_from_suffix(const char *suffix, const tt_unit *like, char unit[TT_UNIT_SIZE])
{
    tt_unit parsed;
    /* As it is; with _ for /; and, since a name has no room for a minus, upside down. */
    for (int trial = 0; trial < 3; trial++) {
        snprintf(unit, TT_UNIT_SIZE, "%s%s%s", trial == 2 ? "1/(" : "", suffix,
                 trial == 2 ? ")" : "");
        for (char *c = unit; trial == 1 && (c = strchr(c, '_'));)
            *c = '/';
        if (tt_unit_parse(unit, &parsed) &&
            (tt_unit_is_like(&parsed, like) || tt_same_word(unit, "nbody")))
            return true;
    }
    return false;
}

static const char *end_of_word(const char *c)
{
    for (int depth = 0; *c && (depth > 0 || !strchr(" \t", *c)); c++)
        depth += strchr("([", *c) ? 1 : strchr(")]", *c) ? -1 : 0;
    return c;
}

const char *tt_unit_take(const char *list, bool join_powers, char unit[TT_UNIT_SIZE])
{
    const char *start = list + strspn(list, " \t"), *end = end_of_word(start);
    for (const char *word = start, *next; *(next = end + strspn(end, " \t")); word = next) {
        const char *after = end_of_word(next), *minus = memchr(next, '-', (size_t)(after - next));
        const bool is_operator = *next == '*' || (*next == '/' && (after == next + 1));
        const bool is_scale = tt_is_digit(*word) && tt_is_digit(end[-1]) && is_letter(*next) &&
                              !memchr(word, '/', (size_t)(end - word));
        if (!is_operator && !is_scale && !strchr("*/", end[-1]) &&
            !(join_powers && minus && tt_is_digit(minus[1]) && is_letter(*next)))
            break;
        end = after;
    }
    snprintf(unit, TT_UNIT_SIZE, "%.*s", (int)(end - start), start);
    return *start ? end : NULL;
}

static bool is_power_of_ten(long double ratio, int *decades)
{
    *decades = (int)lroundl(log10l(ratio));
    return fabsl(ratio / powl(10, *decades) - 1) < SAME_UNIT;
}

tt_conversion tt_unit_conversion(const tt_unit *from, const tt_unit *to)
{
    const long double ratio = from->size / to->size;
    int decades;
    if (is_power_of_ten(ratio, &decades) ||
        is_power_of_ten(ratio / powl(AMUSE_SUN, from->power[TT_MASS_POWER]), &decades))
        return (tt_conversion){(double)powl(10, decades), decades};
    return (tt_conversion){(double)ratio, 0};
}

double tt_convert(tt_conversion conversion, double value)
{
    if (conversion.decades == 0 || !isfinite(value))
        return value * conversion.factor;
    char text[2 * TT_NUMBER_SIZE];
    const size_t length = tt_number_format(value, text), digits = strcspn(text, "e");
    const long exponent = digits < length ? strtol(text + digits + 1, NULL, 10) : 0;
    text[digits] = 'e';
    tt_number_format_whole(exponent + conversion.decades, text + digits + 1);
    tt_number_scan(text, &value);
    return value;
}

/* Units as files declare them, in the spellings of astropy, VOUnits, FITS, the CDS and AMUSE. */
#ifndef TT_TABLE_UNIT_H
#define TT_TABLE_UNIT_H

#include <stdbool.h>
#include <stddef.h>

/* TT_OTHER_POWER counts magnitudes and all else that no column of ours is converted from. */
enum { TT_LENGTH_POWER, TT_MASS_POWER, TT_TIME_POWER, TT_OTHER_POWER, TT_ANGLE_POWER, TT_POWERS };
enum { TT_UNIT_SIZE = 96 };

typedef struct {
    long double size; /* in pc, Msun, Myr and degrees */
    int power[TT_POWERS];
    bool is_nbody; /* "nbody", or AMUSE's "length * time**-1" */
} tt_unit;

/* False unless all of `text` is a unit that is known. */
bool tt_unit_parse(const char *text, tt_unit *unit);
/* Whether a unit is spelled as a name or a word may well be: m, year, mag. */
bool tt_unit_is_also_word(const char *text);
bool tt_unit_is_like(const tt_unit *a, const tt_unit *b);

/* A unit like `like`, as it must be written in a name: km_s for km/s, or myr2 for Myr^-2. `unit`
 * gets a spelling that tt_unit_parse takes. */
bool tt_unit_from_suffix(const char *suffix, const tt_unit *like, char unit[TT_UNIT_SIZE]);

/* Takes the first of several units that blanks part, as in "MSun 1000.0 * m * s**-1", and returns
 * where the rest starts; NULL if there is none. With `join_powers`, "km s-1" is one unit. */
const char *tt_unit_take(const char *list, bool join_powers, char unit[TT_UNIT_SIZE]);

/* A change of unit. A power of ten moves the decimal point, so 0.03 Gyr is exactly 30 Myr. */
typedef struct {
    double factor;
    int decades; /* if the factor is ten to this power; otherwise 0 */
} tt_conversion;

tt_conversion tt_unit_conversion(const tt_unit *from, const tt_unit *to);
double tt_convert(tt_conversion conversion, double value);

#endif

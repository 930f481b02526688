/* What a header seems to say, in words that the reader has not understood. */
#ifndef TT_TABLE_DOUBT_H
#define TT_TABLE_DOUBT_H

#include "table/names.h"
#include "table/preamble.h"

/* The number of a line that may name the columns otherwise than `assumed`, or 0. */
size_t tt_doubt_names(const tt_preamble *preamble, const tt_names *assumed);

/* The number of a line that speaks of a unit for one of the `measures` (1 << measure each), or 0.
 * Unless `length` is 0, astro units do not count, with so many pc as the unit of length. Of the
 * line of names, only a comment at its end does. */
size_t tt_doubt_units(const tt_preamble *preamble, size_t names_line, unsigned measures,
                      double length, char unit[TT_UNIT_SIZE]);

#endif

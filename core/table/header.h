/* All that a table says of itself: its kind, its columns, their units, and its notes. */
#ifndef TT_TABLE_HEADER_H
#define TT_TABLE_HEADER_H

#include "table/declared.h"
#include "table/ecsv.h"
#include "table/fixed.h"
#include "table/map.h"
#include "tidaltensor/units.h"

enum { TT_FORMAT_VERSION = 1 };

/* The keys of notes that hold for one table's own rows, so that they are not handed down. */
#define TT_LAST_TIME "last-time"
#define TT_COLUMN_UNIT "column-unit"

/* What a caller knows of a table before it is opened. Any part may be zero. */
typedef struct {
    const char *kind;
    const tt_units *units; /* of columns that declare none */
    tt_map *map;
    const char *layout; /* the first names of a table that gives none, in place of its kind's */
    bool literal;       /* the user picks columns by their own names, so x_kpc stays x_kpc */
    bool is_sky;        /* it is read for a distance, which is in kpc unless it says otherwise */
} tt_request;

typedef struct {
    char *unit; /* if it declares one that it keeps; or NULL */
    bool converts;
    tt_conversion conversion;
    char text[TT_NUMBER_SIZE]; /* its cell in this row, once converted */
} tt_column_units;

typedef struct {
    char *kind;
    const tt_kind *whole; /* the standard kind whose columns are all there, or NULL */
    tt_units units;
    bool versioned;    /* it starts "# tt 1 KIND" */
    bool states_units; /* in its header, so that the user need not */
    tt_buffer notes;   /* key, NUL, value, NUL, and so on */
    char **names;
    tt_column_units *column;
    size_t count, converted;
    bool has_last_time; /* which its writer meant to reach */
    double last_time;
    size_t time_column;
    char warning[TT_MESSAGE_SIZE];

    /* As the file has it. */
    tt_preamble preamble;
    tt_names spelled;
    tt_unit_system system;
    size_t names_line; /* 0 if the table does not name its columns, or is not text */
    bool is_named, has_legend;
    bool has_index; /* a first column without a name, which must count the rows */
    double next_index;
    size_t other_header; /* the line of a later header with other columns, or 0 */
    char separator;
    tt_fixed fixed;
    tt_ecsv_vectors vectors;
} tt_header;

void tt_header_free(tt_header *header);

/* The column of this name, an exact match before one in another case. */
bool tt_header_find(const tt_header *header, const char *name, size_t *column);

/* Fails if other units have been stated. */
bool tt_header_state_units(tt_header *header, tt_units units, tt_error *err);

/* Adds to the warning. */
void tt_header_warn(tt_header *header, const char *format, ...) TT_PRINTF(2, 3);

/* Puts the file, and the line unless it is 0, before the message; and is false. */
bool tt_fail_at(const char *file, size_t line, tt_error *err);

#endif

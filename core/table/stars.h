/* Star tables, whole, in the library's units. */
#ifndef TT_TABLE_STARS_H
#define TT_TABLE_STARS_H

#include <stdint.h>

#include "tidaltensor/table.h"

typedef struct {
    double m, x[3], v[3];
    int64_t id; /* at most 2^53, so that a double holds it */
} tt_star;

/* A zeroed tt_stars is empty. */
typedef struct {
    tt_star *star;
    size_t count, capacity;
    tt_units units;
} tt_stars;

/* A hundred times what a direct N-body code can follow. */
enum { TT_MOST_STARS = 100000000 };

/* m x y z vx vy vz id */
enum { TT_STAR_COLUMNS = 8 };
extern const char *const tt_star_columns[TT_STAR_COLUMNS];

bool tt_stars_add(tt_stars *stars, const tt_star *star, tt_error *err);
void tt_stars_free(tt_stars *stars);

/* Without an id column, stars are numbered from 1. Refuses an empty table, a mass that is not
 * positive, a repeated id and two stars at one point, each with its lines. */
bool tt_stars_read(tt_stars *stars, tt_reader *reader, tt_error *err);

/* Fails, naming the star, if scaling or shifting has taken a value beyond a double's range. */
bool tt_stars_check_finite(const tt_star *star, size_t count, tt_units units, tt_error *err);

/* A row for each, or none if they are not all finite. */
bool tt_stars_write(const tt_star *star, size_t count, tt_units units, tt_writer *out,
                    tt_error *err);

/* The star as a table holds it, for tt_writer_row. */
void tt_star_to_row(const tt_star *star, tt_units units, double row[TT_STAR_COLUMNS]);

#endif

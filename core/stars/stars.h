/* The star set, in the library's units. It knows nothing of tables or of time steps. */
#ifndef TT_STARS_STARS_H
#define TT_STARS_STARS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "tidaltensor/error.h"
#include "tidaltensor/units.h"

/* A mass of zero makes a test particle. */
typedef struct {
    double m, x[3], v[3];
    int64_t id;
} tt_star;

/* A named column beyond the standard eight: an operator's numbers, or a user's cells. */
typedef struct {
    char *name;
    double *number; /* one per star, or NULL if text */
    char *text;     /* the cells as a table would print them, each ended by NUL */
    size_t text_size;
    size_t *offset; /* of each star's cell in the text */
} tt_column;

/* A zeroed tt_stars is empty. */
typedef struct {
    tt_star *star;
    size_t count, capacity;
    tt_units units;
    tt_column *column;
    size_t column_count;
} tt_stars;

/* A hundred times what a direct N-body code can follow. */
enum { TT_MOST_STARS = 100000000 };

/* In nbody units the masses sum to about 1, so a total above this is probably in Msun. */
#define TT_MOST_NBODY_MASS 2.0

/* m x y z vx vy vz id */
enum { TT_STAR_COLUMNS = 8 };
extern const char *const tt_star_columns[TT_STAR_COLUMNS];

/* Stars come first: one more is refused once there are columns, which have no cell for it. */
bool tt_stars_add(tt_stars *stars, const tt_star *star, tt_error *err);
void tt_stars_free(tt_stars *stars);
double tt_stars_mass(const tt_stars *stars);

/* The mass that stands for a test particle's: lost to rounding in every sum, yet its pull is within
 * a float's range. */
double tt_stars_test_mass(const tt_stars *stars);

/* A zeroed column, whose numbers stay in place until the set is freed. Refuses a name that is in
 * use, in the same case, or that would not read back as one word. */
double *tt_stars_add_numbers(tt_stars *stars, const char *name, tt_error *err);

/* Likewise copies a block laid out as tt_column.text. It may come from a file, so it is refused
 * unless it has one cell for each star, none empty and none with a line break. */
bool tt_stars_add_text(tt_stars *stars, const char *name, const char *cells, size_t size,
                       tt_error *err);

/* NULL if there is none of that name. */
const tt_column *tt_stars_column(const tt_stars *stars, const char *name);

/* The masses and the columns of numbers, as one block from which they can be put back. */
double *tt_stars_back_up(const tt_stars *stars, tt_error *err);
void tt_stars_restore(tt_stars *stars, const double *backup);

/* For a column of text. */
const char *tt_column_cell(const tt_column *column, size_t star);

#endif

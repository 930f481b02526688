#include "stars/stars.h"

#include <stdlib.h>
#include <string.h>

#include "base/fail.h"

const char *const tt_star_columns[TT_STAR_COLUMNS] = {"m", "x", "y", "z", "vx", "vy", "vz", "id"};

bool tt_stars_add(tt_stars *stars, const tt_star *star, tt_error *err)
{
    if (stars->count >= TT_MOST_STARS)
        return TT_FAIL(err, "more stars than the limit of %d", TT_MOST_STARS);
    if (stars->column_count > 0)
        return TT_FAIL(err, "a new star would have no cell in column %s", stars->column->name);
    if (!tt_reserve(&stars->star, &stars->capacity, stars->count + 1, sizeof *star, err))
        return false;
    stars->star[stars->count++] = *star;
    return true;
}

double tt_stars_mass(const tt_stars *stars)
{
    double mass = 0;
    for (size_t i = 0; i < stars->count; i++)
        mass += stars->star[i].m;
    return mass;
}

double tt_stars_test_mass(const tt_stars *stars)
{
    const double mass = tt_stars_mass(stars);
    return 0x1p-80 * (mass > 0 ? mass : 1);
}

static void free_column(tt_column *column)
{
    free(column->name);
    free(column->number);
    free(column->text);
    free(column->offset);
}

void tt_stars_free(tt_stars *stars)
{
    for (size_t k = 0; k < stars->column_count; k++)
        free_column(&stars->column[k]);
    free(stars->column);
    free(stars->star);
    *stars = (tt_stars){0};
}

const tt_column *tt_stars_column(const tt_stars *stars, const char *name)
{
    for (size_t k = 0; k < stars->column_count; k++)
        if (strcmp(name, stars->column[k].name) == 0)
            return &stars->column[k];
    return NULL;
}

double *tt_stars_back_up(const tt_stars *stars, tt_error *err)
{
    size_t columns = 1;
    for (size_t k = 0; k < stars->column_count; k++)
        columns += stars->column[k].number != NULL;
    double *backup = tt_allocate(columns * stars->count, sizeof *backup, err), *to = backup;
    for (size_t i = 0; backup && i < stars->count; i++)
        *to++ = stars->star[i].m;
    for (size_t k = 0; backup && k < stars->column_count; k++)
        for (size_t i = 0; stars->column[k].number && i < stars->count; i++)
            *to++ = stars->column[k].number[i];
    return backup;
}

void tt_stars_restore(tt_stars *stars, const double *backup)
{
    for (size_t i = 0; i < stars->count; i++)
        stars->star[i].m = *backup++;
    for (size_t k = 0; k < stars->column_count; k++)
        for (size_t i = 0; stars->column[k].number && i < stars->count; i++)
            stars->column[k].number[i] = *backup++;
}

/* A word in brackets would be read back as the unit of the column before. */
static bool is_usable(const char *name)
{
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c <= ' ' || strchr("\x7f:,;#\"'", *c))
            return false;
    return *name && !(strchr("[(", *name) && strchr("])", name[strlen(name) - 1]));
}

static bool check_name(const tt_stars *stars, const char *name, tt_error *err)
{
    if (!is_usable(name))
        return TT_FAIL(err, "'%.60s' cannot be the name of a column", name);
    bool in_use = tt_stars_column(stars, name) != NULL;
    for (size_t k = 0; k < TT_STAR_COLUMNS; k++)
        in_use |= strcmp(name, tt_star_columns[k]) == 0;
    return !in_use || TT_FAIL(err, "the stars have a column %.60s already", name);
}

static char *copy(const char *bytes, size_t size, tt_error *err)
{
    char *result = tt_allocate(size, 1, err);
    return result && size > 0 ? memcpy(result, bytes, size) : result;
}

static bool append(tt_stars *stars, const char *name, tt_column *column, tt_error *err)
{
    size_t capacity = stars->column_count;
    column->name = copy(name, strlen(name) + 1, err);
    if (!column->name ||
        !tt_reserve(&stars->column, &capacity, stars->column_count + 1, sizeof *column, err))
        return false;
    stars->column[stars->column_count++] = *column;
    return true;
}

double *tt_stars_add_numbers(tt_stars *stars, const char *name, tt_error *err)
{
    if (!check_name(stars, name, err))
        return NULL;
    tt_column column = {.number = tt_allocate(stars->count, sizeof *column.number, err)};
    if (column.number && append(stars, name, &column, err))
        return column.number;
    free_column(&column);
    return NULL;
}

static bool find_cells(tt_column *column, size_t count, tt_error *err)
{
    size_t at = 0;
    for (size_t star = 0; star < count; star++) {
        const char *cell = column->text + at;
        if (!memchr(cell, '\0', column->text_size - at))
            return TT_FAIL(err, "it has %zu cells for %zu stars", star, count);
        if (!*cell || strpbrk(cell, "\n\r"))
            return TT_FAIL(err, "cell %zu %s", star + 1, *cell ? "has a line break" : "is empty");
        column->offset[star] = at;
        at += strlen(cell) + 1;
    }
    return at == column->text_size || TT_FAIL(err, "it has more cells than the %zu stars", count);
}

bool tt_stars_add_text(tt_stars *stars, const char *name, const char *cells, size_t size,
                       tt_error *err)
{
    if (!check_name(stars, name, err))
        return false;
    tt_column column = {.text = copy(cells, size, err),
                        .text_size = size,
                        .offset = tt_allocate(stars->count, sizeof *column.offset, err)};
    if (column.text && column.offset && find_cells(&column, stars->count, err) &&
        append(stars, name, &column, err))
        return true;
    free_column(&column);
    return TT_FAIL_IN(err, "column %.60s", name);
}

const char *tt_column_cell(const tt_column *column, size_t star)
{
    return column->text + column->offset[star];
}

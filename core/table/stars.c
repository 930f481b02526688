#include "table/stars.h"

#include <math.h>
#include <stdlib.h>

#include "base/fail.h"

enum { ID = TT_STAR_COLUMNS - 1 };

const char *const tt_star_columns[TT_STAR_COLUMNS] = {"m", "x", "y", "z", "vx", "vy", "vz", "id"};

/* What no two stars may share: a place, or an id and two zeros. */
typedef struct {
    double key[3];
    size_t line;
} mark;

bool tt_stars_add(tt_stars *stars, const tt_star *star, tt_error *err)
{
    if (stars->count >= TT_MOST_STARS)
        return TT_FAIL(err, "more stars than the limit of %d", TT_MOST_STARS);
    if (!tt_reserve(&stars->star, &stars->capacity, stars->count + 1, sizeof *star, err))
        return false;
    stars->star[stars->count++] = *star;
    return true;
}

void tt_stars_free(tt_stars *stars)
{
    free(stars->star);
    *stars = (tt_stars){0};
}

static int compare_keys(const mark *a, const mark *b)
{
    for (size_t k = 0; k < 3; k++)
        if (a->key[k] != b->key[k])
            return a->key[k] < b->key[k] ? -1 : 1;
    return 0;
}

static int compare_marks(const void *first, const void *second)
{
    const mark *a = first, *b = second;
    const int order = compare_keys(a, b);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

/* The later of two marks with one key, which the earlier directly precedes; or NULL. */
static const mark *find_twin(mark *marks, size_t count)
{
    qsort(marks, count, sizeof *marks, compare_marks);
    for (size_t k = 1; k < count; k++)
        if (compare_keys(&marks[k - 1], &marks[k]) == 0)
            return &marks[k];
    return NULL;
}

static bool check_distinct(const tt_star *star, const size_t *lines, size_t count, const char *name,
                           tt_error *err)
{
    mark *marks = tt_allocate(count, sizeof *marks, err);
    if (!marks)
        return false;
    for (size_t k = 0; k < count; k++)
        marks[k] = (mark){{(double)star[k].id}, lines[k]};
    const mark *twin = find_twin(marks, count);
    if (twin) {
        tt_error_set(err, TT_FAILED, "%s:%zu: id %.0f is repeated: line %zu has it too", name,
                     twin->line, twin->key[0], twin[-1].line);
    } else {
        for (size_t k = 0; k < count; k++)
            marks[k] = (mark){{star[k].x[0], star[k].x[1], star[k].x[2]}, lines[k]};
        twin = find_twin(marks, count);
        if (twin)
            tt_error_set(err, TT_FAILED,
                         "%s:%zu: two stars at one point: line %zu has the same position", name,
                         twin->line, twin[-1].line);
    }
    const bool distinct = !twin;
    free(marks);
    return distinct;
}

/* 2^53 + 1 reads as 2^53, so at that size the text must be checked too. */
static bool is_id(double value, const char *text)
{
    const double most = 0x1p53;
    return value == floor(value) &&
           (fabs(value) < most ||
            (fabs(value) == most && strtoll(text, NULL, 10) == (long long)value));
}

static bool read_star(const tt_reader *reader, const size_t *columns, bool has_id, tt_star *star,
                      tt_error *err)
{
    double row[TT_STAR_COLUMNS];
    if (!tt_reader_numbers(reader, columns, has_id ? TT_STAR_COLUMNS : ID, row, err))
        return false;
    if (row[0] <= 0)
        return TT_FAIL(err, "%s:%zu: column m: the mass must be positive, not %s",
                       tt_reader_name(reader), tt_reader_line(reader),
                       tt_reader_text(reader, columns[0]));
    if (has_id && !is_id(row[ID], tt_reader_text(reader, columns[ID])))
        return TT_FAIL(err, "%s:%zu: column id: '%.60s' is not a whole number of at most 2^53",
                       tt_reader_name(reader), tt_reader_line(reader),
                       tt_reader_text(reader, columns[ID]));
    if (has_id)
        star->id = (int64_t)row[ID];
    star->m = row[0];
    for (size_t k = 0; k < 3; k++) {
        star->x[k] = row[1 + k];
        star->v[k] = row[4 + k] * tt_units_speed(tt_reader_units(reader));
    }
    return isfinite(star->v[0] + star->v[1] + star->v[2]) ||
           TT_FAIL(err, "%s:%zu: the speed is too large", tt_reader_name(reader),
                   tt_reader_line(reader));
}

bool tt_stars_read(tt_stars *stars, tt_reader *reader, tt_error *err)
{
    size_t columns[TT_STAR_COLUMNS] = {0}, *lines = NULL, capacity = 0;
    if (!tt_reader_require(reader, tt_star_columns, ID, columns, err))
        return false;
    const bool has_id = tt_reader_find(reader, "id", &columns[ID]);
    const char *name = tt_reader_name(reader);
    stars->units = tt_reader_units(reader);
    stars->count = 0;
    bool ok = true;
    while (ok && tt_reader_next(reader, err)) {
        tt_star star = {.id = (int64_t)stars->count + 1};
        ok = read_star(reader, columns, has_id, &star, err) &&
             tt_reserve(&lines, &capacity, stars->count + 1, sizeof *lines, err) &&
             (tt_stars_add(stars, &star, err) ||
              TT_FAIL_IN(err, "%s:%zu", name, tt_reader_line(reader)));
        if (ok)
            lines[stars->count - 1] = tt_reader_line(reader);
    }
    ok = ok && err->status == TT_OK &&
         (lines ? check_distinct(stars->star, lines, stars->count, name, err)
                : TT_FAIL(err, "%s: the table has no rows, so no stars", name));
    free(lines);
    if (!ok)
        tt_stars_free(stars);
    return ok;
}

void tt_star_to_row(const tt_star *star, tt_units units, double row[TT_STAR_COLUMNS])
{
    row[0] = star->m;
    for (size_t k = 0; k < 3; k++) {
        row[1 + k] = star->x[k];
        row[4 + k] = star->v[k] / tt_units_speed(units);
    }
    row[ID] = (double)star->id;
}

bool tt_stars_check_finite(const tt_star *star, size_t count, tt_units units, tt_error *err)
{
    for (size_t i = 0; i < count; i++) {
        double row[TT_STAR_COLUMNS];
        tt_star_to_row(&star[i], units, row);
        for (size_t k = 0; k < ID; k++)
            if (!isfinite(row[k]))
                return TT_FAIL(err, "star %lld: %s becomes too large for a double",
                               (long long)star[i].id, tt_star_columns[k]);
    }
    return true;
}

bool tt_stars_write(const tt_star *star, size_t count, tt_units units, tt_writer *out,
                    tt_error *err)
{
    bool ok = tt_stars_check_finite(star, count, units, err);
    for (size_t i = 0; ok && i < count; i++) {
        double row[TT_STAR_COLUMNS];
        tt_star_to_row(&star[i], units, row);
        ok = tt_writer_row(out, row, err);
    }
    return ok;
}

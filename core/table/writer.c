#include "table/writer.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "table/reader.h"

/* Escapes make a note at most four times as long, which still leaves a line that can be read. */
enum { BATCH = 1 << 16, LONGEST_NOTE = TT_LONGEST_LINE / 5 };

typedef struct {
    const char *name;
    bool passed;      /* from the source's row, rather than from the caller's values */
    size_t index;     /* in either */
    const char *unit; /* "NAME UNIT", if it is passed and declares one; or NULL */
} output_column;

struct tt_writer {
    FILE *out;
    bool is_pipe, is_terminal, started, omit_header;
    char *name;
    tt_buffer names; /* the text behind every column's name, one after another */
    tt_buffer source_names, source_units;
    tt_buffer header, pending;
    tt_buffer cells; /* of the row that tt_writer_text_row is writing */
    tt_buffer held;  /* the passed cells of rows read ahead; a newline ends each cell */
    size_t held_rows, held_start, longest_held;
    const tt_reader *source;
    double last_time; /* or NAN */
    output_column *columns;
    size_t count, own_count; /* of columns written, and of those given to tt_writer_open */
    tt_error failure;        /* once a write has failed, no more are tried */
};

static bool is_word(const char *text)
{
    for (const char *c = text; *c; c++)
        if ((unsigned char)*c <= ' ' || *c == ':')
            return false;
    return *text != '\0';
}

static bool start_header(tt_writer *writer, const char *kind, tt_units units, tt_error *err)
{
    char version[32];
    snprintf(version, sizeof version, "# tt %d ", TT_FORMAT_VERSION);
    if (!is_word(kind))
        return TT_FAIL_USAGE(err, "'%s' cannot be the kind of a table", kind);
    return tt_buffer_add_text(&writer->header, version, err) &&
           tt_buffer_add_text(&writer->header, kind, err) &&
           tt_buffer_add_text(&writer->header, "\n", err) &&
           tt_writer_note(writer, "units",
                          units == TT_UNITS_ASTRO ? "astro (pc Msun Myr km/s; tensors Myr^-2)"
                                                  : "nbody (G = 1)",
                          err);
}

/* Fills `columns` from `names`, whose text is copied into `store`. */
static bool name_columns(output_column *columns, const char *const *names, size_t count,
                         bool passed, tt_buffer *store, tt_error *err)
{
    for (size_t k = 0; k < count; k++) {
        if (!is_word(names[k]))
            return TT_FAIL_USAGE(err, "'%s' cannot be the name of a column", names[k]);
        if (!tt_buffer_add(store, names[k], strlen(names[k]) + 1, err))
            return false;
    }
    for (size_t k = 0, at = 0; k < count; at += strlen(names[k++]) + 1)
        columns[k] = (output_column){store->bytes + at, passed, k, NULL};
    return true;
}

tt_writer *tt_writer_open(FILE *out, const char *name, const char *kind, tt_units units,
                          const char *const *columns, size_t count, tt_error *err)
{
    tt_writer *writer = tt_allocate(1, sizeof *writer, err);
    if (!writer)
        return NULL;
    struct stat file;
    const int descriptor = fileno(out);
    writer->out = out;
    writer->last_time = NAN;
    writer->is_pipe = descriptor >= 0 && fstat(descriptor, &file) == 0 && S_ISFIFO(file.st_mode);
    writer->is_terminal = descriptor >= 0 && isatty(descriptor);
    writer->count = writer->own_count = count;
    writer->name = tt_copy_text(name, err);
    writer->columns = tt_allocate(count, sizeof *writer->columns, err);
    if (writer->name && writer->columns && start_header(writer, kind, units, err) &&
        name_columns(writer->columns, columns, count, false, &writer->names, err))
        return writer;
    tt_writer_close(writer, NULL);
    return NULL;
}

static bool header_is_open(const tt_writer *writer, tt_error *err)
{
    return !writer->started ||
           TT_FAIL(err, "%s: the header cannot change after the first row", writer->name);
}

bool tt_writer_note(tt_writer *writer, const char *key, const char *value, tt_error *err)
{
    if (!header_is_open(writer, err))
        return false;
    if (!is_word(key))
        return TT_FAIL_USAGE(err, "'%s' cannot be the key of a note", key);
    tt_buffer *header = &writer->header, kept = {0};
    const size_t length = strnlen(value, LONGEST_NOTE);
    const bool ok = tt_buffer_add(&kept, value, length, err) &&
                    tt_buffer_add_text(header, "# ", err) && tt_buffer_add_text(header, key, err) &&
                    tt_buffer_add_text(header, ": ", err) &&
                    tt_buffer_add_escaped(header, kept.bytes, err) &&
                    tt_buffer_add_text(header, value[length] ? " ...\n" : "\n", err);
    free(kept.bytes);
    return ok;
}

bool tt_writer_inherit(tt_writer *writer, const tt_reader *source, tt_error *err)
{
    const char *key, *value;
    for (size_t cursor = 0; tt_reader_next_note(source, &cursor, &key, &value);)
        if (!tt_writer_note(writer, key, value, err))
            return false;
    return true;
}

void tt_writer_omit_header(tt_writer *writer)
{
    writer->omit_header = true;
}

/* The place of the column with this name, an exact match before one in another case; or count. */
static size_t find_column(const output_column *columns, size_t count, const char *name)
{
    size_t found = count;
    for (size_t k = 0; k < count; k++) {
        if (strcmp(columns[k].name, name) == 0)
            return k;
        if (found == count && tt_same_word(columns[k].name, name))
            found = k;
    }
    return found;
}

static bool adopt_columns(tt_writer *writer, output_column *columns, size_t count)
{
    free(writer->columns);
    writer->columns = columns;
    writer->count = count;
    return true;
}

void tt_writer_promise(tt_writer *writer, double last_time)
{
    writer->last_time = last_time;
}

bool tt_writer_declare(tt_writer *writer, const char *name, const char *unit, tt_error *err)
{
    char note[2 * TT_UNIT_SIZE];
    snprintf(note, sizeof note, "%s %s", name, unit);
    return find_column(writer->columns, writer->count, name) == writer->count ||
           tt_writer_note(writer, TT_COLUMN_UNIT, note, err);
}

static bool copy_units(output_column *columns, const tt_header *source, tt_buffer *store,
                       tt_error *err)
{
    for (size_t k = 0; k < source->count; k++)
        if (source->column[k].unit && !(tt_buffer_add_text(store, source->names[k], err) &&
                                        tt_buffer_add_text(store, " ", err) &&
                                        tt_buffer_add_item(store, source->column[k].unit,
                                                           strlen(source->column[k].unit), err)))
            return false;
    for (size_t k = 0, at = 0; k < source->count; k++)
        if (source->column[k].unit) {
            columns[k].unit = store->bytes + at;
            at += strlen(columns[k].unit) + 1;
        }
    return true;
}

bool tt_writer_pass_through(tt_writer *writer, const tt_reader *source, tt_error *err)
{
    if (!header_is_open(writer, err))
        return false;
    if (writer->source)
        return TT_FAIL(err, "%s: only one table can pass through", writer->name);
    size_t count = source->header.count;
    output_column *columns = tt_allocate(count + writer->count, sizeof *columns, err);
    if (!columns ||
        !name_columns(columns, (const char *const *)source->header.names, count, true,
                      &writer->source_names, err) ||
        !copy_units(columns, &source->header, &writer->source_units, err)) {
        free(columns);
        return false;
    }
    for (size_t k = 0; k < writer->count; k++) {
        const size_t same = find_column(columns, source->header.count, writer->columns[k].name);
        columns[same < source->header.count && columns[same].passed ? same : count++] =
            writer->columns[k];
    }
    writer->source = source;
    const tt_header *header = &source->header;
    if (header->has_last_time && columns[header->time_column].passed)
        writer->last_time = header->last_time;
    return adopt_columns(writer, columns, count);
}

static bool refuse_selection(const tt_writer *writer, const char *name, tt_error *err)
{
    tt_error_set(err, TT_USAGE, "no column '%.60s'; there are:", name);
    for (size_t k = 0; k < writer->count; k++)
        tt_error_set(err, TT_USAGE, "%s %s", err->message, writer->columns[k].name);
    return false;
}

bool tt_writer_select(tt_writer *writer, const char *names, tt_error *err)
{
    if (!header_is_open(writer, err))
        return false;
    if (writer->held_rows > 0)
        return TT_FAIL(err, "%s: the columns cannot change while rows are held", writer->name);
    char *list = tt_copy_text(names, err), *rest = NULL;
    output_column *columns = tt_allocate(writer->count, sizeof *columns, err);
    size_t count = 0;
    bool ok = list && columns;
    for (char *name = list; ok && (name = strtok_r(name, ", ", &rest)); name = NULL) {
        const size_t found = find_column(writer->columns, writer->count, name);
        if (found == writer->count)
            ok = refuse_selection(writer, name, err);
        for (size_t k = 0; ok && k < count; k++)
            if (columns[k].name == writer->columns[found].name)
                ok = TT_FAIL_USAGE(err, "column '%s' is named twice", name);
        if (ok)
            columns[count++] = writer->columns[found];
    }
    free(list);
    if (ok && (count > 0 || refuse_selection(writer, names, err)))
        return adopt_columns(writer, columns, count);
    free(columns);
    return false;
}

/* A pipe takes up to PIPE_BUF bytes all at once or not at all, so a writer that is killed while it
 * waits leaves whole rows behind. */
static size_t next_piece(const tt_writer *writer, const char *bytes, size_t size)
{
    if (!writer->is_pipe || size <= PIPE_BUF)
        return size;
    size_t piece = PIPE_BUF;
    while (piece > 0 && bytes[piece - 1] != '\n')
        piece--;
    return piece > 0 ? piece : PIPE_BUF;
}

/* A full disk may take half a row, which would read as a whole one with a wrong last number. */
static void take_back_part_of_row(int descriptor, const char *first, const char *unsent)
{
    const int cause = errno;
    const char *row = unsent;
    while (row > first && row[-1] != '\n')
        row--;
    struct stat file;
    const off_t end = lseek(descriptor, 0, SEEK_CUR), whole = end - (unsent - row);
    if (row < unsent && fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) &&
        file.st_size == end && ftruncate(descriptor, whole) == 0)
        lseek(descriptor, whole, SEEK_SET);
    errno = cause;
}

/* Goes round stdio, whose buffer would end in mid-row. False leaves the cause in errno. */
static bool send_bytes(const tt_writer *writer, const char *bytes, size_t size)
{
    struct pollfd output = {.fd = fileno(writer->out), .events = POLLOUT};
    if (output.fd < 0)
        return fwrite(bytes, 1, size, writer->out) == size && fflush(writer->out) == 0;
    if (fflush(writer->out) != 0)
        return false;
    for (const char *first = bytes; size > 0;) {
        const ssize_t sent = write(output.fd, bytes, next_piece(writer, bytes, size));
        if (sent >= 0) {
            bytes += sent;
            size -= (size_t)sent;
        } else if (errno == EAGAIN) {
            poll(&output, 1, -1);
        } else if (errno != EINTR) {
            take_back_part_of_row(output.fd, first, bytes);
            return false;
        }
    }
    return true;
}

bool tt_writer_flush(tt_writer *writer, tt_error *err)
{
    if (writer->failure.status == TT_OK && writer->pending.size > 0 &&
        !send_bytes(writer, writer->pending.bytes, writer->pending.size))
        tt_error_set(&writer->failure, errno == EPIPE ? TT_CLOSED : TT_FAILED,
                     "%s: cannot write: %s", writer->name, strerror(errno));
    writer->pending.size = 0;
    if (writer->failure.status != TT_OK)
        *err = writer->failure;
    return writer->failure.status == TT_OK;
}

static bool flush_writer(void *writer, tt_error *err)
{
    return tt_writer_flush(writer, err);
}

void tt_reader_tie(tt_reader *reader, tt_writer *writer)
{
    tt_text_before_waiting(reader->text, writer ? flush_writer : NULL, writer);
}

static bool start(tt_writer *writer, tt_error *err)
{
    char time[TT_NUMBER_SIZE];
    tt_number_format(writer->last_time, time);
    if (!isnan(writer->last_time) &&
        find_column(writer->columns, writer->count, "t") < writer->count &&
        !tt_writer_note(writer, TT_LAST_TIME, time, err))
        return false;
    for (size_t k = 0; k < writer->count; k++)
        if (writer->columns[k].unit &&
            !tt_writer_note(writer, TT_COLUMN_UNIT, writer->columns[k].unit, err))
            return false;
    writer->started = true;
    if (writer->omit_header)
        return true;
    if (writer->count > TT_MOST_COLUMNS)
        return TT_FAIL(err, "%s: %zu columns are more than the limit of %d", writer->name,
                       writer->count, TT_MOST_COLUMNS);
    bool ok = tt_buffer_add_text(&writer->header, "#", err);
    for (size_t k = 0; ok && k < writer->count; k++)
        ok = tt_buffer_add_text(&writer->header, " ", err) &&
             tt_buffer_add_text(&writer->header, writer->columns[k].name, err);
    return ok && tt_buffer_add_text(&writer->header, "\n", err) &&
           tt_buffer_add(&writer->pending, writer->header.bytes, writer->header.size, err);
}

static bool current_row(const tt_writer *writer, const tt_cells **row, tt_error *err)
{
    *row = writer->source ? &writer->source->row : NULL;
    return !*row || (*row)->count >= writer->source->header.count ||
           TT_FAIL(err, "%s: there is no row to pass through", writer->name);
}

bool tt_writer_hold(tt_writer *writer, tt_error *err)
{
    const tt_cells *row;
    if (!current_row(writer, &row, err))
        return false;
    if (!row)
        return TT_FAIL(err, "%s: there is no row to hold", writer->name);
    tt_buffer *held = &writer->held;
    if (writer->held_start > held->size / 2) {
        held->size -= writer->held_start;
        memmove(held->bytes, held->bytes + writer->held_start, held->size);
        writer->held_start = 0;
    }
    const size_t most = (writer->count + 1) * TT_NUMBER_SIZE + 2 * row->line.size;
    if (!tt_reserve(&held->bytes, &held->capacity, held->size + most, 1, err))
        return false;
    writer->longest_held = most > writer->longest_held ? most : writer->longest_held;
    char *to = held->bytes + held->size;
    for (size_t k = 0; k < writer->count; k++)
        if (writer->columns[k].passed) {
            to = tt_cell_put(to, &row->cell[writer->columns[k].index]);
            *to++ = '\n';
        }
    held->size = (size_t)(to - held->bytes);
    writer->held_rows++;
    return true;
}

/* Takes the oldest held cell, and returns its length. */
static size_t take_held(tt_writer *writer, const char **text)
{
    *text = writer->held.bytes + writer->held_start;
    const char *end = memchr(*text, '\n', writer->held.size - writer->held_start);
    writer->held_start += (size_t)(end - *text) + 1;
    return (size_t)(end - *text);
}

void tt_writer_drop(tt_writer *writer)
{
    if (writer->held_rows == 0)
        return;
    const char *text;
    for (size_t k = 0; k < writer->count; k++)
        if (writer->columns[k].passed)
            take_held(writer, &text);
    writer->held_rows--;
}

bool tt_writer_break(tt_writer *writer, tt_error *err)
{
    return (writer->started || start(writer, err)) &&
           tt_buffer_add_text(&writer->pending, "\n", err);
}

/* The caller's cells are `values`, or else `text`: each ended by NUL, in the order of output. */
static bool put_row(tt_writer *writer, const double *values, const tt_buffer *text, tt_error *err)
{
    if (!writer->started && !start(writer, err))
        return false;
    const tt_cells *row = NULL;
    const bool is_held = writer->held_rows > 0;
    if (!is_held && !current_row(writer, &row, err))
        return false;
    tt_buffer *pending = &writer->pending;
    const size_t most = (writer->count + 1) * TT_NUMBER_SIZE + (text ? text->size : 0) +
                        (row ? 2 * row->line.size : writer->longest_held);
    if (!tt_reserve(&pending->bytes, &pending->capacity, pending->size + most, 1, err))
        return false;
    char *to = pending->bytes + pending->size;
    const char *next = text ? text->bytes : NULL;
    for (size_t k = 0; k < writer->count; k++) {
        const output_column *column = &writer->columns[k];
        if (k > 0)
            *to++ = ' ';
        if (is_held && column->passed) {
            const char *held;
            const size_t length = take_held(writer, &held);
            memcpy(to, held, length);
            to += length;
        } else if (row && column->passed) {
            to = tt_cell_put(to, &row->cell[column->index]);
        } else if (text) {
            to = stpcpy(to, next);
            next += strlen(next) + 1;
        } else {
            to += tt_number_format(values[column->index], to);
        }
    }
    writer->held_rows -= is_held;
    *to++ = '\n';
    pending->size = (size_t)(to - pending->bytes);
    const bool due = pending->size >= BATCH || writer->is_terminal;
    return (!due && writer->failure.status == TT_OK) || tt_writer_flush(writer, err);
}

bool tt_writer_row(tt_writer *writer, const double *values, tt_error *err)
{
    return put_row(writer, values, NULL, err);
}

bool tt_writer_text_row(tt_writer *writer, size_t count, tt_cell_source *cell, const void *context,
                        tt_error *err)
{
    if (count != writer->own_count)
        return TT_FAIL(err, "%s: a row of %zu cells for %zu columns", writer->name, count,
                       writer->own_count);
    writer->cells.size = 0;
    for (size_t k = 0; k < writer->count; k++) {
        if (writer->columns[k].passed)
            continue;
        char room[TT_NUMBER_SIZE];
        const char *text = cell(context, writer->columns[k].index, room);
        if (!tt_buffer_add(&writer->cells, text, strlen(text) + 1, err))
            return false;
    }
    return put_row(writer, NULL, &writer->cells, err);
}

bool tt_writer_close(tt_writer *writer, tt_error *err)
{
    if (!writer)
        return true;
    tt_error ignored;
    const bool ok = (!err || writer->started || start(writer, err)) &&
                    tt_writer_flush(writer, err ? err : &ignored);
    free(writer->name);
    free(writer->names.bytes);
    free(writer->source_names.bytes);
    free(writer->source_units.bytes);
    free(writer->header.bytes);
    free(writer->pending.bytes);
    free(writer->cells.bytes);
    free(writer->held.bytes);
    free(writer->columns);
    free(writer);
    return ok;
}

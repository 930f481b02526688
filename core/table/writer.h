/* What the library's own files may ask of a writer, beyond tidaltensor/table.h. */
#ifndef TT_TABLE_WRITER_H
#define TT_TABLE_WRITER_H

#include "table/number.h"
#include "tidaltensor/table.h"

/* The cell for one of the columns given to tt_writer_open, ready to print. It may be put in
 * `room`. */
typedef const char *tt_cell_source(const void *context, size_t column, char room[TT_NUMBER_SIZE]);

/* Before the first row: notes the time of the last, so that a reader can tell if we die first.
 * A filter hands its source's on, unless it gives NAN here. */
void tt_writer_promise(tt_writer *writer, double last_time);

/* Before the first row, after any selection: notes a column's unit, if the column is written. */
bool tt_writer_declare(tt_writer *writer, const char *name, const char *unit, tt_error *err);

/* As tt_writer_row, for cells that a double cannot hold. There must be `count` columns. */
bool tt_writer_text_row(tt_writer *writer, size_t count, tt_cell_source *cell, const void *context,
                        tt_error *err);

#endif

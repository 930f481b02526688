/* Numbers in a table's header. */
#include <math.h>
#include <string.h>

#include "cli.h"
#include "table/number.h"

bool cli_scan_note(const tt_reader *reader, const char *key, double *numbers, size_t count)
{
    const char *text = tt_reader_note(reader, key);
    for (size_t k = 0; text && k < count; k++) {
        text = tt_number_scan(text + strspn(text, " \t"), &numbers[k]);
        text = text && isfinite(numbers[k]) ? text : NULL;
    }
    return text && text[strspn(text, " \t")] == '\0';
}

bool cli_note_numbers(tt_writer *writer, const char *key, const double *numbers, size_t count,
                      double unit, tt_error *err)
{
    char text[3 * TT_NUMBER_SIZE + 1];
    size_t used = 0;
    for (size_t k = 0; k < count; k++) {
        text[used++] = ' ';
        used += tt_number_format(numbers[k] / unit + 0.0, text + used);
    }
    return tt_writer_note(writer, key, text + 1, err);
}

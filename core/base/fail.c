/* For madvise. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier) */

#include "base/fail.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20, FIRST_CAPACITY = 16 };

void tt_error_set(tt_error *err, tt_status status, const char *format, ...)
{
    /* The arguments may point into the old message. */
    char message[TT_MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(err->message, message, sizeof message);
    err->status = status;
}

void tt_error_prefix(tt_error *err, const char *format, ...)
{
    char context[TT_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    tt_error_set(err, err->status, "%s: %s", context, err->message);
}

static bool out_of_memory(size_t count, size_t size, tt_error *err)
{
    return TT_FAIL(err, "out of memory: could not get %.3g bytes", (double)count * (double)size);
}

void *tt_allocate(size_t count, size_t size, tt_error *err)
{
    void *memory = NULL;
    const bool is_huge = count * size >= HUGE_PAGE;
    if ((size != 0 && count > (SIZE_MAX - 1) / size) ||
        posix_memalign(&memory, is_huge ? HUGE_PAGE : CACHE_LINE, count * size + 1) != 0) {
        out_of_memory(count, size, err);
        return NULL;
    }
#if defined(MADV_HUGEPAGE)
    /* A star's neighbours lie on more small pages than a processor remembers. It is only advice. */
    if (is_huge)
        (void)madvise(memory, count * size, MADV_HUGEPAGE);
#endif
    return memset(memory, 0, count * size);
}

bool tt_reserve(void *array, size_t *capacity, size_t needed, size_t size, tt_error *err)
{
    if (needed <= *capacity)
        return true;
    if (needed > SIZE_MAX / 2 / size)
        return out_of_memory(needed, size, err);
    size_t count = *capacity < FIRST_CAPACITY ? FIRST_CAPACITY : 2 * *capacity;
    if (count < needed)
        count = needed;
    void *items;
    memcpy(&items, array, sizeof items);
    items = realloc(items, count * size);
    if (!items)
        return out_of_memory(count, size, err);
    memcpy(array, &items, sizeof items);
    *capacity = count;
    return true;
}

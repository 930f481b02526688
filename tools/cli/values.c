/* The values of options. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "state.h"
#include "table/number.h"

enum { LABEL_SIZE = 64 };

/* More than any one machine has cores. */
enum { MOST_THREADS = 4096 };

size_t cli_count(const cli *args, const char *name)
{
    size_t count = 0;
    for (size_t k = 0; k < args->option_count; k++)
        count += strcmp(args->options[k].option->name, name) == 0;
    return count;
}

const char *cli_nth_text(const cli *args, const char *name, size_t index)
{
    for (size_t k = 0; k < args->option_count; k++)
        if (strcmp(args->options[k].option->name, name) == 0 && index-- == 0)
            return args->options[k].text;
    return NULL;
}

const char *cli_text(const cli *args, const char *name)
{
    return cli_nth_text(args, name, 0);
}

bool cli_given(const cli *args, const char *name)
{
    return cli_text(args, name) != NULL;
}

size_t cli_operand_count(const cli *args)
{
    return args->operand_count;
}

const char *cli_operand(const cli *args, size_t index)
{
    return index < args->operand_count ? args->operands[index].text : NULL;
}

tt_unit_choice *cli_units(cli *args)
{
    return &args->units;
}

const char *cli_history(const cli *args)
{
    return args->history.bytes;
}

static bool read_quantity(cli *args, const char *name, tt_dimension dimension, bool vector,
                          double *value, tt_error *err)
{
    const char *text = cli_text(args, name);
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, "--%s", name);
    if (!text || (vector ? tt_quantity_parse_vector : tt_quantity_parse)(text, dimension, label,
                                                                         &args->units, value, err))
        return true;
    err->status = TT_USAGE;
    return false;
}

bool cli_quantity(cli *args, const char *name, tt_dimension dimension, double *value, tt_error *err)
{
    return read_quantity(args, name, dimension, false, value, err);
}

bool cli_vector(cli *args, const char *name, tt_dimension dimension, double value[3], tt_error *err)
{
    return read_quantity(args, name, dimension, true, value, err);
}

bool cli_positive(cli *args, const char *name, tt_dimension dimension, double *value, tt_error *err)
{
    if (!cli_quantity(args, name, dimension, value, err))
        return false;
    return !cli_given(args, name) || *value > 0 ||
           TT_FAIL_USAGE(err, "--%s must be positive, not %s", name, cli_text(args, name));
}

/* Digits are read exactly, over the whole range; 1e5 is a whole number too. */
static bool parse_integer(const char *text, int64_t *value)
{
    char *end;
    errno = 0;
    *value = strtoimax(text, &end, 10);
    if (end != text && *end == '\0')
        return errno == 0;
    double number;
    const char *rest = tt_number_scan(text, &number);
    if (!rest || *rest || number != floor(number) || fabs(number) >= 0x1p53)
        return false;
    *value = (int64_t)number;
    return true;
}

bool cli_integer(const cli *args, const char *name, int64_t least, int64_t most, int64_t *value,
                 tt_error *err)
{
    const char *text = cli_text(args, name);
    int64_t number;
    if (!text)
        return true;
    if (!parse_integer(text, &number) || number < least || number > most)
        return TT_FAIL_USAGE(
            err, "--%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%s'", name,
            least, most, text);
    *value = number;
    return true;
}

bool cli_choice(const cli *args, const char *name, const char *const *words, int *value,
                tt_error *err)
{
    const char *text = cli_text(args, name);
    if (!text)
        return true;
    for (int k = 0; words[k]; k++)
        if (strcmp(words[k], text) == 0) {
            *value = k;
            return true;
        }
    tt_error_set(err, TT_USAGE, "--%s must be", name);
    for (int k = 0; words[k]; k++)
        tt_error_set(err, TT_USAGE, "%s%s %s", err->message,
                     k == 0         ? ""
                     : words[k + 1] ? ","
                                    : " or",
                     words[k]);
    return TT_FAIL_USAGE(err, "%s, not '%s'", err->message, text);
}

bool cli_refuse(const cli *args, const char *name, const char *reason, tt_error *err)
{
    return !cli_given(args, name) || TT_FAIL_USAGE(err, "--%s has no effect %s", name, reason);
}

bool cli_stated_units(const cli *args, tt_units *store, const tt_units **units, tt_error *err)
{
    static const char *const names[] = {
        [TT_UNITS_NBODY] = "nbody", [TT_UNITS_ASTRO] = "astro", NULL};
    int choice = TT_UNITS_NBODY;
    const bool ok = cli_choice(args, "units", names, &choice, err);
    *store = (tt_units)choice;
    *units = cli_given(args, "units") ? store : NULL;
    return ok;
}

bool cli_physical(cli *args, const char *name, tt_dimension dimension, double *value, tt_error *err)
{
    const tt_unit_choice tables = *cli_units(args);
    *cli_units(args) = (tt_unit_choice){true, TT_UNITS_ASTRO, "a physical scale"};
    const bool ok = cli_positive(args, name, dimension, value, err);
    *cli_units(args) = tables;
    return ok;
}

bool cli_require_units(cli *args, tt_units units, const char *witness, tt_error *err)
{
    if (tt_unit_choice_require(&args->units, units, witness, err))
        return true;
    err->status = TT_USAGE;
    return false;
}

bool cli_threads(const cli *args, int *threads, tt_error *err)
{
    int64_t count = 0;
    const bool ok = cli_integer(args, "threads", 1, MOST_THREADS, &count, err);
    *threads = (int)count;
    return ok;
}

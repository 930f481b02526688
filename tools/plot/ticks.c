#include "ticks.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A logarithmic axis is labelled evenly up to the first of these spans, then at 1, 2 and 5, then
 * at 1 and 3, and then at powers of ten. */
static const double EVEN_DECADES = 0.7, THRICE_DECADES = 2, TWICE_DECADES = 3;
static const double MOST_POWERS = 8;
/* Numbers of these orders need no power of ten. */
enum { LEAST_PLAIN_ORDER = -4, MOST_PLAIN_ORDER = 5 };

static void add_tick(plot_ticks *ticks, const plot_axis *axis, plot_tick tick)
{
    while (tick.digits != 0 && tick.digits % 10 == 0) {
        tick.digits /= 10;
        tick.exponent++;
    }
    /* Rounded as the user's limits were, which a product with pow() is not. */
    char text[PLOT_LABEL_SIZE];
    snprintf(text, sizeof text, "%" PRId64 "e%d", tick.digits, tick.exponent);
    tick.value = strtod(text, NULL);
    tick.exponent -= axis->in_kpc ? 3 : 0;
    if (tick.value >= axis->low && tick.value <= axis->high && ticks->count < PLOT_MOST_TICKS)
        ticks->tick[ticks->count++] = tick;
}

/* The least of 1, 2, 5 and 10 times 10^exponent that reaches `least`. */
static int round_step(double least, int *exponent)
{
    *exponent = (int)floor(log10(least));
    const double digit = least / pow(10, *exponent);
    return digit > 5 ? 10 : digit > 2 ? 5 : digit > 1 ? 2 : 1;
}

static void add_even_ticks(plot_ticks *ticks, const plot_axis *axis, double most)
{
    int exponent;
    const int digit = round_step((axis->high - axis->low) / most, &exponent);
    const double step = digit * pow(10, exponent);
    const int64_t last = (int64_t)ceil(axis->high / step);
    ticks->count = 0;
    for (int64_t k = (int64_t)floor(axis->low / step); k <= last; k++)
        add_tick(ticks, axis, (plot_tick){k * digit, exponent, .rank = k, .major = true});
}

static void add_decades(plot_ticks *ticks, const plot_axis *axis, double decades)
{
    const char *majors = decades < THRICE_DECADES ? "125" : decades <= TWICE_DECADES ? "13" : "1";
    int exponent;
    int stride = round_step(fmax(decades / MOST_POWERS, 1), &exponent);
    while (exponent-- > 0)
        stride *= 10;
    ticks->period = (int)strlen(majors);
    for (int power = (int)floor(log10(axis->low)); power <= log10(axis->high) + 1; power++) {
        for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++) {
            const char *place = strchr(majors, '0' + digit);
            plot_tick tick = {digit, power, .major = place && power % stride == 0};
            if (place)
                tick.rank = (int64_t)(power / stride) * ticks->period + (place - majors);
            if (tick.major || stride <= 10)
                add_tick(ticks, axis, tick);
        }
    }
}

static int digit_count(const plot_tick *tick)
{
    return snprintf(NULL, 0, "%lld", llabs(tick->digits));
}

static int order(const plot_tick *tick)
{
    return tick->exponent + digit_count(tick) - 1;
}

/* All labels of an axis take one form. A long number, such as a date, gains nothing by a power. */
static bool needs_powers(const plot_ticks *ticks)
{
    bool small = false, large = false, short_numbers = true;
    for (const plot_tick *tick = ticks->tick; tick < ticks->tick + ticks->count; tick++) {
        if (!tick->major || tick->digits == 0)
            continue;
        small = small || order(tick) < LEAST_PLAIN_ORDER;
        large = large || order(tick) > MOST_PLAIN_ORDER;
        short_numbers = short_numbers && (digit_count(tick) < 4 || tick->exponent > 4);
    }
    return small || (large && short_numbers);
}

/* Returns the label's width in characters. `bare` writes 10^3 for 1 x 10^3. */
static int write_label(plot_tick *tick, bool powers, bool bare, bool markup)
{
    const char *sign = tick->digits >= 0 ? "" : markup ? "−" : "-";
    char *label = tick->label;
    const int power = order(tick), decimals = digit_count(tick) - 1;
    if (!powers || tick->digits == 0) {
        snprintf(label, PLOT_LABEL_SIZE, "%s%.*f", sign,
                 tick->digits && tick->exponent < 0 ? -tick->exponent : 0,
                 (double)llabs(tick->digits) * pow(10, tick->exponent));
        return (int)(strlen(label) - strlen(sign)) + (tick->digits < 0);
    }
    const double mantissa = (double)llabs(tick->digits) / pow(10, decimals);
    if (!markup)
        return snprintf(label, PLOT_LABEL_SIZE, "%s%.*fe%d", sign, decimals, mantissa, power);
    const int start =
        bare ? 0 : snprintf(label, PLOT_LABEL_SIZE, "%s%.*f×", sign, decimals, mantissa);
    snprintf(label + start, (size_t)(PLOT_LABEL_SIZE - start), "10^{%s%d}", power < 0 ? "−" : "",
             abs(power));
    return (bare ? 0 : (tick->digits < 0) + decimals + (decimals > 0) + 2) +
           snprintf(NULL, 0, "10%d", power);
}

void plot_choose_ticks(plot_ticks *ticks, const plot_axis *axis, double most, bool markup)
{
    const double decades = axis->log ? log10(axis->high) - log10(axis->low) : 0;
    ticks->count = 0;
    ticks->period = 1;
    if (decades > EVEN_DECADES)
        add_decades(ticks, axis, decades);
    /* Two labels would not tell a logarithmic axis from a linear one. */
    for (int more = 0; ticks->count < (axis->log ? 3 : 2); more++)
        add_even_ticks(ticks, axis, most + more);

    const bool bare = decades > TWICE_DECADES, powers = (bare && markup) || needs_powers(ticks);
    ticks->widest = 0;
    for (plot_tick *tick = ticks->tick; tick < ticks->tick + ticks->count; tick++)
        if (tick->major)
            ticks->widest = fmax(ticks->widest, write_label(tick, powers, bare, markup));
}

/* Keeps the major ticks whose ranks are whole strides from `anchor`, if there is room for them. */
static bool keep_every(plot_ticks *ticks, const plot_axis *axis, int64_t stride, int64_t anchor,
                       double least_gap)
{
    plot_tick *const end = ticks->tick + ticks->count;
    size_t kept = 0;
    double previous = -INFINITY;
    for (const plot_tick *tick = ticks->tick; tick < end; tick++) {
        if (!tick->major || (tick->rank - anchor) % stride != 0)
            continue;
        if (plot_axis_share(axis, tick->value) - previous < least_gap)
            return false;
        previous = plot_axis_share(axis, tick->value);
        kept++;
    }
    for (plot_tick *tick = ticks->tick; kept >= 2 && tick < end; tick++)
        tick->major = tick->major && (tick->rank - anchor) % stride == 0;
    return kept >= 2;
}

bool plot_thin_ticks(plot_ticks *ticks, const plot_axis *axis, double length, double gap)
{
    if (length < gap)
        return false;
    const plot_tick *first = ticks->tick, *last = ticks->tick + ticks->count - 1;
    while (!first->major)
        first++;
    while (!last->major)
        last--;
    const int64_t span = last->rank - first->rank;
    for (int64_t stride = 1; stride <= span; stride++)
        if ((stride == 1 || stride % ticks->period == 0) &&
            keep_every(ticks, axis, stride, 0, gap / length))
            return true;
    return keep_every(ticks, axis, span, first->rank, gap / length);
}

/* A body's neighbour list, when the back end brings a new one. For far_kernel.c. */
#ifndef TT_NBODY_LISTS_H
#define TT_NBODY_LISTS_H

#include "nbody/hermite.h"

/* The sphere's radius changes gently. */
#define MOST_GROWTH 1.1

/* Writes a whole row, wherever the list ends. */
HOT void pad_with_row(const tt_integrator *engine, uint32_t *end)
{
    UNROLLED
    for (size_t first = 0; first < ROW; first += LANES)
        INTS_AT(end, first) = (ints){0} + (int32_t)engine->star_count;
}

/* A sink's new neighbours, less its own stars, padded. Returns how many there are. */
HOT size_t read_list(const tt_integrator *engine, size_t sink,
                     uint32_t list[TT_MOST_NEIGHBOURS + ROW])
{
    const uint32_t slot = engine->sinks[sink].source, found = engine->request.results[sink].count;
    const uint32_t *from = engine->request.lists + sink * engine->capacity;
    const bool is_group = engine->movers[slot].knot != NULL;
    size_t count = 0;
    for (uint32_t first = 0; first < found; first += LANES) {
        const ints is_found = lane_numbers() < (int32_t)(found - first);
        const ints other = INTS_AT(from, first) & is_found;
        ints owner = other;
        if (is_group)
            owner = gather(engine->owner, other);
        const ints foreign = (owner ^ (int32_t)slot) & is_found;
        count += append_where(list + count, other, truth_bits(differ(foreign, (ints){0})));
    }
    pad_with_row(engine, list + count);
    return count;
}

/* Makes a list a body's own, and steers its sphere toward the target. */
HOT void keep_list(const tt_integrator *engine, uint32_t slot, const uint32_t *list, size_t count)
{
    tt_mover *body = &engine->movers[slot];
    uint32_t *own = tt_engine_list(engine, slot);
    for (size_t first = 0; first < count || first == 0; first += ROW)
        __builtin_memcpy(own + first, list + first, ROW * sizeof *list);
    body->neighbour_count = (uint16_t)count;
    /* A third of the relative lack is the first term of the cube root. */
    const double target = engine->neighbour_target;
    const double scale = 1 + 0.6 * (target - (double)count) / (target + (double)count);
    if (scale < 1 || body->radius < TT_LARGEST_RADIUS)
        body->radius *= (float)(scale < MOST_GROWTH ? scale : MOST_GROWTH);
}

/* Gives a new mark to a padded list's slots, and to the padding. */
HOT uint32_t mark_list(const tt_integrator *engine, tt_scratch *scratch, const uint32_t *list,
                       size_t count)
{
    uint32_t *marks = scratch->marks;
    if (++scratch->last_mark == 0) {
        memset(marks, 0, (engine->star_count + 1) * sizeof *marks);
        scratch->last_mark = 1;
    }
    const uint32_t mark = marks[engine->star_count] = scratch->last_mark;
    for (const uint32_t *end = list + count; list < end; list += ROW) {
        UNROLLED
        for (size_t k = 0; k < ROW; k++)
            marks[list[k]] = mark;
    }
    return mark;
}

/* Appends those of one padded list that are not in another, and returns how many that is. */
HOT size_t append_others(const tt_integrator *engine, tt_scratch *scratch, uint32_t *to,
                         const uint32_t *list, size_t count, const uint32_t *other,
                         size_t other_count)
{
    const ints mark = (ints){0} + (int32_t)mark_list(engine, scratch, other, other_count);
    size_t added = 0;
    for (size_t first = 0; first < count; first += LANES) {
        const ints slots = INTS_AT(list, first);
        added += append_where(to + added, slots,
                              truth_bits(differ(gather(scratch->marks, slots), mark)));
    }
    return added;
}

HOT void adopt_list(const tt_integrator *engine, size_t sink)
{
    uint32_t list[TT_MOST_NEIGHBOURS + ROW];
    keep_list(engine, engine->sinks[sink].source, list, read_list(engine, sink, list));
}

/* Adopts the new list. Returns the pull of the neighbours that it gains, less that of those that it
 * loses. A difference of the two whole sums would bury that in the rounding of a close pair's. */
HOT near_pull change_list(const tt_integrator *engine, size_t sink, tt_scratch *scratch)
{
    const uint32_t slot = engine->sinks[sink].source, *old = tt_engine_list(engine, slot);
    uint32_t list[TT_MOST_NEIGHBOURS + ROW], changes[2 * TT_MOST_NEIGHBOURS + ROW];
    const size_t old_count = engine->movers[slot].neighbour_count;
    const size_t count = read_list(engine, sink, list);
    const size_t gained = append_others(engine, scratch, changes, list, count, old, old_count);
    const size_t lost =
        append_others(engine, scratch, changes + gained, old, old_count, list, count);
    pad_with_row(engine, changes + gained + lost);
    keep_list(engine, slot, list, count);
    const viewpoint view = view_from(engine, slot);
    return signed_pull_of_list(engine->sources, changes, gained + lost, gained, engine->elapsed,
                               view.x, view.x_low, view.v);
}

#endif

#include "hermite/scheduler.h"

/* A block with this share of the particles is put roughly in the order of its slots. */
enum { LARGE_SHARE = 4, BUCKETS = 1024 };

/* Slots follow the stars' places, so particles that step in the order of their slots find each
 * other's neighbours in the cache. Sorting by level shuffles that order a little each time. */
static void sort_by_slot(tt_scheduler *scheduler)
{
    uint32_t next[BUCKETS + 1] = {0}, top = 0;
    const tt_entry *end = scheduler->entry + scheduler->active_count;
    for (const tt_entry *entry = scheduler->entry; entry < end; entry++)
        top |= entry->slot;
    const int shift = 32 - __builtin_clz(top / BUCKETS | 1);
    for (const tt_entry *entry = scheduler->entry; entry < end; entry++)
        next[(entry->slot >> shift) + 1]++;
    for (int k = 1; k < BUCKETS; k++)
        next[k] += next[k - 1];
    for (const tt_entry *entry = scheduler->entry; entry < end; entry++)
        scheduler->spare[next[entry->slot >> shift]++] = *entry;
    memcpy(scheduler->entry, scheduler->spare, scheduler->active_count * sizeof *end);
}

void tt_scheduler_sort(tt_scheduler *scheduler, int64_t tick)
{
    const int level = tt_tick_level(tick) < TT_TOP_LEVEL ? tt_tick_level(tick) : TT_TOP_LEVEL;
    uint32_t next[TT_LEVELS] = {0};
    uint64_t used = 0;
    const size_t count = scheduler->active_count;
    if (scheduler->count > TT_CACHED_STARS && count > scheduler->count / LARGE_SHARE)
        sort_by_slot(scheduler);
    const tt_entry *restrict entry = scheduler->entry;
    tt_entry *restrict spare = scheduler->spare;
    for (size_t k = 0; k < count; k++) {
        next[entry[k].level]++;
        used |= (uint64_t)1 << entry[k].level;
    }
    uint32_t sum = 0;
    for (int k = __builtin_ctzll(used); k <= level; k++) {
        const uint32_t here = next[k];
        next[k] = sum;
        sum += here;
        scheduler->up_to[k] = sum;
    }
    for (size_t k = 0; k < count; k++)
        spare[next[entry[k].level]++] = entry[k];
    memcpy(scheduler->entry, spare, count * sizeof *spare);
}

int64_t tt_scheduler_advance(tt_scheduler *scheduler, int64_t tick)
{
    tick += (int64_t)1 << scheduler->entry[0].level;
    const int level = tt_tick_level(tick);
    scheduler->active_count = level < TT_TOP_LEVEL ? scheduler->up_to[level] : scheduler->count;
    return tick;
}

static void resize(tt_scheduler *scheduler, size_t change)
{
    scheduler->count += change;
    scheduler->active_count += change;
    for (int k = 0; k < TT_LEVELS; k++)
        scheduler->up_to[k] += change;
}

void tt_scheduler_insert(tt_scheduler *scheduler, size_t place)
{
    tt_entry *at = scheduler->entry + place;
    memmove(at + 1, at, (scheduler->count - place) * sizeof *at);
    resize(scheduler, 1);
}

void tt_scheduler_remove(tt_scheduler *scheduler, size_t place)
{
    tt_entry *at = scheduler->entry + place;
    memmove(at, at + 1, (scheduler->count - place - 1) * sizeof *at);
    resize(scheduler, SIZE_MAX);
}

void tt_scheduler_swap(tt_scheduler *scheduler, size_t a, size_t b)
{
    const tt_entry kept = scheduler->entry[a];
    scheduler->entry[a] = scheduler->entry[b];
    scheduler->entry[b] = kept;
}

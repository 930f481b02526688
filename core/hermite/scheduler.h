/* The block scheduler (McMillan 1986; Makino 1991). At a tick, every particle whose step divides it
 * is active. Those come first in an array sorted by step, and only they need sorting again. */
#ifndef TT_HERMITE_SCHEDULER_H
#define TT_HERMITE_SCHEDULER_H

#include "force/source.h"

enum { TT_LEVELS = TT_TOP_LEVEL + 1 };

/* With no more stars, their sources mostly stay in a second-level cache. */
enum { TT_CACHED_STARS = 16384 };

/* A particle takes an irregular step of `level`, and a regular one at each multiple of the other.
 */
typedef struct {
    uint32_t slot;
    uint8_t level, regular_level;
    uint8_t flag; /* the caller's */
} tt_entry;

typedef struct {
    tt_entry *entry, *spare;
    size_t count, active_count;
    size_t up_to[TT_LEVELS]; /* how many have that level or less; kept from the lowest in use */
} tt_scheduler;

/* Puts the active entries, which have stepped to this tick, back in order. */
void tt_scheduler_sort(tt_scheduler *scheduler, int64_t tick);

/* Returns the tick of the next block, whose particles are now the active ones. */
int64_t tt_scheduler_advance(tt_scheduler *scheduler, int64_t tick);

/* Each is for active entries. An insertion repeats the one at that place. */
void tt_scheduler_insert(tt_scheduler *scheduler, size_t place);
void tt_scheduler_remove(tt_scheduler *scheduler, size_t place);
void tt_scheduler_swap(tt_scheduler *scheduler, size_t a, size_t b);

#endif

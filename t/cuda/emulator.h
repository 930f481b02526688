/* The controls of the stand-in for the CUDA runtime. A whole program takes them from its
 * environment: TT_EMULATE_ORDER (0, 1 or 2), TT_EMULATE_CARDS, TT_EMULATE_MEMORY and
 * TT_EMULATE_LOSS_AT. */
#ifndef TT_TEST_CUDA_EMULATOR_H
#define TT_TEST_CUDA_EMULATOR_H

#include "fibers.h"

typedef struct {
    thread_order order;
    int driver_version, cards;
    unsigned busy_cards, old_cards; /* a bit for each */
    size_t memory;                  /* bytes that the cards have in all */
    size_t fail_at;                 /* the one call, counted from 1, that is refused */
    size_t loss_at;                 /* the call from which all are refused */

    size_t calls, launches, bytes_sent;
    size_t widest_launch; /* in threads */
    size_t memory_used, allocations, streams;
    unsigned contexts; /* a bit for each card that the process holds */
    const char *failed_call;
} emulator_state;

extern emulator_state emulator;

/* Frees what is left, and goes back to one sound card with plenty of memory. */
void emulator_reset(void);

#endif

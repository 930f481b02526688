/* One card and one stream of work on it. Every call of the CUDA runtime is made here. */
#ifndef TT_CUDA_CARD_H
#define TT_CUDA_CARD_H

#include "base/fail.h"
#include "kernels.h"

typedef struct {
    int number;
    char name[80]; /* "cuda:0 (NVIDIA A100)" */
    struct CUstream_st *stream;
} tt_card;

/* Memory on the card and, if it is for transfers, its pinned twin on the host. Zeroed, it is empty.
 * Neither side is cleared, and growing loses the contents. */
typedef struct {
    void *device, *host;
    size_t size;
} tt_store;

typedef enum { TT_ON_CARD, TT_TWINNED } tt_store_kind;

/* At least one, or else an error that says why there is none. */
bool tt_card_count(int *count, tt_error *err);

/* The card is to be closed even if this fails. */
bool tt_card_open(tt_card *card, int number, tt_error *err);
void tt_card_close(tt_card *card, tt_store *stores, size_t store_count);

/* After closing, gives up the process's context too, which holds memory on the card and keeps other
 * jobs off one in exclusive mode. Whatever else the process has on that card goes with it. */
void tt_card_leave(const tt_card *card);

/* Makes it the calling thread's card, as all that follows needs. */
bool tt_card_enter(const tt_card *card, tt_error *err);

/* No queued work may be using the store. */
bool tt_store_reserve(tt_store *store, tt_store_kind kind, size_t size, tt_error *err);

/* These three only queue their work, which is done in order by the time that a wait returns. */
bool tt_card_send(const tt_card *card, const tt_store *store, size_t size, tt_error *err);
bool tt_card_fetch(const tt_card *card, const tt_store *store, size_t size, tt_error *err);
bool tt_card_launch(const tt_card *card, tt_kernel kernel, uint32_t blocks, uint32_t slices,
                    tt_job job, tt_error *err);
bool tt_card_wait(const tt_card *card, tt_error *err);

#endif

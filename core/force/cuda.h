/* The force interface on an NVIDIA card. A program that is not linked with the objects of cuda/
 * gets the refusal in no_cuda.c, and needs no CUDA runtime. This header is also read as C++. */
#ifndef TT_FORCE_CUDA_H
#define TT_FORCE_CUDA_H

#include "force/force.h"

enum { TT_ANY_CARD = -1 };

/* In one request, which bounds the memory for partial sums. */
enum { TT_CARD_MOST_ACTIVE = 4096 };

/* Takes the memory for `stars` at once, so that a card that is too small is refused here. */
tt_force *tt_force_open_cuda(int card, size_t stars, tt_error *err);

#endif

/* The binding energy of a set of stars, which does not depend on the number of threads. */
#ifndef TT_CLUSTER_BINDING_H
#define TT_CLUSTER_BINDING_H

#include "base/isa.h"
#include "stars/stars.h"

/* With more stars, multipoles are quicker than the whole sum over pairs. */
enum { TT_MOST_SUMMED = 40000 };

/* Two tiles fit in the first-level cache. */
enum { TT_BINDING_TILE = 256 };

typedef struct {
    double m[TT_BINDING_TILE], x[3][TT_BINDING_TILE];
} tt_binding_tile;

typedef struct {
    /* The sum of m m' / r from the first `count` stars of one tile to all of another. */
    double (*between)(const tt_binding_tile *some, size_t count, const tt_binding_tile *full);
} tt_binding_kernel;

TT_ISA_DECLARE(tt_binding_kernel, tt_binding);

/* The sum of m m' / r over pairs. Distances must be within the range of a float's square root. */
bool tt_binding_energy(const tt_star *star, size_t count, tt_isa isa, int threads, double *energy,
                       tt_error *err);

#endif

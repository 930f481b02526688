/* A tide as a cluster feels it. What changes slowly beside the stars' orbits is a steady tide, and
 * what changes fast is a shock. No shock has to be picked out of the tensor stream: two filters,
 *
 *   du/dt = (T - u)/tau   and   dJ/dt = T - u - J/tau,
 *
 * give the steady tensor u, and the impulse J that the stars have yet to forget. For a short pulse,
 * 4 Int |J|^2 dt/tau is |Int T dt|^2, as in the impulse approximation (Spitzer 1958), and for a
 * long one it falls as a power of the duration, as in Weinberg (1994). The filters turn with the
 * frame, since a tide that turns steadily does not heat. */
#ifndef TT_DISSOLUTION_SHOCKS_H
#define TT_DISSOLUTION_SHOCKS_H

#include "tidaltensor/tensor.h"

typedef struct {
    double tensor[TT_COMPONENTS], steady[TT_COMPONENTS], impulse[TT_COMPONENTS];
    double omega[3]; /* filtered likewise */
} tt_felt_tide;

/* As if the tide had always been so. */
tt_felt_tide tt_felt_tide_start(const double tensor[TT_COMPONENTS], const double omega[3]);

/* Over a step that ends with this tensor, and in which the frame turned at omega. Returns the
 * step's part of |Int T dt|^2. */
double tt_felt_tide_advance(tt_felt_tide *tide, const double tensor[TT_COMPONENTS],
                            const double omega[3], double step, double tau);

#endif

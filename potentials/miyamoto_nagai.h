/* The disc of Miyamoto & Nagai, for the kind that is a sum of three. */
#ifndef TT_POTENTIALS_MIYAMOTO_NAGAI_H
#define TT_POTENTIALS_MIYAMOTO_NAGAI_H

typedef struct {
    double mass, a, b;
    double gm;
} tt_miyamoto_nagai;

#endif

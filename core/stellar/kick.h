/* The natal kick of a neutron star or a black hole. */
#ifndef TT_STELLAR_KICK_H
#define TT_STELLAR_KICK_H

#include "stellar/stellar.h"

/* In km/s along each axis: that of pulsars (Hobbs et al. 2005). */
#define TT_DEFAULT_KICK 265.0

/* That of this remnant, where a neutron star with no fallback has `dispersion`. */
double tt_kick_dispersion(const tt_fate *fate, double dispersion);

/* In km/s, as is the Maxwellian's dispersion. Its draw depends on the seed and the id alone. */
void tt_natal_kick(const tt_fate *fate, double dispersion, uint64_t seed, int64_t id, double v[3]);

#endif

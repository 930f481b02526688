#include "stellar/kick.h"

#include "cluster/random.h"

/* In km/s (Gessner & Janka 2018). */
static const double ELECTRON_CAPTURE_KICK = 3;

/* Fryer et al. 2012: what falls back brings its momentum with it. */
double tt_kick_dispersion(const tt_fate *fate, double dispersion)
{
    return fate->remnant == TT_NO_REMNANT || fate->death == TT_DEATH_QUIET ? 0
           : fate->death == TT_DEATH_ELECTRON_CAPTURE ? fmin(dispersion, ELECTRON_CAPTURE_KICK)
                                                      : dispersion * (1 - fate->fallback);
}

void tt_natal_kick(const tt_fate *fate, double dispersion, uint64_t seed, int64_t id, double v[3])
{
    const double sigma = tt_kick_dispersion(fate, dispersion);
    tt_random random = tt_random_seeded(tt_random_seeded(seed).state ^ (uint64_t)id);
    for (int c = 0; c < 3; c++) {
        /* Box & Muller 1958. */
        const double size = sqrt(-2 * log(tt_random_uniform(&random)));
        v[c] = sigma * size * cos(2 * M_PI * tt_random_uniform(&random));
    }
}

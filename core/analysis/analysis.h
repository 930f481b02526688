/* The diagnostics of a star set in the user's units, just as a run would find them. */
#ifndef TT_ANALYSIS_ANALYSIS_H
#define TT_ANALYSIS_ANALYSIS_H

#include "analysis/diagnostics.h"

typedef struct {
    const tt_galaxy *cloud; /* of gas, at the origin; or NULL */
    double gas_mass;
    int threads; /* 0 for all */
    bool is_direct;
} tt_analysis_options;

/* A zeroed one is empty. `star` and `found` have G = 1, and units of length and speed that are
 * powers of two of the user's, so that lengths come back exactly. */
typedef struct {
    tt_star *star;
    size_t count;
    double length_unit, speed_unit, mass_unit; /* in the library's */
    tt_diagnostics found;
} tt_analysis;

/* Free it even after a failure. */
bool tt_analyse(tt_analysis *analysis, const tt_stars *stars, const tt_analysis_options *options,
                tt_error *err);
void tt_analysis_free(tt_analysis *analysis);

#endif

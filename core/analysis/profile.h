/* A cluster's density and kinematics by radial bin, in the units of its analysis. */
#ifndef TT_ANALYSIS_PROFILE_H
#define TT_ANALYSIS_PROFILE_H

#include "analysis/analysis.h"
#include "analysis/shells.h"

enum { TT_FEWEST_IN_BIN = 2 };

typedef struct {
    double inner, outer, radius; /* the edges, and the middle in the logarithm */
    size_t count;
    double mass, inside; /* in the bin, and within `radius` */
    double density, sigma, beta;
} tt_bin;

/* Bin `index` of `count`, for which there must be enough stars. `shells` were sorted along `axis`.
 */
tt_bin tt_profile_bin(const tt_analysis *analysis, const tt_shells *shells, int axis, size_t index,
                      size_t count);

#endif

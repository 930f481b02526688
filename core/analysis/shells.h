/* Stars in order of their distance from a centre. */
#ifndef TT_ANALYSIS_SHELLS_H
#define TT_ANALYSIS_SHELLS_H

#include "analysis/bodies.h"

/* In place of an axis to project along, which is 0, 1 or 2. */
enum { TT_UNPROJECTED = 3 };

typedef struct {
    double radius;
    double inside; /* the mass of this star and of all before it */
    uint32_t star;
} tt_shell;

/* Release `shell` with free. */
typedef struct {
    tt_shell *shell;
    size_t count;
} tt_shells;

/* Of the stars whose bodies are bound, or of all if `bodies` is NULL. */
bool tt_shells_sort(tt_shells *shells, const tt_star *stars, size_t count, const tt_bodies *bodies,
                    const double centre[3], int axis, tt_error *err);

/* The radius of the star with which that share of the mass is reached. */
double tt_lagrange_radius(const tt_shells *shells, double fraction);

#endif

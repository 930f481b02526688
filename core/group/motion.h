/* How a close group moves: the leapfrog of the logarithmic Hamiltonian (Mikkola & Tanikawa 1999;
 * Preto & Tremaine 1999), raised in order by extrapolation, with weakly perturbed orbits slowed
 * down (Mikkola & Aarseth 1996; Wang, Nitadori & Makino 2020). See tt-methods(7). */
#ifndef TT_GROUP_MOTION_H
#define TT_GROUP_MOTION_H

#include <stddef.h>

#include "base/isa.h"
#include "group/group.h"
#include "nbody/external.h"

enum { TT_BATCH = 8 };

/* Perturbers about the centre of mass, as cubics in the time since the end of the group's move. */
typedef struct {
    _Alignas(64) double mass[TT_BATCH];
    double path[4][3][TT_BATCH];
} tt_perturbers;

/* What a group's structure adds to its pull on a batch of perturbers. */
typedef struct {
    _Alignas(64) double a[3][TT_BATCH];
    double jerk[3][TT_BATCH];
} tt_ripples;

typedef struct {
    const tt_perturbers *batches; /* the last is filled with far, massless ones */
    size_t count;                 /* of perturbers */
    const uint32_t *close;        /* the places of those that pull each member in full */
    size_t close_count;
    bool has_slight;                 /* whether there are others */
    double slight[3][TT_COMPONENTS]; /* their tidal tensor, in powers of that time */
    const tt_external *tide;         /* or NULL */
    double time, centre[3];          /* at that end, for the tide */
    double strength;                 /* all their tidal accelerations together, per unit length */

    double tolerance;       /* of one step */
    double amplified;       /* the relative perturbation that slow-down aims at */
    double shortest_period; /* that a long-lived hierarchy may impose on the run */

    /* If not NULL, called now and then; returning false gives up. */
    bool (*proceed)(void *context, double time);
    void *context;
} tt_surroundings;

/* Link k's Kepler motion runs at rate[k] of the group's clock, which runs at 1 / dilation of the
 * world's. Perturbations are not slowed, so slow changes keep their pace. */
typedef struct {
    double rate[TT_GROUP_MOST - 1], dilation;
} tt_pace;

typedef struct {
    double time, work, tide_work; /* `time` is on the group's clock */
    int rounds;                   /* of extrapolation */
} tt_stride;

typedef struct {
    /* The slowed Hamiltonian's potential (positive) with the constant that keeps it well away from
     * zero: the rate of regularised time. */
    double (*tempo)(const tt_group *group, const tt_pace *pace, const tt_surroundings *around);

    /* One step from the world's time `since`: of `length` in regularised time, or if `plain` on the
     * group's clock. False, changing nothing, if it does not converge. */
    bool (*step)(tt_group *group, const tt_pace *pace, const tt_surroundings *around, double since,
                 double length, bool plain, tt_stride *stride);

    /* For members at x and v about their centre of mass, at the end of the move. */
    void (*ripples)(const tt_group *group, double x[][3], double v[][3],
                    const tt_surroundings *around, tt_ripples *ripples);
} tt_motion;

TT_ISA_DECLARE(tt_motion, tt_motion);

typedef struct {
    tt_pace pace; /* of the last step */
    double tide_work;
    uint64_t steps;
} tt_progress;

void tt_group_choose_pace(const tt_group *group, const tt_surroundings *around, tt_pace *pace);

/* False if time stops advancing, or `proceed` says so. Adds to the work and the steps. */
bool tt_group_advance(tt_group *group, const tt_motion *motion, const tt_surroundings *around,
                      double span, tt_progress *progress);

#endif

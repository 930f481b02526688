/* The force interface: the sums over all stars, which a processor or a graphics card can do.
 * G = 1, and lengths, speeds and the total mass are within a few powers of ten of 1.
 * This header is also read as C++, by the CUDA back end. */
#ifndef TT_FORCE_FORCE_H
#define TT_FORCE_FORCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "tidaltensor/error.h"

enum { TT_STAMPS = 64, TT_MOST_NEIGHBOURS = 208 };

/* A star as the others see it, in one cache line. After a time s = elapsed[stamp] it is at
 * x + x_low + s (v + s (a2 + s j6)). The lowest six bits of j6[2] are the stamp, and count as 0. */
typedef struct {
    float x[3], mass;
    float x_low[3];
    float v[3], a2[3], j6[3];
} tt_source;

/* With d and w another source's position and velocity relative to this one's, it is a neighbour
 * if d.d + reach min(d.w, 0) < radius2 max(1, its mass / heavy_mass). So the i-particle is its own
 * neighbour, as is any source at the same place. */
typedef struct {
    uint32_t source;
    float radius2, reach;
} tt_active;

/* From all sources but the neighbours. If `count` is above the request's capacity, the list holds
 * only some of them and the caller asks again with a smaller sphere. */
typedef struct {
    double a[3], jerk[3];
    uint32_t count;
} tt_regular_force;

typedef struct {
    const tt_source *sources;
    size_t source_count;
    const uint32_t *changed; /* since the last request, each once; NULL if all may have */
    size_t changed_count;
    const float *elapsed; /* TT_STAMPS times */
    double time;          /* from any zero, and never earlier than the last request's */
    /* The source that positions are measured from before they are rounded to single precision:
     * one in the densest place, so that a core keeps its detail however far it has wandered. */
    uint32_t origin;
    float heavy_mass;
    /* A back end may take a cell of sources by its multipoles, if that errs by less than this part
     * of the sum of the sizes of all pulls. 0 asks for the plain sum. It changes only when all
     * sources may have. */
    float tolerance;

    const tt_active *active;
    size_t active_count; /* from 1 to the back end's most; no source is active twice */
    size_t capacity;
    tt_regular_force *results;
    uint32_t *lists; /* i-particle k's neighbours, in any order, start at lists[k capacity] */
} tt_force_request;

/* A mass for potentials, which may be negative. Points with equal tags do not see each other. */
typedef struct {
    double x[3], mass;
    uint32_t tag;
    float kin_radius; /* no point with the same tag is further away */
} tt_point;

/* Asks for the sum of mass / distance from the sources to each target. Separations are good to
 * 1e-13 of the coordinates, and each term to single precision. */
typedef struct {
    const tt_point *sources;
    size_t source_count;
    const tt_point *targets;
    size_t target_count;
    double *potential;
    double tolerance; /* for each cell, of the whole potential, where multipoles are used */

    /* The targets are the sources, and only the sum of mass times potential need be right. */
    bool is_for_energy;
} tt_potential_request;

/* A back end starts its own state with this. Equal requests give equal bytes, if those before them
 * were equal too, back to one whose `changed` was NULL. */
typedef struct tt_force tt_force;
struct tt_force {
    char name[96];      /* for the header of a run: "cpu (avx2)" */
    size_t most_active; /* in one request */
    bool is_direct;     /* it sums every pair; its owner may make it so */
    bool reads_changes; /* if false, the caller lists only sources that have left their paths */

    /* The request and all that it points to stay unchanged until `finish` has filled in the
     * results. The caller does other work between the two. */
    bool (*start)(tt_force *force, const tt_force_request *request, tt_error *err);
    bool (*finish)(tt_force *force, const tt_force_request *request, tt_error *err);

    bool (*potentials)(tt_force *force, const tt_potential_request *request, tt_error *err);
    void (*close)(tt_force *force);
};

/* Whether potentials take multipoles, if sources and targets are both at least so many. */
static inline bool tt_force_expands(const tt_force *force, size_t count)
{
    return !force->is_direct && count > 20000;
}

#endif

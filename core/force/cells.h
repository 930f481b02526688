/* The sources as a tree of cells with multipoles, which lasts from one request to the next.
 *
 * A cell holds its multipoles and their rates at one time, and they are extrapolated until they
 * expire (McMillan & Aarseth 1993). So a request for a few stars does not pay for all. */
#ifndef TT_FORCE_CELLS_H
#define TT_FORCE_CELLS_H

#include "force/bisection.h"
#include "force/sums.h"

/* The potential between two cells is expanded to this total degree. A force takes one of those. */
enum { TT_ORDER = 5, TT_MULTIPOLES = TT_ORDER * TT_ORDER };

/* Whole rows of sixteen numbers, for a vector to read. Times are since the last sort. */
typedef struct {
    _Alignas(64) float x[3]; /* the centre of mass */
    float mass;
    float radius, spread2; /* the stars' greatest distance from there, and their mean squared one */
    float hexadecapole;    /* its likely size */
    float top_speed, weight; /* the most of any star */
    float time, expiry;      /* the latter is the soonest of any tile */
    uint32_t second_child;
    tt_span tiles;

    _Alignas(64) float multipole[TT_MULTIPOLES - 1][2]; /* from the dipole on, each with its rate */
    _Alignas(64) tt_box box;
} tt_cell;

typedef struct {
    tt_bisection tree; /* its leaves are tiles */
    tt_cell *cell;
    uint32_t *order, *place; /* the source at each place in the tiles, and the reverse */
    tt_source origin;        /* of all positions */
    float now;
} tt_cells;

/* Brings a cell and its descendants up to date, where they have expired. */
typedef void tt_cell_refresher(const tt_cells *cells, const tt_force_request *request,
                               const tt_sums *sums, uint32_t cell);

typedef struct {
    tt_cell_refresher *refresh;
} tt_cells_kernel;

TT_ISA_DECLARE(tt_cells_kernel, tt_cells_kernel);

static inline void tt_cells_predict(const tt_cells *cells, const tt_force_request *request,
                                    const tt_sums *sums, size_t number, tt_tile *tile)
{
    const size_t first = number * TT_TILE;
    sums->predict(request, &cells->origin, cells->order + first,
                  tt_stretch_length(first, cells->tree.count, TT_TILE), tile);
}

#endif

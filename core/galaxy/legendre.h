/* The potential of a density that is symmetric about the z axis and about the plane z = 0, as
 * Phi = sum_l Phi_l(r) P_l(cos theta) (Binney & Tremaine 2008, eq. 2.95). Each Phi_l is a quintic
 * spline in ln r, as in Dehnen & Binney (1998, section 2.3), so the tensor is continuous. */
#ifndef TT_GALAXY_LEGENDRE_H
#define TT_GALAXY_LEGENDRE_H

#include "tidaltensor/galaxy.h"

enum { TT_EVEN_ORDERS = 41, TT_SPLINE_PIECES = 256 };

typedef struct {
    double (*density)(const void *model, double radius, double z);
    const void *model;
    double gravity;
    /* Within the first radius and beyond the second, the density falls as r^-slope. The outer slope
     * is above 2, or infinite if there is nothing beyond. */
    double inner, outer, inner_slope, outer_slope;
} tt_legendre_source;

/* Phi_l and 4 pi G r^2 rho_l, at an end of the splines. */
typedef struct {
    double phi, source;
} tt_legendre_end;

typedef struct {
    double log_inner, step, inner_slope, outer_slope;
    double total_mass; /* 0 if it is infinite */
    int orders;        /* those above are negligible */
    tt_legendre_end inner[TT_EVEN_ORDERS], outer[TT_EVEN_ORDERS];
    double spline[TT_SPLINE_PIECES][6][TT_EVEN_ORDERS]; /* by power of the way through the piece */
} tt_legendre_expansion;

void tt_legendre_expand(tt_legendre_expansion *expansion, const tt_legendre_source *source);
void tt_legendre_field(const tt_legendre_expansion *expansion, const double x[3], tt_field *field);

#endif

/* A cluster's stars as bins of initial mass, and what stellar evolution leaves of each. */
#ifndef TT_DISSOLUTION_SPECTRUM_H
#define TT_DISSOLUTION_SPECTRUM_H

#include "stars/stars.h"
#include "stellar/stellar.h"

enum { TT_MASS_BINS = 48, TT_AGES = 180 };

typedef struct {
    double mass;
    double count;              /* of equal masses, or 0 for Kroupa's between the limits */
    double limits[2];          /* in Msun */
    const tt_stars *stars;     /* or NULL; else these are the stars */
    const tt_stellar *stellar; /* or NULL */
    double kick;               /* in km/s */
    double half_mass_radius;   /* in pc, which decides what a kick removes */
} tt_spectrum_request;

/* For each star born in a bin. Remnants that were kicked out count for nothing. */
typedef struct {
    double count, mass, black_hole_mass;
} tt_survivors;

typedef struct {
    int bins, ages;
    double born[TT_MASS_BINS];
    tt_survivors left[TT_AGES][TT_MASS_BINS];
} tt_mass_spectrum;

/* Sets the mass and the limits, too. */
void tt_spectrum_request_stars(tt_spectrum_request *request, const tt_stars *stars);

void tt_mass_spectrum_make(tt_mass_spectrum *spectrum, const tt_spectrum_request *request);

/* At an age in Myr. */
void tt_mass_spectrum_at(const tt_mass_spectrum *spectrum, double age, tt_survivors *left);

/* How long after that age they may be taken as unchanged; infinite if they do not evolve. */
double tt_mass_spectrum_pace(const tt_mass_spectrum *spectrum, double age);

#endif

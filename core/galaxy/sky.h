/* Between what is observed and Galactocentric coordinates, in astropy's convention: the Sun lies on
 * the -x axis and moves toward +y, so that the Galaxy turns clockwise seen from +z. */
#ifndef TT_GALAXY_SKY_H
#define TT_GALAXY_SKY_H

#include "base/fail.h"

/* ICRS, as catalogues give it. */
typedef struct {
    double ra, dec;       /* degrees */
    double distance;      /* kpc */
    double pm_ra, pm_dec; /* mas/yr; the first includes cos(dec) */
    double v_los;         /* km/s */
} tt_sky;

/* In the library's units. */
typedef struct {
    double distance, height, velocity[3];
} tt_sun;

/* Astropy's defaults, its parameter set "v4.0". */
tt_sun tt_sun_default(void);

/* Reads "RA,DEC,DIST,PMRA,PMDEC,VLOS". Any but the proper motions may carry a unit. */
bool tt_sky_parse(const char *text, tt_sky *sky, tt_error *err);

/* Refuses angles and a distance that cannot be. */
bool tt_sky_check(const tt_sky *sky, tt_error *err);

void tt_sky_to_galactocentric(const tt_sky *sky, const tt_sun *sun, double x[3], double v[3]);

/* RA is from 0 to under 360. At the Sun itself, the proper motions are not finite. */
tt_sky tt_sky_from_galactocentric(const double x[3], const double v[3], const tt_sun *sun);

/* Galactic longitude, from 0 to under 360, and latitude. */
void tt_sky_to_galactic(const tt_sky *sky, double *l, double *b);

#endif

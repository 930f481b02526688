/* The cluster that tt-dissolve is asked about. */
#ifndef TT_TOOLS_DISSOLVE_STARS_H
#define TT_TOOLS_DISSOLVE_STARS_H

#include "../cli/stellar_options.h"
#include "dissolution/spectrum.h"

extern const cli_option dissolve_star_options[];

typedef struct {
    double half_mass_radius;
    bool evolves;
    cli_stellar_choice choice;
    tt_mass_spectrum *spectrum; /* the caller's to free, even after a failure */
} dissolve_stars;

/* Settles the unit system too. */
bool dissolve_stars_read(cli *args, dissolve_stars *stars, tt_error *err);

#endif

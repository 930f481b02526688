/* The particles of a galaxy simulation's snapshot, as stars. */
#ifndef TT_FORMATS_SNAPSHOT_STARS_H
#define TT_FORMATS_SNAPSHOT_STARS_H

#include "formats/simulation.h"
#include "formats/star_file.h"

/* Reads the simulation's first snapshot, in physical units. */
bool tt_snapshot_stars_read(tt_star_file *file, tt_simulation *simulation, tt_error *err);

#endif

/* Inside a galaxy: how it is built, and the field of the whole. */
#ifndef TT_GALAXY_GALAXY_H
#define TT_GALAXY_GALAXY_H

#include "galaxy/rigid_body.h"
#include "table/text.h"

enum { TT_MOST_COMPONENTS = 10000 }; /* room for a halo's worth of subhaloes */

/* Building, in this order. Messages start with the file and line, where there is a file. */
tt_galaxy *tt_galaxy_create(const char *file, tt_error *err);
bool tt_galaxy_add(tt_galaxy *galaxy, const tt_setting *settings, size_t count, size_t line,
                   tt_error *err);
bool tt_galaxy_add_texts(tt_galaxy *galaxy, const char *const *components, size_t count,
                         tt_error *err);
bool tt_galaxy_finish(tt_galaxy *galaxy, tt_error *err);

/* As tt_galaxy_read, from text that stays the caller's. */
tt_galaxy *tt_galaxy_read_text(tt_text *text, tt_error *err);

/* As tt_galaxy_read, with more components as tt_galaxy_parse takes them. */
tt_galaxy *tt_galaxy_read_with(const char *path, const char *const *more, size_t count,
                               tt_error *err);

/* The field, finite or not, at a time that the flow covers. */
void tt_galaxy_sum(const tt_galaxy *galaxy, const double x[3], double t, tt_field *field);

/* The tensor that the growing components would have at their largest. */
void tt_galaxy_grown_tensor(const tt_galaxy *galaxy, const double x[3], double t,
                            double tensor[TT_COMPONENTS]);

/* The largest tt_component_stride. */
double tt_galaxy_stride(const tt_galaxy *galaxy, const double x0[3], double t0, const double x1[3],
                        double t1);

/* Fails with "WHAT the centre of ...", naming the component whose tide is strongest at x. */
bool tt_galaxy_blame_centre(const tt_galaxy *galaxy, const char *what, const double x[3], double t,
                            tt_error *err);

#endif

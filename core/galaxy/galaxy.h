/* Inside a galaxy. Its components are grouped into rigid bodies: the host, which is whatever does
 * not move, and one body for each component with a path or a velocity, with those that follow it.
 *
 * The origin stays on the host. As the others pull the host about, the frame accelerates with it:
 * that adds a uniform force, and so no tide. */
#ifndef TT_GALAXY_GALAXY_H
#define TT_GALAXY_GALAXY_H

#include "galaxy/component.h"
#include "galaxy/flow.h"
#include "galaxy/path.h"
#include "table/text.h"

enum { TT_MOST_COMPONENTS = 10000 }; /* room for a halo's worth of subhaloes */

typedef struct {
    size_t first, count;        /* its components */
    const tt_component *leader; /* the one that says how it moves; NULL for the host */
    tt_path *path;              /* or NULL */
    size_t slot;                /* its place in the flow, if it moves under gravity */
} tt_rigid_body;

struct tt_galaxy {
    tt_component *components;
    size_t count, capacity;
    tt_unit_choice units;
    char *file;        /* or NULL */
    char *description; /* or NULL */
    bool clockwise;
    bool reflex; /* whether the host gives way to the others' pull */

    /* Set by tt_galaxy_finish. */
    tt_rigid_body *bodies;
    size_t body_count;
    tt_flow *flow; /* NULL if nothing moves under gravity */
};

/* Building, in this order. Messages start with the file and line, where there is a file. */
tt_galaxy *tt_galaxy_create(const char *file, tt_error *err);
bool tt_galaxy_add(tt_galaxy *galaxy, const tt_setting *settings, size_t count, size_t line,
                   tt_error *err);
bool tt_galaxy_finish(tt_galaxy *galaxy, tt_error *err);

/* As tt_galaxy_read, from text that stays the caller's. */
tt_galaxy *tt_galaxy_read_text(tt_text *text, tt_error *err);

/* The field of one body alone, at x from its centre. */
void tt_rigid_body_add_field(const tt_galaxy *galaxy, const tt_rigid_body *body, const double x[3],
                             double t, tt_field *sum);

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

/* The bodies' motion, in motion.c. */
bool tt_galaxy_launch(tt_galaxy *galaxy, tt_error *err);
void tt_rigid_body_state(const tt_galaxy *galaxy, const tt_rigid_body *body, double t, double x[3],
                         double v[3]);
void tt_galaxy_host_acceleration(const tt_galaxy *galaxy, double t, double a[3]);

#endif

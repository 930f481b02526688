/* What a kind of potential supplies. To add one, write a file in potentials/ and name it in
 * potentials/list.h: it then has options, YAML, help and the test battery. */
#ifndef TT_GALAXY_POTENTIAL_H
#define TT_GALAXY_POTENTIAL_H

#include <math.h>
#include <stddef.h>

#include "base/vec3.h"
#include "table/quantity.h"
#include "tidaltensor/galaxy.h"

typedef struct {
    bool (*holds)(double value);
    const char *wording; /* completes "must be" */
} tt_range;

extern const tt_range tt_positive, tt_not_negative, tt_inner_slope;

typedef enum { TT_KEY_SCALAR, TT_KEY_VECTOR, TT_KEY_TEXT } tt_key_form;

typedef struct {
    const char *name; /* NULL ends a table */
    size_t offset;    /* of its double, its double[3] or its char * */
    tt_key_form form;
    tt_dimension dimension;
    const tt_range *range; /* NULL for any value */
    const char *help;
    const char *fallback; /* the default, as typed; NULL if it must be given, "" if it has none */
} tt_key;

/* The start of a tt_key for a member of `type`, up to its dimension. */
#define TT_KEY_AS(word, type, member) \
    .name = (word), .offset = offsetof(type, member), .form = TT_KEY_SCALAR
#define TT_KEY(type, member) TT_KEY_AS(#member, type, member)

/* What the sampler and dynamical friction need to know. Zero means that there is none. */
typedef struct {
    double core;      /* within this of the centre the tensor levels off */
    double thickness; /* of a sheet in the plane z = 0 */
    double total_mass;
} tt_shape;

typedef struct {
    double phi;
    double pull;      /* Phi' / r, which at r = 0 is its limit: infinite in a cusp */
    double curvature; /* Phi'' */
} tt_radial;

/* Each function takes the kind's own struct of `size` bytes, which the keys fill in. */
typedef struct {
    const char *name, *summary;
    const char *example; /* its keys in nbody units, with lengths near 1 */
    const tt_key *keys;
    size_t size;
    bool axisymmetric; /* though not spherical */
    /* What is wrong with keys that are each in range, or NULL. A kind need not have one. */
    const char *(*objection)(const void *model);
    tt_shape (*prepare)(void *model, double gravity);
    /* A spherical kind supplies the first, any other the second. */
    tt_radial (*radial)(const void *model, double r);
    void (*field)(const void *model, const double x[3], tt_field *field);
    /* In closed form, which the tensor's trace is tested against; NULL to take it from that. */
    double (*density)(const void *model, const double x[3]);
} tt_potential;

static inline void tt_field_add_scaled(tt_field *sum, double weight, const tt_field *field)
{
    sum->phi += weight * field->phi;
    tt_add_scaled(sum->acceleration, weight, field->acceleration);
    for (int k = 0; k < TT_COMPONENTS; k++)
        sum->tensor[k] += weight * field->tensor[k];
}

/* The field of Phi = f(u), from f and its first two derivatives, and u's gradient and Hessian. */
static inline void tt_field_compose(double f, double slope, double curvature, const double g[3],
                                    const double h[TT_COMPONENTS], tt_field *field)
{
    field->phi = f;
    for (int i = 0, k = 0; i < 3; i++) {
        field->acceleration[i] = -slope * g[i];
        for (int j = i; j < 3; j++, k++)
            field->tensor[k] = -slope * h[k] - curvature * g[i] * g[j];
    }
}

#define TT_POTENTIAL(name) extern const tt_potential tt_potential_##name;
#include "../../potentials/list.h"
#undef TT_POTENTIAL

/* Ended by NULL. */
extern const tt_potential *const tt_potentials[];

void tt_potential_field(const tt_potential *kind, const void *model, const double x[3],
                        tt_field *field);

#endif

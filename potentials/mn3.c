/* Three Miyamoto-Nagai discs that together are nearly exponential in R, and nowhere of negative
 * density (Smith et al. 2015, MNRAS 448, 2934). One of them has a negative mass. */
#include <gsl/gsl_poly.h>

#include "galaxy/potential.h"
#include "miyamoto_nagai.h"

enum { DISCS = 3, TERMS = 5 };

typedef struct {
    double mass, scale_length, scale_height;
    tt_miyamoto_nagai disc[DISCS];
} parameters;

/* Their fits, from the constant term up: b/Rd against z0/Rd, and then M/Md and a/Rd against b/Rd.
 */
static const double THICKNESS_FIT[] = {0, 0.659, 0.262, -0.033};
static const double MASS_FIT[DISCS][TERMS] = {{0.1749, -0.1335, 0.1117, -0.0330, 0.0036},
                                              {-5.7976, 0.2921, -0.3035, 0.1090, -0.0131},
                                              {6.7120, 0.1012, -0.1425, 0.0454, -0.0048}};
static const double LENGTH_FIT[DISCS][TERMS] = {{0.6445, -0.7089, -0.2070, 0.0993, -0.0158},
                                                {2.6836, -0.9325, -0.1279, 0.1514, -0.0319},
                                                {2.3193, -0.6329, -0.2943, 0.1816, -0.0326}};

static const tt_key keys[] = {
    {TT_KEY(parameters, mass), TT_MASS, &tt_positive, .help = "of the disc that it mimics"},
    {TT_KEY_AS("scale-length", parameters, scale_length), TT_LENGTH, &tt_positive, .help = "Rd"},
    {TT_KEY_AS("scale-height", parameters, scale_height), TT_LENGTH, &tt_positive, .help = "z0"},
    {0},
};

static const char *objection(const void *model)
{
    const parameters *p = model;
    return p->scale_height > p->scale_length ? "scale-height must be at most scale-length" : NULL;
}

static tt_shape prepare(void *model, double gravity)
{
    parameters *p = model;
    const double b = gsl_poly_eval(THICKNESS_FIT, 4, p->scale_height / p->scale_length);
    double total_mass = 0;
    for (int k = 0; k < DISCS; k++) {
        p->disc[k] =
            (tt_miyamoto_nagai){.mass = p->mass * gsl_poly_eval(MASS_FIT[k], TERMS, b),
                                .a = p->scale_length * gsl_poly_eval(LENGTH_FIT[k], TERMS, b),
                                .b = p->scale_length * b};
        total_mass += tt_potential_miyamoto_nagai.prepare(&p->disc[k], gravity).total_mass;
    }
    return (tt_shape){p->disc->a + p->disc->b, p->disc->b, total_mass};
}

static void field(const void *model, const double x[3], tt_field *out)
{
    const parameters *p = model;
    *out = (tt_field){0};
    for (int k = 0; k < DISCS; k++) {
        tt_field part;
        tt_potential_miyamoto_nagai.field(&p->disc[k], x, &part);
        tt_field_add_scaled(out, 1, &part);
    }
}

static double density(const void *model, const double x[3])
{
    const parameters *p = model;
    double sum = 0;
    for (int k = 0; k < DISCS; k++)
        sum += tt_potential_miyamoto_nagai.density(&p->disc[k], x);
    return sum;
}

const tt_potential tt_potential_mn3 = {
    .name = "mn3",
    .summary = "three Miyamoto-Nagai discs, for rho ~ exp(-R/Rd) sech^2(z/z0)",
    .example = "mass=2.5 scale-length=1.5 scale-height=0.25",
    .keys = keys,
    .size = sizeof(parameters),
    .axisymmetric = true,
    .objection = objection,
    .prepare = prepare,
    .field = field,
    .density = density,
};

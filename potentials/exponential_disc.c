/* A disc of density f(R) h(z), with f = Sigma0 exp(-hole/R - R/Rd), by the method of Kuijken &
 * Dubinski (1995) and Dehnen & Binney (1998, section 2.3). With H'' = h, the potential 4 pi G f(r)
 * H(z) has the thin part of that density. What it lacks is not thin, and is expanded. */
#include <gsl/gsl_sf_bessel.h>

#include "galaxy/legendre.h"
#include "galaxy/potential.h"

typedef struct {
    double mass, scale_length, scale_height, hole, sech2;
    double sigma0, gravity;
    tt_legendre_expansion rest;
} parameters;

typedef struct {
    double value, slope, curvature;
} profile;

/* The expansion runs from this share of the scale height, to where the density has fallen by so
 * many e-folds. */
static const double INNER = 1e-5, E_FOLDS = 40;

static bool is_switch(double value)
{
    return value == 0 || value == 1;
}

static const tt_range zero_or_one = {is_switch, "0 or 1"};

static const tt_key keys[] = {
    {TT_KEY(parameters, mass), TT_MASS, &tt_positive, .help = "total mass"},
    {TT_KEY_AS("scale-length", parameters, scale_length), TT_LENGTH, &tt_positive, .help = "Rd"},
    {TT_KEY_AS("scale-height", parameters, scale_height), TT_LENGTH, &tt_positive, .help = "zd"},
    {TT_KEY(parameters, hole), TT_LENGTH, &tt_not_negative, .help = "Rm, for a factor exp(-Rm/R)",
     .fallback = "0"},
    {TT_KEY(parameters, sech2), TT_NUMBER, &zero_or_one,
     .help = "1 for sech^2(z/2zd) in place of exp(-|z|/zd)", .fallback = "0"},
    {0},
};

static const char *objection(const void *model)
{
    const parameters *p = model;
    if (p->scale_height > p->scale_length || p->scale_height < 1e-4 * p->scale_length)
        return "scale-height must be from 1e-4 to 1 times scale-length";
    return p->hole > 20 * p->scale_length ? "hole must be at most 20 times scale-length" : NULL;
}

/* f */
static profile radial_profile(const parameters *p, double r)
{
    const double f = p->sigma0 * exp(-r / p->scale_length - (p->hole > 0 ? p->hole / r : 0));
    if (f == 0)
        return (profile){0};
    const double of_hole = p->hole > 0 ? p->hole / (r * r) : 0;
    const double rate = of_hole - 1 / p->scale_length;
    return (profile){f, f * rate, f * (rate * rate - (p->hole > 0 ? 2 * of_hole / r : 0))};
}

/* H, which is 0 in the plane and has no slope there. */
static profile vertical_profile(const parameters *p, double z)
{
    const double zd = p->scale_height, u = fabs(z) / zd, less = expm1(-u), fall = exp(-u);
    if (p->sech2 == 0) {
        const double rise = u < 1e-4 ? u * u * (0.5 - u / 6 + u * u / 24) : less + u;
        return (profile){zd * rise / 2, copysign(less / 2, z), fall / (2 * zd)};
    }
    const double log_cosh =
        u < 1 ? log1p(less * less / (4 * fall)) / 2 : u / 2 + log1p(fall) - M_LN2;
    return (profile){zd * log_cosh, copysign(less / (2 + 2 * fall), z),
                     fall / (zd * (1 + fall) * (1 + fall))};
}

static double remaining_density(const void *model, double radius, double z)
{
    const double r = hypot(radius, z);
    const profile f = radial_profile(model, r), h = vertical_profile(model, z);
    return (radial_profile(model, radius).value - f.value) * h.curvature - f.curvature * h.value -
           2 * f.slope * (h.value + z * h.slope) / r;
}

static tt_shape prepare(void *model, double gravity)
{
    parameters *p = model;
    const double rd = p->scale_length, x = 2 * sqrt(p->hole / rd);
    /* Of 2 pi Sigma0 Rd^2, the hole leaves x^2 K2(x) / 2. */
    const double share = x > 1e-8 ? x * x * gsl_sf_bessel_Kn(2, x) / 2 : 1;
    p->sigma0 = p->mass / (2 * M_PI * rd * rd * share);
    p->gravity = gravity;
    tt_legendre_expand(&p->rest,
                       &(tt_legendre_source){remaining_density, p, gravity,
                                             .inner = INNER * p->scale_height,
                                             .outer = (E_FOLDS + x) * rd, .outer_slope = INFINITY});
    return (tt_shape){.core = p->scale_height, .thickness = p->scale_height, .total_mass = p->mass};
}

static void field(const void *model, const double x[3], tt_field *out)
{
    const parameters *p = model;
    const double r = tt_norm(x), g = 4 * M_PI * p->gravity, per_r = r > 0 ? 1 / r : 0;
    const double n[3] = {x[0] * per_r, x[1] * per_r, x[2] * per_r}, up[3] = {0, 0, 1};
    const profile f = radial_profile(p, r), h = vertical_profile(p, x[2]);
    tt_legendre_field(&p->rest, x, out);
    out->phi += g * f.value * h.value;
    for (int i = 0, k = 0; i < 3; i++) {
        out->acceleration[i] -= g * (f.slope * h.value * n[i] + f.value * h.slope * up[i]);
        for (int j = i; j < 3; j++, k++)
            out->tensor[k] -= g * (h.value * (f.curvature * n[i] * n[j] +
                                              f.slope * per_r * ((i == j) - n[i] * n[j])) +
                                   f.slope * h.slope * (n[i] * up[j] + up[i] * n[j]) +
                                   f.value * h.curvature * up[i] * up[j]);
    }
}

static double density(const void *model, const double x[3])
{
    return radial_profile(model, hypot(x[0], x[1])).value * vertical_profile(model, x[2]).curvature;
}

const tt_potential tt_potential_exponential_disc = {
    .name = "exponential-disc",
    .summary = "rho ~ exp(-R/Rd - |z|/zd)",
    .example = "mass=2.5 scale-length=1.5 scale-height=0.25",
    .keys = keys,
    .size = sizeof(parameters),
    .axisymmetric = true,
    .objection = objection,
    .prepare = prepare,
    .field = field,
    .density = density,
};

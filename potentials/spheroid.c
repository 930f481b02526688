/* The spheroid of Dehnen & Binney (1998): rho = rho0 u^-gamma (1 + u)^(gamma - beta) times
 * exp(-m^2/cutoff^2), with m^2 = R^2 + z^2/qz^2 and u = m/a. */
#include "galaxy/legendre.h"
#include "galaxy/potential.h"

typedef struct {
    double density, radius, gamma, beta, qz, cutoff;
    tt_legendre_expansion expansion;
} parameters;

/* So far from its scales the density is a power law; and so many cutoffs out there is none. */
static const double SPAN = 1e6, CUTOFFS = 6.5;

/* The expansion's orders serve no flatter one. */
static bool is_axis_ratio(double ratio)
{
    return ratio >= 0.2 && ratio <= 5;
}

static bool is_outer_slope(double slope)
{
    return slope >= 0 && slope <= 10;
}

static const tt_range axis_ratio = {is_axis_ratio, "from 0.2 to 5"};
static const tt_range outer_slope = {is_outer_slope, "from 0 to 10"};

static const tt_key keys[] = {
    {TT_KEY(parameters, density), TT_DENSITY, &tt_positive, .help = "rho0"},
    {TT_KEY(parameters, radius), TT_LENGTH, &tt_positive, .help = "scale radius a"},
    {TT_KEY(parameters, gamma), TT_NUMBER, &tt_inner_slope, .help = "inner slope of the density"},
    {TT_KEY(parameters, beta), TT_NUMBER, &outer_slope, .help = "outer slope"},
    {TT_KEY(parameters, qz), TT_NUMBER, &axis_ratio, .help = "axis ratio", .fallback = "1"},
    {TT_KEY(parameters, cutoff), TT_LENGTH, &tt_positive,
     .help = "radius of a Gaussian cutoff (by default, none)", .fallback = ""},
    {0},
};

static const char *objection(const void *model)
{
    const parameters *p = model;
    if (isnan(p->cutoff))
        return p->beta > 2 ? NULL : "without a cutoff, beta must be above 2";
    return p->cutoff <= SPAN * p->radius ? NULL : "cutoff must be at most 1e6 times radius";
}

static double meridional_density(const void *model, double radius, double z)
{
    const parameters *p = model;
    const double m = hypot(radius, z / p->qz), u = m / p->radius;
    const double cut = isnan(p->cutoff) ? 0 : m / p->cutoff;
    return p->density * pow(u, -p->gamma) * exp((p->gamma - p->beta) * log1p(u) - cut * cut);
}

static tt_shape prepare(void *model, double gravity)
{
    parameters *p = model;
    const bool is_cut = !isnan(p->cutoff);
    const double least = fmin(p->radius, p->cutoff) * fmin(p->qz, 1);
    tt_legendre_expand(&p->expansion,
                       &(tt_legendre_source){meridional_density, p, gravity, .inner = least / SPAN,
                                             .outer = fmax(p->qz, 1) * (is_cut ? CUTOFFS * p->cutoff
                                                                               : SPAN * p->radius),
                                             .inner_slope = p->gamma,
                                             .outer_slope = is_cut ? INFINITY : p->beta});
    return (tt_shape){.core = p->gamma == 0 ? least : 0, .total_mass = p->expansion.total_mass};
}

static void field(const void *model, const double x[3], tt_field *out)
{
    tt_legendre_field(&((const parameters *)model)->expansion, x, out);
}

static double density(const void *model, const double x[3])
{
    return meridional_density(model, hypot(x[0], x[1]), x[2]);
}

const tt_potential tt_potential_spheroid = {
    .name = "spheroid",
    .summary = "rho ~ m^-gamma (a+m)^(gamma-beta) exp(-m^2/cutoff^2)",
    .example = "density=0.25 radius=1.5 gamma=1 beta=5 qz=0.6",
    .keys = keys,
    .size = sizeof(parameters),
    .axisymmetric = true,
    .objection = objection,
    .prepare = prepare,
    .field = field,
    .density = density,
};

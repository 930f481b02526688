/* The disc of Miyamoto & Nagai (1975): Phi = -GM / sqrt(R^2 + (a + zeta)^2), with
 * zeta = sqrt(z^2 + b^2). */
#include "miyamoto_nagai.h"

#include "galaxy/potential.h"

typedef tt_miyamoto_nagai parameters;

static const tt_key keys[] = {
    {TT_KEY(parameters, mass), TT_MASS, &tt_positive, .help = "total mass"},
    {TT_KEY(parameters, a), TT_LENGTH, &tt_not_negative, .help = "scale length"},
    {TT_KEY(parameters, b), TT_LENGTH, &tt_positive, .help = "scale height"},
    {0},
};

static tt_shape prepare(void *model, double gravity)
{
    parameters *p = model;
    p->gm = gravity * p->mass;
    return (tt_shape){.core = p->a + p->b, .thickness = p->b, .total_mass = p->mass};
}

static void field(const void *model, const double x[3], tt_field *out)
{
    const parameters *p = model;
    double zeta = sqrt(x[2] * x[2] + p->b * p->b), height = p->a + zeta;
    double d2 = x[0] * x[0] + x[1] * x[1] + height * height;
    /* The gradient of d2/2, and its second derivative in z. */
    double g[3] = {x[0], x[1], x[2] * height / zeta};
    double g_zz = 1 + p->a * p->b * p->b / (zeta * zeta * zeta);
    double phi = -p->gm / sqrt(d2), pull = -phi / d2;
    tt_field_compose(phi, pull, -3 * pull / d2, g, (double[TT_COMPONENTS]){1, 0, 0, 1, 0, g_zz},
                     out);
}

static double density(const void *model, const double x[3])
{
    const parameters *p = model;
    double zeta = sqrt(x[2] * x[2] + p->b * p->b), height2 = (p->a + zeta) * (p->a + zeta);
    double radius2 = x[0] * x[0] + x[1] * x[1];
    return p->b * p->b * p->mass / (4 * M_PI) * (p->a * radius2 + (p->a + 3 * zeta) * height2) /
           (pow(radius2 + height2, 2.5) * zeta * zeta * zeta);
}

const tt_potential tt_potential_miyamoto_nagai = {
    .name = "miyamoto-nagai",
    .summary = "Phi = -GM/sqrt(R^2+(a+sqrt(z^2+b^2))^2)",
    .example = "mass=2.5 a=1.5 b=0.25",
    .keys = keys,
    .size = sizeof(parameters),
    .axisymmetric = true,
    .prepare = prepare,
    .field = field,
    .density = density,
};

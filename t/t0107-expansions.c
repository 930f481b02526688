/* The kinds that are expanded, against closed forms and against integrals of other methods. */
#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_bessel.h>
#include <math.h>

#include "base/vec3.h"
#include "lib/galaxies.h"
#include "lib/tap.h"

enum { INTERVALS = 2000 };

static double integrate(double (*function)(double, void *), void *context, double from, double to)
{
    gsl_integration_workspace *room = gsl_integration_workspace_alloc(INTERVALS);
    double sum, error;
    gsl_integration_qag(&(gsl_function){function, context}, from, to, 1e-11, 1e-9, INTERVALS,
                        GSL_INTEG_GAUSS61, room, &sum, &error);
    gsl_integration_workspace_free(room);
    return sum;
}

static void test_sphere(const char *spheroid, const char *closed_form)
{
    tt_galaxy *expanded = TEST_GALAXY(spheroid), *exact = TEST_GALAXY(closed_form);
    double worst = 0;
    for (int step = -90; step <= 90; step++) {
        const double r = pow(10, step / 10.0), x[3] = {r * 2 / 7, r * -3 / 7, r * 6 / 7};
        const tt_field got = test_field(expanded, x, 0), want = test_field(exact, x, 0);
        worst = tap_worse(worst, test_tensor_error(got.tensor, want.tensor));
        worst = tap_worse(worst, fabs(got.phi / want.phi - 1));
    }
    tap_near(worst, 0, 1e-5, "%s: from 1e-9 to 1e9 it is %s", spheroid, closed_form);
    tt_galaxy_free(expanded);
    tt_galaxy_free(exact);
}

typedef struct {
    double radius, z, q;
} place;

/* Binney & Tremaine (2008, eq. 2.129b), with u = 1/sqrt(1 + tau). */
static double homoeoid_pull(double u, void *context)
{
    const place *p = context;
    const double squeeze = 1 - (1 - p->q * p->q) * u * u;
    const double m = u * sqrt(p->radius * p->radius + p->z * p->z / squeeze);
    return -4 * M_PI * p->q * p->z * u * u / pow(squeeze, 1.5) * pow(1 + m, -1.8) *
           exp(-m * m / 64);
}

static void test_flattened_spheroid(void)
{
    tt_galaxy *galaxy = TEST_GALAXY("spheroid density=1 radius=1 gamma=0 beta=1.8 qz=0.4 cutoff=8");
    double worst = 0;
    for (int n = 0; n < 40; n++) {
        const double r = pow(10, n / 10.0 - 2), angle = 0.05 + 0.37 * (n % 5);
        place p = {r * cos(angle), r * sin(angle), 0.4};
        const tt_field got = test_field(galaxy, (double[3]){p.radius, 0, p.z}, 0);
        worst =
            tap_worse(worst, fabs(got.acceleration[2] / integrate(homoeoid_pull, &p, 0, 1) - 1));
    }
    tap_near(worst, 0, 1e-6, "a flattened spheroid pulls as the sum of its homoeoids");
    tt_galaxy_free(galaxy);
}

static const double HEIGHT = 0.05;

/* With M = Rd = 1, Phi is minus the integral over k of J0(kR) (1 + k^2)^-3/2 times the vertical
 * profile convolved with exp(-k|z|) (Kuijken & Gilmore 1989). These are its two derivatives. */
static double hankel_txz(double k, void *context)
{
    const place *p = context;
    const double slope = k * (exp(-p->z / HEIGHT) - exp(-k * p->z)) / (1 - pow(k * HEIGHT, 2));
    return -k * gsl_sf_bessel_J1(k * p->radius) * pow(1 + k * k, -1.5) * slope;
}

static double hankel_tyy(double k, void *context)
{
    const place *p = context;
    const double depth =
        (exp(-k * p->z) - k * HEIGHT * exp(-p->z / HEIGHT)) / (1 - pow(k * HEIGHT, 2));
    return -k * gsl_sf_bessel_J1(k * p->radius) / p->radius * pow(1 + k * k, -1.5) * depth;
}

static void test_disc(void)
{
    tt_galaxy *galaxy = TEST_GALAXY("exponential-disc mass=1 scale-length=1 scale-height=0.05");
    double worst = 0;
    for (int n = 0; n < 20; n++) {
        place p = {.radius = 0.2 + 0.3 * n, .z = 0.02 * pow(3, n % 5)};
        const tt_field got = test_field(galaxy, (double[3]){p.radius, 0, p.z}, 0);
        const double miss = hypot(got.tensor[TT_XZ] - integrate(hankel_txz, &p, 0, 1999),
                                  got.tensor[TT_YY] - integrate(hankel_tyy, &p, 0, 1999));
        worst = tap_worse(worst, miss / test_norm(got.tensor));
    }
    tap_near(worst, 0, 1e-3, "an exponential disc has the tensor of its Hankel transform");
    tt_galaxy_free(galaxy);
}

/* In kpc and Myr^-2, from galpy 1.12.1's McMillan17 and gala 1.11.0's MilkyWayPotential2022. */
static const double PLACES[5][3] = {
    {8.2, 0, 0.02}, {3, 2, 0.5}, {1, -1, 2}, {12, 5, -3}, {30, 0, 20}};
static const double MCMILLAN17[5][TT_COMPONENTS] = {
    {8.468340e-04, 0, 3.753742e-05, -8.458812e-04, 0, -6.214782e-03},
    {5.047847e-04, 2.712500e-03, 1.930981e-03, -1.755632e-03, 1.287321e-03, -5.596046e-03},
    {-4.036185e-03, -1.174779e-03, 3.216588e-03, -4.036185e-03, -3.216588e-03, 4.483433e-03},
    {1.774449e-04, 1.953167e-04, -1.796377e-04, -2.099331e-04, -7.484903e-05, -2.210791e-04},
    {1.624535e-05, 0, 3.632291e-05, -3.679108e-05, 0, -1.199912e-05}};
static const double MW2022[5][TT_COMPONENTS] = {
    {8.923055e-04, 0, 5.063949e-05, -8.178630e-04, 0, -7.166548e-03},
    {4.706444e-05, 2.241419e-03, 2.230108e-03, -1.820785e-03, 1.486739e-03, -2.393496e-03},
    {-3.579179e-03, -1.102859e-03, 2.718531e-03, -3.579179e-03, -2.718531e-03, 3.489017e-03},
    {1.788978e-04, 1.873492e-04, -1.662127e-04, -1.926781e-04, -6.925530e-05, -2.107097e-04},
    {1.588542e-05, 0, 3.260007e-05, -3.195964e-05, 0, -9.842443e-06}};

static void test_milky_way(const char *name, const double want[5][TT_COMPONENTS], double tolerance)
{
    tt_galaxy *galaxy = test_model(name);
    double worst = 0;
    for (int n = 0; n < 5; n++) {
        double x[3] = {0};
        tt_add_scaled(x, 1000, PLACES[n]);
        worst = tap_worse(worst, test_tensor_error(test_field(galaxy, x, 0).tensor, want[n]));
    }
    tap_near(worst, 0, tolerance, "%s has its reference's tensors", name);
    tt_galaxy_free(galaxy);
}

int main(void)
{
    test_sphere("spheroid density=0.15915494309189535 radius=1 gamma=1 beta=4",
                "hernquist mass=1 radius=1");
    test_sphere("spheroid density=0.07957747154594767 radius=1 gamma=2 beta=4",
                "jaffe mass=1 radius=1");
    test_sphere("spheroid density=0.07957747154594767 radius=1 gamma=1 beta=3",
                "nfw mass=1 radius=1");
    test_flattened_spheroid();
    test_disc();
    test_milky_way("mcmillan17", MCMILLAN17, 0.02);
    test_milky_way("mw2022", MW2022, 1e-5);
    return tap_done();
}

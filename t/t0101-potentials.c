/* One battery for every kind of potential and every shipped model. */
#include <glob.h>
#include <gsl/gsl_sf_gamma.h>
#include <stdlib.h>
#include <string.h>

#include "cluster/random.h"
#include "galaxy/galaxy.h"
#include "lib/galaxies.h"
#include "lib/tap.h"

enum { POINTS = 60, TEXT_SIZE = 1024, MOST_PARTS = 8 };

/* From the definitions, not from the library. */
static const double KM_S = 1e3 * 365.25 * 86400e6 / (648000 / M_PI * 149597870700.0);
static const double G_ASTRO = 4.30091727e-3;

typedef struct {
    const char *name;
    tt_galaxy *galaxy;
    double length, time; /* typical of it */
} subject;

static void random_event(const subject *s, tt_random *random, double x[3], double *t)
{
    tt_random_vector(random, s->length * pow(10, 2.5 * tt_random_uniform(random) - 1.5), x);
    *t = s->time * (2 * tt_random_uniform(random) - 1);
}

/* Differences of the sixth order, over a step well inside the thinnest disc. */
static void check_derivatives(const subject *s)
{
    static const int rows[3][3] = {
        {TT_XX, TT_XY, TT_XZ}, {TT_XY, TT_YY, TT_YZ}, {TT_XZ, TT_YZ, TT_ZZ}};
    static const double weights[7] = {-1, 9, -45, 0, 45, -9, 1};
    tt_random random = tt_random_seeded(1);
    double force_error = 0, tensor_error = 0;
    for (int n = 0; n < POINTS; n++) {
        double x[3], t;
        random_event(s, &random, x, &t);
        const tt_field here = test_field(s->galaxy, x, t);
        const double h = 2e-4 * fmin(tt_norm(x), s->length);
        for (int i = 0; i < 3; i++) {
            double force = 0, row[3] = {0};
            for (int k = 0; k < 7; k++) {
                double y[3] = {x[0], x[1], x[2]};
                y[i] += (k - 3) * h;
                const tt_field near = test_field(s->galaxy, y, t);
                force -= weights[k] / (60 * h) * near.phi;
                tt_add_scaled(row, weights[k] / (60 * h), near.acceleration);
            }
            force_error = tap_worse(force_error, fabs(force - here.acceleration[i]) /
                                                     tt_norm(here.acceleration));
            for (int j = 0; j < 3; j++)
                tensor_error = tap_worse(tensor_error, fabs(row[j] - here.tensor[rows[i][j]]) /
                                                           test_norm(here.tensor));
        }
    }
    tap_near(force_error, 0, 1e-7, "%s: the force is the differenced potential", s->name);
    tap_near(tensor_error, 0, 1e-9, "%s: the tensor is the differenced force", s->name);
}

static double trace(const tt_field *field)
{
    return field->tensor[TT_XX] + field->tensor[TT_YY] + field->tensor[TT_ZZ];
}

static void check_density(const subject *s)
{
    const tt_galaxy *galaxy = s->galaxy;
    /* A kind with no closed form, the spiral, has a test of its own below. */
    if (!galaxy->components->kind->density)
        return;
    const double gravity = tt_galaxy_units(galaxy) == TT_UNITS_ASTRO ? G_ASTRO * KM_S * KM_S : 1;
    tt_random random = tt_random_seeded(2);
    double worst = 0;
    bool is_expanded = false;
    for (int n = 0; n < POINTS; n++) {
        double x[3], t, density = 0;
        random_event(s, &random, x, &t);
        for (const tt_component *c = galaxy->components; c < galaxy->components + galaxy->count;
             c++) {
            double d[3], v[3];
            tt_rigid_body_state(galaxy, &galaxy->bodies[c->body], t, d, v);
            tt_subtract(x, d, d);
            density += tt_component_density(c, d, t);
            is_expanded |=
                c->kind == &tt_potential_spheroid || c->kind == &tt_potential_exponential_disc;
        }
        const tt_field field = test_field(galaxy, x, t);
        worst = tap_worse(worst, fabs(trace(&field) + 4 * M_PI * gravity * density) /
                                     test_norm(field.tensor));
    }
    tap_near(worst, 0, is_expanded ? 1e-3 : 1e-12, "%s: the trace is -4 pi G rho", s->name);
}

static tt_field along_ray(const tt_galaxy *galaxy, double r)
{
    return test_field(galaxy, (double[3]){r * 2 / 7, r * -3 / 7, r * 6 / 7}, 0);
}

/* What has a total mass becomes a point of that mass. The rest fades, never as fast as one. */
static void check_far(const subject *s)
{
    const tt_galaxy *galaxy = s->galaxy;
    double gm = 0, r = 1e12 * s->length;
    bool finite_mass = true;
    for (const tt_component *c = galaxy->components; c < galaxy->components + galaxy->count; c++) {
        gm += c->gravity * c->shape.total_mass;
        finite_mass = finite_mass && c->shape.total_mass > 0;
    }
    const tt_field far = along_ray(galaxy, r), further = along_ray(galaxy, 10 * r);
    const double norm = test_norm(far.tensor), fall = test_norm(further.tensor) / norm;
    /* The host's reflex adds a uniform pull to the potential. */
    const double phi_error = galaxy->body_count > 1 ? 0 : fabs(far.phi * r / gm + 1);
    if (finite_mass)
        tap_near(phi_error + fabs(far.tensor[TT_XZ] * r * r * r / gm - 36.0 / 49) +
                     fabs(norm * r * r * r / gm - sqrt(6)),
                 0, 1e-9, "%s: far out it is a point mass", s->name);
    else if (galaxy->components->kind->density)
        tap_ok(fall > 1.01e-3 && fall < 1, "%s: far out the tide fades", s->name);
    else
        tap_near(norm, 0, 1e-300, "%s: far out, with no net mass, it has no tide", s->name);
}

static void check_centre(const subject *s)
{
    const tt_galaxy *galaxy = s->galaxy;
    bool cored = true;
    for (size_t k = 0; k < galaxy->bodies[0].count; k++)
        cored = cored && galaxy->components[k].shape.core > 0;
    const tt_field close = along_ray(galaxy, 1e-12 * s->length);
    tt_field centre;
    tt_error err;
    const bool finite = tt_galaxy_field(galaxy, (double[3]){0}, 0, &centre, &err);
    if (!cored) {
        const tt_field closer = along_ray(galaxy, 1e-15 * s->length);
        tap_ok(!finite && strstr(err.message, "at the centre of") &&
                   test_norm(closer.tensor) > 2 * test_norm(close.tensor),
               "%s: the tide diverges at its cusp, which is an error", s->name);
    } else if (galaxy->components->kind->density) {
        tap_ok(finite && test_tensor_error(close.tensor, centre.tensor) < 1e-10 &&
                   fabs(close.phi / centre.phi - 1) < 1e-10 && trace(&centre) < 0,
               "%s: the field at 0 is its limit", s->name);
    } else {
        tap_ok(finite && test_norm(close.tensor) < 100 * test_norm(along_ray(galaxy, 1e-3).tensor),
               "%s: the tide stays bounded toward 0", s->name);
    }
}

/* Appends the keys that the component was given, times scale[dimension] and with a unit. */
static void restate(const tt_component *component, const tt_key *keys, const void *values,
                    const double *scale, const char *const *unit, char text[TEXT_SIZE])
{
    for (const tt_key *key = keys; key->name; key++) {
        const void *at = (const char *)values + key->offset;
        const double *value = at, factor = scale[key->dimension];
        char *end = text + strlen(text);
        size_t room = TEXT_SIZE - strlen(text),
               used = (size_t)snprintf(end, room, " %s=", key->name);
        if (!strstr(component->text, end))
            *end = '\0';
        else if (key->form == TT_KEY_TEXT)
            snprintf(end + used, room - used, "%s", *(char *const *)at);
        else if (key->form == TT_KEY_VECTOR)
            snprintf(end + used, room - used, "%.17g,%.17g,%.17g%s", factor * value[0],
                     factor * value[1], factor * value[2], unit[key->dimension]);
        else
            snprintf(end + used, room - used, "%.17g%s", factor * value[0], unit[key->dimension]);
    }
}

static void check_units(const subject *s)
{
    static const char *const bare[] = {"", "rad", "", "", "", "", "", ""};
    static const char *const astro[] = {"",    "rad",  "kpc",      "Msun",
                                        "Gyr", "km/s", "km/s/kpc", "Msun/pc3"};
    /* The nbody units in pc, Msun and Myr, or the reverse. */
    const bool to_astro = tt_galaxy_units(s->galaxy) == TT_UNITS_NBODY;
    const double way = to_astro ? 1 : -1, length = pow(700, way), mass = pow(3e9, way);
    const double time = pow(700 / sqrt(G_ASTRO * 3e9 / 700) / KM_S, way);
    const double kilo = to_astro ? 1000 : 1, km_s = to_astro ? KM_S : 1;
    const double scale[] = {[TT_NUMBER] = 1,
                            [TT_ANGLE] = 1,
                            [TT_LENGTH] = length / kilo,
                            [TT_MASS] = mass,
                            [TT_TIME] = time / kilo,
                            [TT_SPEED] = length / time / km_s,
                            [TT_FREQUENCY] = kilo / time / km_s,
                            [TT_DENSITY] = mass / pow(length, 3)};

    char texts[MOST_PARTS][TEXT_SIZE];
    const char *parts[MOST_PARTS + 1] = {0};
    for (size_t k = 0; k < s->galaxy->count && k < MOST_PARTS; k++) {
        const tt_component *c = &s->galaxy->components[k];
        snprintf(texts[k], TEXT_SIZE, "%s", c->kind->name);
        restate(c, c->kind->keys, c->model, scale, to_astro ? astro : bare, texts[k]);
        restate(c, tt_placement_keys, &c->place, scale, to_astro ? astro : bare, texts[k]);
        parts[k] = texts[k];
    }
    tt_galaxy *twin = test_galaxy(parts);
    test_cover(twin, -s->time * time, s->time * time);
    tt_random random = tt_random_seeded(3);
    double worst = tt_galaxy_units(twin) == tt_galaxy_units(s->galaxy);
    for (int n = 0; n < POINTS; n++) {
        double x[3], t;
        random_event(s, &random, x, &t);
        tt_field field =
            test_field(twin, (double[3]){x[0] * length, x[1] * length, x[2] * length}, t * time);
        for (int k = 0; k < TT_COMPONENTS; k++)
            field.tensor[k] *= time * time;
        worst =
            tap_worse(worst, test_tensor_error(field.tensor, test_field(s->galaxy, x, t).tensor));
    }
    tap_near(worst, 0, 1e-9, "%s: the same in nbody and astro units", s->name);
    tt_galaxy_free(twin);
}

static void battery(subject s)
{
    test_cover(s.galaxy, -s.time, s.time);
    check_derivatives(&s);
    check_density(&s);
    check_far(&s);
    check_centre(&s);
    check_units(&s);
    tt_galaxy_free(s.galaxy);
}

static void test_kinds(void)
{
    for (const tt_potential *const *kind = tt_potentials; *kind; kind++) {
        char text[TEXT_SIZE];
        snprintf(text, sizeof text, "%s %s", (*kind)->name, (*kind)->example);
        battery((subject){(*kind)->name, TEST_GALAXY(text), 1, 1});
    }
    /* Where a formula changes, or all but divides by zero. */
    static const char *const corners[] = {
        "power-law mass=2.5 radius=1.5 alpha=2",
        "power-law mass=2.5 radius=1.5 alpha=1.9999999999",
        "dehnen mass=2.5 radius=1.5 gamma=0",
        "dehnen mass=2.5 radius=1.5 gamma=2",
        "dehnen mass=2.5 radius=1.5 gamma=2.9",
        "power-law-cutoff mass=2.5 radius=1.5 alpha=0",
        "power-law-cutoff mass=2.5 radius=1.5 alpha=2",
        "power-law-cutoff mass=2.5 radius=1.5 alpha=2.9",
        "spheroid density=1 radius=1.5 gamma=0 beta=1.8 qz=0.5 cutoff=4",
        "spheroid density=1 radius=1.5 gamma=1 beta=3 qz=0.2",
        "spheroid density=1 radius=1.5 gamma=2 beta=2.5 qz=3",
        "exponential-disc mass=2.5 scale-length=1.5 scale-height=0.1 hole=2 sech2=1",
        "miyamoto-nagai mass=2.5 a=0 b=0.25",
        "logarithmic v0=1.25 radius=0",
        "bar mass=2.5 half-length=2 a=0 b=0.1 tilt=50 node=20 angle=70 pattern-speed=-3",
        "plummer mass=2.5 radius=1.5 grow-start=-1 grow-end=0 grow-from=0.25",
    };
    for (size_t k = 0; k < sizeof corners / sizeof *corners; k++)
        battery((subject){corners[k], TEST_GALAXY(corners[k]), 1, 1});
}

static void test_models(void)
{
    glob_t found = {0};
    char pattern[TEST_PATH_SIZE];
    test_model_path("*", pattern);
    tap_ok(glob(pattern, 0, NULL, &found) == 0 && found.gl_pathc >= 9, "the models are there");
    for (size_t k = 0; k < found.gl_pathc; k++) {
        char *name = strrchr(found.gl_pathv[k], '/') + 1;
        name[strlen(name) - strlen(".yaml")] = '\0';
        tt_galaxy *galaxy = test_model(name);
        const double length = tt_galaxy_units(galaxy) == TT_UNITS_ASTRO ? 8000 : 1000;
        battery((subject){name, galaxy, length, 300});
    }
    globfree(&found);
}

/* Each eigenvalue by itself: the radial one stays finite while the others diverge. */
static void test_nfw_cusp(void)
{
    tt_galaxy *galaxy = TEST_GALAXY("nfw mass=1 radius=1");
    double worst = 0;
    for (int decade = 4; decade <= 12; decade++) {
        const double r = pow(10, -decade);
        const tt_field f = test_field(galaxy, (double[3]){r, 0, 0}, 0);
        worst = tap_worse(worst, fabs(f.phi / (-1 + r / 2 - r * r / 3 + r * r * r / 4) - 1));
        worst = tap_worse(
            worst, fabs(f.tensor[TT_XX] / (2. / 3 - 1.5 * r + 2.4 * r * r - r * r * r / 0.3) - 1));
        worst = tap_worse(worst,
                          fabs(f.tensor[TT_YY] / (-0.5 / r + 2. / 3 - 0.75 * r + 0.8 * r * r) - 1));
    }
    tap_near(worst, 0, 1e-14, "nfw: follows its Taylor series down to r/a = 1e-12");
    tt_galaxy_free(galaxy);
}

/* GSL's own is off by up to 2e-4 for -1/2 < b < 0 and small y, so it is taken from b + 1. */
static double upper_gamma(double b, double y)
{
    if (fabs(b) < 0.01)
        return gsl_sf_gamma_inc(b, y);
    return (gsl_sf_gamma_inc(b + 1, y) - pow(y, b) * exp(-y)) / b;
}

static void test_cutoff_against_gsl(void)
{
    static const double slopes[] = {0, 0.5, 1, 1.8, 1.999, 2, 2.001, 2.5, 2.99};
    double worst = 0;
    for (size_t k = 0; k < sizeof slopes / sizeof *slopes; k++) {
        char text[TEXT_SIZE];
        snprintf(text, sizeof text, "power-law-cutoff mass=1 radius=1 alpha=%.17g", slopes[k]);
        tt_galaxy *galaxy = TEST_GALAXY(text);
        for (int n = -300; n <= 110; n++) {
            const double r = pow(10, n / 100.0), s = (3 - slopes[k]) / 2;
            const double mass = gsl_sf_gamma_inc_P(s, r * r);
            const double phi = -mass / r - upper_gamma(s - 0.5, r * r) / tgamma(s);
            const tt_field f = test_field(galaxy, (double[3]){r, 0, 0}, 0);
            worst = tap_worse(tap_worse(worst, fabs(f.phi / phi - 1)),
                              fabs(f.acceleration[0] * r * r / mass + 1));
        }
        tt_galaxy_free(galaxy);
    }
    tap_near(worst, 0, 1e-12, "power-law-cutoff: agrees with GSL's incomplete gamma functions");
}

/* Cox & Gomez fitted their potential to this density, for tightly wound arms. */
static void test_spiral_density(void)
{
    tt_galaxy *galaxy =
        TEST_GALAXY("spiral density=1 radius=8 scale-length=7 scale-height=0.18 pitch=15");
    tt_random random = tt_random_seeded(4);
    double worst = 0;
    for (int n = 0; n < POINTS; n++) {
        const double r = 6 + 4 * tt_random_uniform(&random), z = tt_random_uniform(&random) / 2;
        const double angle = 2 * M_PI * tt_random_uniform(&random), peak = exp((8 - r) / 7);
        const double phase = 2 * (angle + log(r / 8) / tan(M_PI / 12));
        const tt_field f = test_field(galaxy, (double[3]){r * cos(angle), r * sin(angle), z}, 0);
        worst = tap_worse(
            worst, fabs(-trace(&f) / (4 * M_PI * peak) - cos(phase) / pow(cosh(z / 0.18), 2)));
    }
    tap_near(worst, 0, 0.05, "spiral: the trace gives the density that it was designed for");
    tt_galaxy_free(galaxy);
}

int main(void)
{
    test_kinds();
    test_models();
    test_nfw_cusp();
    test_cutoff_against_gsl();
    test_spiral_density();
    return tap_done();
}

#include "dissolution/spectrum.h"

#include <math.h>
#include <string.h>

#include "cluster/imf.h"
#include "stellar/kick.h"
#include "tidaltensor/units.h"

/* So many masses stand for a bin, lest its stars all die at once. */
enum { SAMPLES = 8 };

/* The ages are even in ln(1 + age / 1 Myr), and reach 1e5 Myr. */
static const double AGE_STEP = 0.065;

/* The mean potential of a Plummer sphere is 0.77 GM/r50, and the first winds take a fifth of it. */
static const double DEPTH = 0.6;

/* The share of a Maxwellian that is slower than the escape speed. */
static double retention(const tt_spectrum_request *request, const tt_fate *fate)
{
    const double sigma = tt_kick_dispersion(fate, request->kick);
    if (fate->remnant == TT_NO_REMNANT)
        return 0;
    if (sigma == 0)
        return 1;
    const double depth =
        tt_units_gravity(TT_UNITS_ASTRO) * request->mass / request->half_mass_radius;
    const double x = sqrt(DEPTH * depth) / (sigma * tt_units_speed(TT_UNITS_ASTRO));
    return erf(x) - M_2_SQRTPI * x * exp(-x * x);
}

static void add_stars(tt_mass_spectrum *spectrum, const tt_spectrum_request *request, int bin,
                      double m0, double count)
{
    const tt_fate fate =
        request->stellar ? tt_stellar_fate(request->stellar, m0) : (tt_fate){.t_rem = INFINITY};
    spectrum->born[bin] += count;
    for (int k = 0; k < spectrum->ages; k++) {
        const double age = expm1(k * AGE_STEP);
        const bool is_dead = age >= fate.t_rem;
        const double kept = is_dead ? count * retention(request, &fate) : count;
        const double m = is_dead ? fate.remnant_mass
                         : k     ? tt_stellar_at(request->stellar, m0, age).mass
                                 : m0;
        tt_survivors *left = &spectrum->left[k][bin];
        left->count += kept;
        left->mass += kept * m;
        left->black_hole_mass += is_dead && fate.remnant == TT_BLACK_HOLE ? kept * m : 0;
    }
}

static void add_kroupa(tt_mass_spectrum *spectrum, const tt_spectrum_request *request)
{
    const double least = request->limits[0], most = request->limits[1];
    const tt_imf imf = tt_imf_make(TT_IMF_KROUPA, least, most);
    const double step = log(most / least) / (TT_MASS_BINS * SAMPLES);
    for (int k = 0; k < TT_MASS_BINS * SAMPLES; k++)
        add_stars(spectrum, request, k / SAMPLES, least * exp((k + 0.5) * step),
                  tt_imf_fraction(&imf, least * exp((k + 1) * step)) -
                      tt_imf_fraction(&imf, least * exp(k * step)));
}

void tt_spectrum_request_stars(tt_spectrum_request *request, const tt_stars *stars)
{
    request->stars = stars;
    request->mass = tt_stars_mass(stars);
    request->limits[0] = INFINITY;
    request->limits[1] = 0;
    for (const tt_star *star = stars->star; star < stars->star + stars->count; star++) {
        request->limits[0] = star->m > 0 ? fmin(request->limits[0], star->m) : request->limits[0];
        request->limits[1] = fmax(request->limits[1], star->m);
    }
}

static void add_given(tt_mass_spectrum *spectrum, const tt_spectrum_request *request)
{
    enum { PARTS = TT_MASS_BINS * SAMPLES };
    const double least = request->limits[0], most = request->limits[1];
    const tt_stars *stars = request->stars;
    double count[PARTS] = {0}, mass[PARTS] = {0};
    for (const tt_star *star = stars->star; star < stars->star + stars->count; star++) {
        const int k = star->m > least
                          ? (int)fmin(PARTS * log(star->m / least) / log(most / least), PARTS - 1)
                          : 0;
        count[k] += star->m > 0;
        mass[k] += star->m;
    }
    for (int k = 0; k < PARTS; k++)
        if (count[k] > 0)
            add_stars(spectrum, request, k / SAMPLES, fmin(fmax(mass[k] / count[k], least), most),
                      count[k]);
}

void tt_mass_spectrum_make(tt_mass_spectrum *spectrum, const tt_spectrum_request *request)
{
    memset(spectrum, 0, sizeof *spectrum);
    spectrum->bins = request->count > 0 ? 1 : TT_MASS_BINS;
    spectrum->ages = request->stellar ? TT_AGES : 1;
    if (request->count > 0)
        add_stars(spectrum, request, 0, request->mass / request->count, 1);
    else if (request->stars)
        add_given(spectrum, request);
    else
        add_kroupa(spectrum, request);
    double mean_mass = 0;
    for (int bin = 0; bin < spectrum->bins; bin++) {
        const double share = spectrum->born[bin];
        mean_mass += spectrum->left[0][bin].mass;
        for (int k = 0; share > 0 && k < spectrum->ages; k++) {
            tt_survivors *left = &spectrum->left[k][bin];
            *left = (tt_survivors){left->count / share, left->mass / share,
                                   left->black_hole_mass / share};
        }
    }
    for (int bin = 0; bin < spectrum->bins; bin++)
        spectrum->born[bin] *= request->mass / mean_mass;
}

void tt_mass_spectrum_at(const tt_mass_spectrum *spectrum, double age, tt_survivors *left)
{
    const double place = fmin(log1p(age) / AGE_STEP, spectrum->ages - 1), u = place - floor(place);
    const tt_survivors *a = spectrum->left[(int)place], *b = spectrum->left[(int)ceil(place)];
    for (int k = 0; k < spectrum->bins; k++)
        left[k] = (tt_survivors){a[k].count + u * (b[k].count - a[k].count),
                                 a[k].mass + u * (b[k].mass - a[k].mass),
                                 (1 - u) * a[k].black_hole_mass + u * b[k].black_hole_mass};
}

double tt_mass_spectrum_pace(const tt_mass_spectrum *spectrum, double age)
{
    return spectrum->ages > 1 ? (1 + age) * AGE_STEP / 2 : INFINITY;
}

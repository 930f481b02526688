/* Fits the constants of tt-dissolve's model to N-body runs, and prints them as constants.h has
 * them.
 *
 *     fit TRACKS <CASES
 *
 * A case is a line "TIDE RUN STARS R50 Z", with Z = 0 if they do not evolve. RUN is a table of
 * t mbound r50. The search starts from the constants that were compiled in. */
#include <gsl/gsl_blas.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../../lib/tap.h"
#include "dissolution/model.h"
#include "stellar/kick.h"
#include "table/stars.h"

enum { MOST_CASES = 200, MOST_POINTS = 16, MOST_ITERATIONS = 40, PATH_SIZE = 1024 };
enum { CONSTANTS = sizeof(tt_model_constants) / sizeof(double) };

/* The misses that count as 1, in mass over the first and in ln r50: the model's part, and that of
 * chance times the square root of the number of stars. */
static const double MASS_MISS[2] = {0.012, 0.5}, RADIUS_MISS[2] = {0.07, 4};

static const char *const names[CONSTANTS] = {
#define TT_CONSTANT(name, guess, width, value) #name,
#include "dissolution/constants.h"
#undef TT_CONSTANT
};
static const double guesses[CONSTANTS] = {
#define TT_CONSTANT(name, guess, width, value) guess,
#include "dissolution/constants.h"
#undef TT_CONSTANT
};
static const double widths[CONSTANTS] = {
#define TT_CONSTANT(name, guess, width, value) width,
#include "dissolution/constants.h"
#undef TT_CONSTANT
};

typedef struct {
    tt_sample *sample;
    size_t samples, taken, points;
    bool has_orbit;
    double gravity, mass, radius, noise, point[MOST_POINTS][3];
    tt_mass_spectrum spectrum;
} nbody_run;

typedef struct {
    nbody_run *run;
    size_t count;
} run_set;

static void read_tide(nbody_run *run, const char *path)
{
    tt_error err = {0};
    tt_sample_reader samples;
    tt_reader *reader = tt_reader_open(path, "tensors", NULL, &err);
    tap_require(reader && tt_sample_reader_init(&samples, reader, &err), &err);
    size_t capacity = 0;
    for (tt_sample sample; tt_sample_reader_next(&samples, &sample, &err);) {
        tap_require(tt_reserve(&run->sample, &capacity, run->samples + 1, sizeof sample, &err),
                    &err);
        run->sample[run->samples++] = sample;
    }
    tap_require(err.status == TT_OK, &err);
    run->has_orbit = samples.has_orbit;
    run->gravity = tt_units_gravity(tt_reader_units(reader));
    tt_reader_close(reader);
}

static void read_points(nbody_run *run, const char *path)
{
    tt_error err = {0};
    size_t columns[3];
    tt_reader *reader = tt_reader_open(path, NULL, NULL, &err);
    tap_require(reader && tt_reader_require(reader, (const char *[]){"t", "mbound", "r50"}, 3,
                                            columns, &err),
                &err);
    while (run->points < MOST_POINTS && tt_reader_next(reader, &err))
        tap_require(tt_reader_numbers(reader, columns, 3, run->point[run->points++], &err), &err);
    tt_reader_close(reader);
}

static bool read_case(nbody_run *run, const char *tracks)
{
    char tide[PATH_SIZE], points[PATH_SIZE], table[PATH_SIZE], radius[32], metallicity[32];
    if (scanf("%1023s %1023s %1023s %31s %31s", tide, points, table, radius, metallicity) != 5)
        return false;
    read_tide(run, tide);
    read_points(run, points);
    tt_error err;
    tt_stars stars = {0};
    tt_reader *reader = tt_reader_open(table, "stars", NULL, &err);
    tap_require(reader && tt_stars_read(&stars, reader, &err), &err);
    tt_reader_close(reader);
    const double z = strtod(metallicity, NULL);
    tt_stellar *stellar = z > 0 ? tt_stellar_open(tracks, z, TT_SUPERNOVA_RAPID, &err) : NULL;
    tap_require(stellar || z == 0, &err);
    run->radius = strtod(radius, NULL);
    tt_spectrum_request request = {
        .stellar = stellar, .kick = TT_DEFAULT_KICK, .half_mass_radius = run->radius};
    tt_spectrum_request_stars(&request, &stars);
    tt_mass_spectrum_make(&run->spectrum, &request);
    run->mass = request.mass;
    double squares = 0;
    for (size_t i = 0; i < stars.count; i++)
        squares += pow(stars.star[i].m / run->mass, 2);
    /* A few heavy stars make a cluster noisier than its number would. */
    run->noise = pow(squares / (double)stars.count, 0.25);
    tt_stars_free(&stars);
    tt_stellar_free(stellar);
    return true;
}

static bool next_sample(void *context, tt_sample *sample, tt_error *err)
{
    nbody_run *run = context;
    err->status = TT_OK;
    if (run->taken == run->samples)
        return false;
    *sample = run->sample[run->taken++];
    return true;
}

/* The last of a cluster says little of its radius. */
static void compare(nbody_run *run, const tt_model_constants *constants, double *misses)
{
    tt_stream stream = {next_sample, run, "the tide", run->has_orbit, .degree = TT_QUADRATIC};
    tt_model model = {constants,
                      &run->spectrum,
                      &stream,
                      {run->has_orbit ? TT_OMEGA_ORBIT : TT_OMEGA_EIGEN, 0},
                      .gravity = run->gravity};
    tt_error err;
    double start = NAN;
    run->taken = 0;
    bool ok = tt_stream_begin(&stream, &start, "", &err);
    tt_model_start(&model, start, run->radius);
    for (size_t k = 0; k < run->points; k++) {
        const double *point = run->point[k];
        while (ok && model.t < point[0] && !tt_model_is_gone(&model) && !tt_model_is_at_end(&model))
            ok = tt_model_advance(&model, point[0], &err);
        const tt_model_cluster c = tt_model_now(&model);
        const double left = point[1] / run->mass,
                     weight = fmin(1, 3 * fmin(left, c.mass / run->mass));
        misses[2 * k] =
            (c.mass / run->mass - left) / hypot(MASS_MISS[0], MASS_MISS[1] * run->noise);
        misses[2 * k + 1] = weight > 0 ? weight * log(c.radius / point[2]) /
                                             hypot(RADIUS_MISS[0], RADIUS_MISS[1] * run->noise)
                                       : 0;
    }
    tt_stream_free(&stream);
}

static int find_misses(const gsl_vector *logarithms, void *context, gsl_vector *misses)
{
    const run_set *set = context;
    double values[CONSTANTS];
    tt_model_constants constants;
    for (size_t k = 0; k < CONSTANTS; k++) {
        values[k] = guesses[k] * exp(gsl_vector_get(logarithms, k) - 1);
        gsl_vector_set(misses, k, (gsl_vector_get(logarithms, k) - 1) / widths[k]);
    }
    memcpy(&constants, values, sizeof constants);
#pragma omp parallel for schedule(dynamic)
    for (size_t n = 0; n < set->count; n++) {
        double own[2 * MOST_POINTS] = {0};
        compare(&set->run[n], &constants, own);
        /* A run that chance has taken far from the others counts for less than its square. */
        for (size_t k = 0; k < sizeof own / sizeof *own; k++)
            gsl_vector_set(misses, CONSTANTS + n * 2 * MOST_POINTS + k,
                           isfinite(own[k]) ? 2 * asinh(own[k] / 2) : 10);
    }
    return 0;
}

int main(int argc, char **argv)
{
    run_set set = {calloc(MOST_CASES, sizeof *set.run), 0};
    if (argc != 2 || !set.run)
        return free(set.run), 2;
    while (set.count < MOST_CASES && read_case(&set.run[set.count], argv[1]))
        set.count++;

    /* GSL differences by a share of each unknown, so those are kept near 1 rather than 0. */
    double start[CONSTANTS];
    memcpy(start, &tt_calibrated, sizeof start);
    for (size_t k = 0; k < CONSTANTS; k++)
        start[k] = 1 + log(start[k] / guesses[k]);
    gsl_multifit_nlinear_fdf problem = {.f = find_misses,
                                        .n = CONSTANTS + set.count * 2 * MOST_POINTS,
                                        .p = CONSTANTS,
                                        .params = &set};
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    /* The model's steps make its answers rough, so the differences are wide, and centred. */
    method.h_df = 0.08;
    method.fdtype = GSL_MULTIFIT_NLINEAR_CTRDIFF;
    method.scale = gsl_multifit_nlinear_scale_levenberg;
    gsl_multifit_nlinear_workspace *work =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, problem.n, problem.p);
    const gsl_vector_view first = gsl_vector_view_array(start, CONSTANTS);
    gsl_multifit_nlinear_init(&first.vector, &problem, work);
    double before = INFINITY;
    for (int n = 0; n < MOST_ITERATIONS && gsl_multifit_nlinear_iterate(work) == 0; n++) {
        const double miss = gsl_blas_dnrm2(gsl_multifit_nlinear_residual(work));
        fprintf(stderr, "chi^2 = %.1f\n", miss * miss);
        if (miss > 0.9995 * before)
            break;
        before = miss;
    }
    for (size_t k = 0; k < CONSTANTS; k++)
        printf("TT_CONSTANT(%s, %g, %g, %.4g)\n", names[k], guesses[k], widths[k],
               guesses[k] * exp(gsl_vector_get(gsl_multifit_nlinear_position(work), k) - 1));
    gsl_multifit_nlinear_free(work);
    for (size_t n = 0; n < set.count; n++)
        free(set.run[n].sample);
    free(set.run);
    return 0;
}

#include "analysis/analysis.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "force/cpu.h"

/* In the cluster's size. The squares of larger distances would come near a float's limit. */
static const double FURTHEST = 1e11;

/* The median distance from the median place, which no far star can spoil; or 1 for a lone star. */
static bool find_size(const tt_stars *stars, double *size, tt_error *err)
{
    double *values, middle[3];
    if (!TT_ALLOCATE(values, stars->count, err))
        return false;
    for (int c = 0; c < 3; c++) {
        for (size_t i = 0; i < stars->count; i++)
            values[i] = stars->star[i].x[c];
        middle[c] = gsl_stats_median(values, 1, stars->count);
    }
    for (size_t i = 0; i < stars->count; i++)
        values[i] = tt_distance2(stars->star[i].x, middle);
    *size =
        stars->count > 1 ? sqrt(gsl_stats_select(values, 1, stars->count, stars->count / 2)) : 1;
    free(values);
    return true;
}

static bool scale(tt_analysis *analysis, const tt_stars *stars, tt_error *err)
{
    const double gravity = tt_units_gravity(stars->units), test_mass = tt_stars_test_mass(stars);
    const double mass = fmax(tt_stars_mass(stars), test_mass);
    double size;
    if (!find_size(stars, &size, err) || !TT_ALLOCATE(analysis->star, stars->count, err))
        return false;
    if (!isnormal(size * size * size) || !isnormal(gravity * mass / size))
        return TT_FAIL(err, "the cluster's size (%g) or its mass (%g) is out of range", size, mass);
    const double length = analysis->length_unit = ldexp(1, ilogb(size));
    const double speed = analysis->speed_unit = ldexp(1, ilogb(gravity * mass / size) / 2);
    analysis->mass_unit = speed * speed * length / gravity;
    analysis->count = stars->count;
    for (size_t i = 0; i < stars->count; i++) {
        tt_star *star = &analysis->star[i];
        *star = stars->star[i];
        star->m = fmax(star->m, test_mass) / analysis->mass_unit;
        for (int c = 0; c < 3; c++) {
            star->x[c] /= length;
            star->v[c] /= speed;
        }
        if (!(tt_norm(star->x) < FURTHEST && tt_norm(star->v) < FURTHEST))
            return TT_FAIL(err, "star %lld is too far out or too fast beside the others",
                           (long long)star->id);
    }
    return true;
}

typedef struct {
    tt_analysis *analysis;
    const tt_analysis_options *options;
} job;

static bool diagnose(tt_team *team, void *context, tt_error *err)
{
    tt_analysis *analysis = ((job *)context)->analysis;
    const tt_analysis_options *options = ((job *)context)->options;
    const double share = options->cloud ? options->gas_mass / tt_gas_cloud_mass(options->cloud) : 0;
    const tt_gas gas = tt_gas_of(options->cloud, analysis->length_unit,
                                 analysis->length_unit / analysis->speed_unit, share, 0);
    tt_isa isa;
    tt_force *force = tt_isa_choose(NULL, &isa, err) ? tt_force_open_cpu(isa, team, err) : NULL;
    if (!force)
        return false;
    force->is_direct = options->is_direct;
    const bool ok =
        tt_diagnose(&analysis->found, analysis->star, analysis->count, &gas, force, team, err);
    force->close(force);
    return ok && (isfinite(analysis->found.members.potential) ||
                  TT_FAIL(err, "the energy is out of range: are two stars all but at one point?"));
}

bool tt_analyse(tt_analysis *analysis, const tt_stars *stars, const tt_analysis_options *options,
                tt_error *err)
{
    tt_analysis_free(analysis);
    return scale(analysis, stars, err) &&
           tt_team_lead(options->threads, diagnose, &(job){analysis, options}, err);
}

void tt_analysis_free(tt_analysis *analysis)
{
    free(analysis->star);
    tt_diagnostics_free(&analysis->found);
    *analysis = (tt_analysis){0};
}

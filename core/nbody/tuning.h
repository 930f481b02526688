/* Every parameter that steers a run. tuning.c gives each its value and its reason. */
#ifndef TT_NBODY_TUNING_H
#define TT_NBODY_TUNING_H

#include "hermite/particles.h"
#include "subsystem/mass_loss.h"
#include "subsystem/move.h"

/* Steps go as the square root of eta, and thresholds on energy as its square. */
#define TT_DEFAULT_ETA 0.02

typedef struct {
    double least, strong, octupole, negligible, size_growth, wild_path, idle_tide;
    size_t few;
} tt_perturber_tuning;

typedef struct {
    double close, sizes, longest_period, widest, hysteresis, room, unstable, runaway, warning;
    double parting_error, costly_close, quick_period, quick_reach, first_close, first_alone;
    double contact_reach;
} tt_encounter_tuning;

enum { TT_ATTEMPTS = 4 };

typedef struct {
    double allowed_error, noise, internal_noise, hopeless, eta_divisor[TT_ATTEMPTS];
    double longest_interval, many_stars, interval_of_many, dynamical_time_range[2];
    uint64_t intervals_per_count;
    double half_mass_radii, tidal_radii;
    double hot, at_rest, off_centre, idle_outputs, tidal_share, most_cancellation;
    double mass_step[2], supernova_wait, crowd, runaway_path[2], kicked_share, friction_step;
} tt_run_tuning;

typedef struct {
    size_t few_stars;
    tt_hermite_tuning hermite;
    tt_subsystem_tuning subsystem;
    tt_perturber_tuning perturber;
    tt_encounter_tuning encounter;
    tt_mass_loss_tuning mass_loss;
    tt_run_tuning run;
} tt_tuning;

typedef struct {
    double eta;
    size_t star_count;
    bool is_whole;         /* one subsystem holds every star */
    bool is_direct;        /* the regular force takes no multipoles */
    bool is_secular;       /* stable hierarchies may be averaged */
    double evolution_span; /* after which the stars evolve; 0 if they do not */
    double even_count;     /* the square of the sum of the masses, over the sum of their squares */
} tt_accuracy;

tt_tuning tt_tuning_for(tt_accuracy accuracy);

/* For what does not depend on the accuracy. */
static inline tt_tuning tt_default_tuning(void)
{
    return tt_tuning_for((tt_accuracy){.eta = TT_DEFAULT_ETA, .star_count = 1});
}

#endif

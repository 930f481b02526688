/* Times, lengths and energies are near Henon's units, in which the cluster's energy is 1/4. `fine`
 * is eta over its default. */
#include "nbody/tuning.h"

#include <math.h>

/* Balances irregular steps against plain regular ones, and ends just short of a whole vector. */
static double balanced_neighbours(double stars)
{
    return TT_TILE * fmin(fmax(round(0.2 * cbrt(stars)), 2), 8) - 6;
}

static tt_hermite_tuning tune_hermite(tt_accuracy accuracy, double fine)
{
    const double stars = (double)accuracy.star_count, root_eta = sqrt(accuracy.eta);
    return (tt_hermite_tuning){
        /* With their better predictor, irregular steps then err no more than regular ones. */
        .irregular_eta = (float)(1.5 * accuracy.eta),
        /* Aarseth's criterion looks backward, and can leap into a fly-by. So no neighbour may close
         * more than this part of its distance in a step. */
        .approach = (float)(0.3 * sqrt(fine)),
        /* Above this many times a star's m v^2, eta falls as this power of an encounter's energy.
         */
        .deep_encounter = 0.06F,
        .deep_power = 1.0F / 3,
        /* Of the force's time scale: a quarter of a usual step, for want of higher derivatives. */
        .first_step = (float)(0.25 * root_eta),

        .regular_eta = (float)accuracy.eta,
        /* One smooth step may be luck, and trusting it makes the energy drift. So the natural step
         * grows by no more than this, unless the criterion allows a square so many times longer. */
        .regular_growth = 1.15F,
        .far_too_short = 100,
        /* Of the whole force, or the cluster's typical one: the most that the regular jerk may add
         * in a step. The criterion allows far less, unless the list has just lost a dominant star.
         */
        .regular_change = (float)(2 * root_eta),
        /* A step cut to less than this part of its natural length says nothing of the next, unless
         * it was rough. It is also the most that the next may shrink. */
        .short_step = 0.2F,
        /* Of the time to cross the sphere, and of the interval. It soon finds its own length. */
        .first_regular_step = {(float)(0.5 * root_eta), (float)(0.2 * root_eta)},

        /* The square of a step's growth, which may just double it. */
        .most_growth2 = 4.5F,
        /* The jerk that others predict with takes in this much of the snap times the step, which
         * makes the position right at the end. The scheme is then nearly time-symmetric. */
        .foresight = 0.25F,
        /* The relative noise of a sum of forces in single precision. */
        .rounding = 3e-7F,
        /* Where pulls cancel, this part of one stands in for the sum, or the step would vanish. */
        .uncancelled = 0.1F,

        /* A squared acceleration this many times that of its mean marks an encounter, in which the
         * regular corrector may move a star by this part of the pair's separation. */
        .jolt = 16,
        .gentle = 1e-3,
        /* How well one step's cubic must follow the tide. */
        .tide_tolerance = 1e-4 * fine * fine,
        /* Of the time in which a kicked star's pull changes. That is too weak for the criterion to
         * see in time, but it pulls every star the same way. */
        .runaway_step = 0.7 * sqrt(fine),

        .neighbours = balanced_neighbours(stars),
        /* So many times that, and so many more, seldom overflow. */
        .list_room = {1.4, 32},
        /* The radius moves by nearly the cube root of the count's lack, but grows gently. */
        .sphere_gain = 0.6,
        .sphere_growth = 1.1,
        /* Of the radius that the nearest few suggest, since an overflow costs a second request. */
        .first_sphere = 0.8,
        /* Clear of the source that pads the lists. */
        .largest_sphere = 1e9,
        /* Stars of more than this many mean masses are neighbours from further away. */
        .heavy = 2,
        /* A star that may enter the sphere within this many steps is listed too. Listing more would
         * make the lists differ between time and its reverse, and the energy drift. */
        .reach = 1.5,
        /* Positions cannot tell apart what a shorter step would have to. */
        .lowest_level = 4,
    };
}

/* With fewer stars, a star's sum by multipoles costs more than its plain one. */
enum { MOST_DIRECT = 4000 };

/* A regular step is then cheap, and costs about the same at any number of stars. */
static tt_hermite_tuning tune_for_multipoles(tt_accuracy accuracy, double fine)
{
    tt_hermite_tuning tuning = tune_hermite(accuracy, fine);
    /* The cells' errors make the energy wander, by some 7e-7 in ten time units. They cancel better
     * among many stars, but beyond the limit little more time is gained. */
    tuning.multipole_tolerance =
        (float)(1.5e-10 * fmin(fmax(accuracy.even_count, 1e4), 8e4) * fmin(fine * fine, 1));
    /* In a smooth orbit, the crackle would add about as much again to the criterion's divisor. */
    tuning.snap_eta = (float)(0.8 * accuracy.eta);
    /* A step may cross this part of the sphere's radius, at a squared speed that is the star's own
     * and this part of the cluster's mean. */
    tuning.crossing = (float)(0.25 * sqrt(fine));
    tuning.others_speed2 = 0.5F;
    /* With such steps, the energy drifts up if more are listed, and down if fewer are. */
    tuning.reach = 0.8;
    /* No fewer, for a cluster that dwindles has room for no longer lists than it began with. */
    tuning.neighbours = balanced_neighbours(MOST_DIRECT);
    /* That limit is known before any step, so the first can be nearly as long. A short interval is
     * no reason to start more cautiously. */
    tuning.first_regular_step[0] = (float)(1.3 * sqrt(accuracy.eta));
    tuning.least_first_span = 1;
    return tuning;
}

static tt_secular_tuning tune_secular(double strict, double budget)
{
    return (tt_secular_tuning){
        /* The first multipole left out, over the quadrupole. */
        .multipole_error = 0.02,
        /* The series converges if the inner apocentre is within the outer pericentre. */
        .closest_rings = 0.9,
        /* The averaged interaction may drift by this in a unit of time. Within these bounds, that
         * sets the steps' tolerance: the one is rounding, and the other keeps the cycles' shape. */
        .error = 1e-7 * strict * strict,
        .tolerance = {1e-13, 1e-8},
        /* Of the time of precession. */
        .first_step = 0.1,
        /* Under a second's worth in a unit of time, or some 1e4 Kozai cycles. With more to follow,
         * the clock is dilated: the cluster cannot tell. But a hierarchy always gets its first so
         * many, and a few over in each move, since a cycle has its quick parts. */
        .steps = 1e5 * budget,
        .free_steps = 1e5,
        .spare_steps = 16,
        /* Perturbers may change the outer orbit by this before the inner ones catch up. */
        .splitting = 0.01,
    };
}

static tt_subsystem_tuning tune_subsystems(tt_accuracy accuracy, double fine)
{
    const double strict = fmin(fine, 1), stars = (double)accuracy.star_count;
    const bool alone = accuracy.is_whole;
    /* What hierarchies may cost in a unit of time grows with what the cluster does. */
    const double budget = alone ? INFINITY : fmax(1, stars / 1000);
    return (tt_subsystem_tuning){
        /* Of a regularised step: for a pair, and for more, whose many steps err alike. With no
         * cluster about it, nothing else limits the accuracy; a pair's plunges need the most. */
        .tolerance = {strict * strict * (alone ? 4e-14 : 1e-8),
                      strict * strict * (alone ? 1e-12 : 2e-9)},
        /* A subsystem that holds more energy than this is integrated more finely in step. */
        .modest_energy = 0.01,
        /* What rounding leaves of a step's accuracy after extrapolation. */
        .rounding = 2e-14,
        /* The least potential, over the kinetic and tidal energies, that time may rest on. */
        .least_potential = 0.05,
        /* A plain step converges within this part of the time in which any node changes. */
        .plain_reach = 0.3,
        /* A node plunges if it changes in this part of the time that anything else takes. A mirror
         * then leaves out about as much as rounding would take: 1e-9 of the energy. */
        .plunge = 1e-5,
        /* Time has stopped after this many failed steps in a row, or if a million steps gain less
         * than this share of the move. Alone, the move is the interval, and can be interrupted. */
        .most_failures = 60,
        .least_gain = alone ? 1e-4 : 1e-2,

        /* The relative perturbation that slow-down aims at, as in PeTar. */
        .slowed_perturbation = strict * 1e-4,
        /* Slower than this, the rounding of a wide node's forces would show. */
        .most_kappa = 1e9,
        /* An orbit that slow-down has left so far behind has no phase worth restoring. */
        .many_turns = 100,
        /* A slowed orbit still turns once in this part of the time in which the next wider one
         * changes, so that each sees the other's average. */
        .adiabatic = 0.25,
        /* And this many times faster than it makes an inner one precess. */
        .turns_per_precession = 300,

        /* Regularised steps after which another method is sought. A few milliseconds' worth keeps
         * what is cheap exact; alone, a few seconds' worth. */
        .long_life = alone ? 1e6 : 2e3,
        .secular_life = accuracy.is_secular ? 0 : INFINITY,
        /* Mean orbits are surest while the outer body is beyond this part of its axis. A circle's
         * osculating axis is always a little longer than its radius. */
        .far_out = 0.9,
        /* Over Mardling and Aarseth's limit. Highly inclined triples break up to about 1.3. */
        .safe_margin = 1.35,
        /* Averaging ends below this part of the margin that it began with, so as not to flicker. */
        .margin_slack = 0.9,
        /* Without a safe margin, a hierarchy must keep its outer energy, averaged over `memory`
         * turns, to this share for this many. At that rate it lasts a million turns or more. */
        .probation = 500,
        .wander = 0.01,
        .memory = 30,
        /* Even then it is averaged only if its inner orbit costs more than the cluster does. */
        .costly_period = alone ? INFINITY : 0.1 / stars,

        /* Lighter than this beside its star, a body's orbit is near enough to Kepler's for the map.
         * The same holds for a perturbation from outside. */
        .planet = 0.02,
        /* Lighter than this, bodies may cross each other's orbits; and their pericentres need no
         * resolving, if a body's mass over (1 - e)^2 is under the second. */
        .tracer = 1e-9,
        .tracer_error = 1e-4,
        /* Steps for each turn at the speed of the pericentre. Each has two kicks. */
        .map_steps = 10 / sqrt(strict),
        /* If a turn takes more than this, regularisation is quicker. */
        .most_map_steps = 300 / sqrt(strict),
        /* A step's part of the time in which two planets pass. */
        .conjunction = 0.35 * sqrt(strict),
        /* Orbits that come closer, in mutual Hill radii, soon have an encounter. */
        .hill_radii = 2,
        /* Shorter steps take over two seconds in a unit of time. Such planets are averaged, once
         * this many steps have shown them to be stable. */
        .shortest_map_step = alone ? 0 : 1.5e-7 * sqrt(strict) / budget,
        .map_life = 1e7,

        .secular = tune_secular(strict, budget),
    };
}

static tt_perturber_tuning tune_perturbers(tt_accuracy accuracy, double fine)
{
    return (tt_perturber_tuning){
        /* Relative perturbations: at which a star counts, as in NBODY6; at which it always feels
         * the subsystem's structure in return; and below which its octupole is left out. */
        .least = 1e-6 * fine * fine,
        .strong = 1e-3 * fine * fine,
        .octupole = 1e-5 * fine * fine,
        /* A term of the energy that may be left out. */
        .negligible = 1e-8 * fine * fine,
        /* A subsystem that is not a bound pair may grow by this before the next search. */
        .size_growth = 1.5,
        /* A weak perturber may be on steps far shorter than the move. If its cubic would carry it
         * this part of its distance off a straight line, it is held still instead. */
        .wild_path = 0.2,
        /* A lone pair of evolving stars may live 1e17 turns. It ignores a tide that changes its
         * orbit by 1e-7 in an interval: one under this times its mean motion. */
        .idle_tide = accuracy.evolution_span > 0 ? 1e-7 / accuracy.evolution_span : 0,
        /* So few cost no more one by one than as a tensor. */
        .few = 2,
    };
}

static const tt_encounter_tuning encounters = {
    /* Passing particles join within this part of the distance at which they deflect each other
     * strongly, plus this many times the size of each that is bound. */
    .close = 0.1,
    .sizes = 4,
    /* A bound pair that is slower than this costs less on Hermite steps. */
    .longest_period = 0.02,
    /* Unless one side is a binary quicker than the first, and the two are stable. Up to the second
     * times the root of its period, slow-down then costs more than averaging the whole. */
    .quick_period = 1e-3,
    .quick_reach = 10,
    /* A lasting hierarchy is cheap only by itself, so it joins within this part of `close`. */
    .costly_close = 0.1,
    /* Of the neighbour sphere, beyond which a subsystem feels no star. */
    .widest = 0.1,
    /* The limits for parting are this many times those for joining, or subsystems would flicker. */
    .hysteresis = 2,
    /* In sizes of a subsystem. A perturber any nearer would need the members' own Hermite steps. */
    .room = 2.5,
    /* Of a pair's potential, what a spell of Hermite steps would lose. A subsystem does not part to
     * save less. */
    .parting_error = 1e-5,
    /* A hierarchy whose outer pericentre is within this many inner apocentres may break up. */
    .unstable = 3,
    /* A star that leaves this many times faster than the cluster's own speed could cross a sphere
     * unlisted. Those in its way take a regular step within this part of its time to come. */
    .runaway = 3,
    .warning = 0.25,
    /* At the start, stars are joined within this part of the distance of strong deflection, if all
     * others are this many times further off. Hermite steps would lose too much of their energy. */
    .first_close = 0.1,
    .first_alone = 10,
    /* Stars that are about to touch join within this many times that distance: some four steps. */
    .contact_reach = 4,
};

static const tt_mass_loss_tuning mass_loss = {
    /* The most of its mass that an orbit loses in one step. */
    .step = 3e-4,
    /* With so many steps in a turn, each loss is sudden. With fewer, the orbit loses under
     * 0.3% of its mass in a radian, and is adiabatic (Veras et al. 2011). */
    .resolved = 64,
    /* An unbound orbit's step, over the time in which it changes. */
    .coasting = 0.005,
    /* Sudden losses of this share, at random phases, add up to its square root at most. */
    .unnoticed = 1e-6,
    /* Two particles are a pair if no other is within this many apocentres. */
    .isolation = 2,
    /* The part of its distance that a kicked star may cover in another's first step. */
    .warning = 0.3,
};

static tt_run_tuning tune_run(double fine)
{
    return (tt_run_tuning){
        /* In one interval, as a share of the cluster's energy. It goes as the fourth power of the
         * step, down to the noise of single-precision potentials. */
        .allowed_error = 1e-5 * fine * fine,
        .noise = 3e-7,
        /* Rounding alone moves the energy within subsystems by this much of itself. */
        .internal_noise = 1e-12,
        /* If the best attempt is still this many times over what is allowed, the run stops. */
        .hopeless = 20,
        /* Another eta gives other orbits, which is often enough; then the steps halve, twice. */
        .eta_divisor = {1, 2, 8, 32},

        /* In dynamical times. With many stars, an interval is hours of work to lose. */
        .longest_interval = M_SQRT2,
        .many_stars = 64000,
        .interval_of_many = 0.25,
        /* Over its first value, lest a last few stars set it. */
        .dynamical_time_range = {0.25, 1024},
        /* Membership costs a few per cent of an interval, and stars take longer to get away. */
        .intervals_per_count = 4,
        /* An escaper is removed beyond both of these, as in NBODY6. */
        .half_mass_radii = 20,
        .tidal_radii = 2,

        /* A centre of mass this near the origin, relatively, is there but for a table's digits. */
        .at_rest = 1e-6,
        /* Far stars hold the centre of mass if it is this many radii, or speeds, off the members'.
         */
        .off_centre = 0.5,
        /* Stars so light that their gravity takes this many outputs to act cannot set the unit. */
        .idle_outputs = 1e6,
        /* Times |T| size^2, the squared speed that the tide gives. It passes that of the stars' own
         * gravity only where |T| > 16 GM / size^3, in a cluster well over its tidal radius. */
        .tidal_share = 1.0 / 32,
        /* Above this virial ratio, a few fast stars may hold most of the energy. */
        .hot = 0.75,
        /* Where kinetic and potential energy cancel, the error's scale is the kinetic over this. */
        .most_cancellation = 10,

        /* The most of all the mass that winds take in an interval: of a cluster, whose size then
         * errs by half of that; and of a few stars, whose intervals cost nothing. */
        .mass_step = {0.01, 0.002},
        /* Each interval costs some 5% of a dynamical time. So a supernova may wait for the next by
         * this share of the star's age, which is half the tracks' error; with fewer stars than a
         * crowd, by that much less. */
        .supernova_wait = 0.01,
        .crowd = 8000,
        /* How far a kicked star may go unresolved, in sizes of the cluster: the first of these, or
         * the second times the cluster's mass over its own. The energy then errs by 1e-7 or so. */
        .runaway_path = {0.1, 4e-4},
        /* The part of the kicked stars' energy that counts as gained, and so loosens the check. */
        .kicked_share = 1e-3,
        /* The most, in radians, that the orbit in the galaxy turns between two slowings. */
        .friction_step = 0.1,
    };
}

tt_tuning tt_tuning_for(tt_accuracy accuracy)
{
    const double fine = accuracy.eta / TT_DEFAULT_ETA;
    const bool by_multipoles = !accuracy.is_direct && accuracy.star_count > MOST_DIRECT;
    /* No more stars than `few_stars` are one subsystem, unless the tide is not linear. */
    return (tt_tuning){.few_stars = 8,
                       .hermite = by_multipoles ? tune_for_multipoles(accuracy, fine)
                                                : tune_hermite(accuracy, fine),
                       .subsystem = tune_subsystems(accuracy, fine),
                       .perturber = tune_perturbers(accuracy, fine),
                       .encounter = encounters,
                       .mass_loss = mass_loss,
                       .run = tune_run(fine)};
}

/* Potentials by multipoles, against plain sums in double precision. */
#include <stdlib.h>

#include "base/vec3.h"
#include "cluster/binding.h"
#include "cluster/cluster.h"
#include "force/potential.h"
#include "lib/tap.h"

/* The last leaf is not full. */
enum { STARS = 12001, PART = 1500 };

static tt_point points[STARS], some[PART];
static double plain[STARS], found[STARS], shared[STARS];

static void sum_plainly(const tt_point *sources, size_t count)
{
    for (size_t i = 0; i < STARS; i++) {
        plain[i] = 0;
        for (size_t j = 0; j < count; j++)
            if (sources[j].tag != points[i].tag)
                plain[i] += sources[j].mass / sqrt(tt_distance2(points[i].x, sources[j].x));
    }
}

static double energy_of(const double *potential)
{
    double sum = 0;
    for (size_t i = 0; i < STARS; i++)
        sum += points[i].mass * potential[i] / 2;
    return sum;
}

static double rms_error(void)
{
    double sum = 0;
    for (size_t i = 0; i < STARS; i++)
        sum += pow(found[i] / plain[i] - 1, 2);
    return sqrt(sum / STARS);
}

static void ask(const tt_point *sources, size_t count, double tolerance, bool is_for_energy,
                tt_isa isa)
{
    tt_error err = {0};
    const tt_potential_request request = {sources, count,     points,       STARS,
                                          found,   tolerance, is_for_energy};
    tap_require(tt_tree_potentials(&request, isa, NULL, &err), &err);
}

static bool ask_team(tt_team *team, void *isa, tt_error *err)
{
    return tt_tree_potentials(
        &(tt_potential_request){points, STARS, points, STARS, shared, 1e-6, true}, *(tt_isa *)isa,
        team, err);
}

static void check_kernel(tt_isa isa)
{
    tt_error err = {0};
    ask(points, STARS, 1e-5, false, isa);
    /* With less, no cell would have been taken. */
    tap_ok(rms_error() > 1e-8 && rms_error() < 5e-5, "%s: potentials err by %.1e rms",
           tt_isa_name(isa), rms_error());
    ask(points, STARS, 1e-6, true, isa);
    tap_near(energy_of(found) / energy_of(plain), 1, 2e-8, "    the energy, at a run's tolerance");
    tap_require(tt_team_lead(3, ask_team, &isa, &err), &err);
    size_t differing = 0;
    for (size_t i = 0; i < STARS; i++)
        differing += found[i] != shared[i];
    tap_ok(differing == 0, "    three threads give the sums of one");
}

/* tt-cluster scales by the energy of the tree above TT_MOST_SUMMED. A star without mass takes a
 * cluster over that limit, and leaves its energy as it was. */
static void check_scaling(tt_isa isa)
{
    tt_error err = {0};
    tt_stars stars = {0};
    double by_pairs = NAN, by_tree = NAN;
    tap_require(tt_cluster_make(&(tt_cluster_model){TT_MOST_SUMMED + 1, .seed = 1}, &stars, &err),
                &err);
    stars.star[TT_MOST_SUMMED].m = 0;
    tap_require(tt_binding_energy(stars.star, TT_MOST_SUMMED, isa, 0, &by_pairs, &err) &&
                    tt_binding_energy(stars.star, stars.count, isa, 0, &by_tree, &err),
                &err);
    tap_near(by_tree / by_pairs, 1, 1e-10, "a large cluster's scale is that of the plain sum");
    tt_stars_free(&stars);
}

int main(void)
{
    tt_error err = {0};
    tt_stars stars = {0};
    tap_require(tt_cluster_make(
                    &(tt_cluster_model){STARS, 1, TT_CLUSTER_KING, .w0 = 9, .imf = TT_IMF_KROUPA},
                    &stars, &err),
                &err);
    /* Single precision would lose all of the cluster's detail here. */
    for (uint32_t i = 0; i < STARS; i++) {
        const double *x = stars.star[i].x;
        points[i] = (tt_point){
            {x[0] + 8000, x[1], x[2] + (i % 8 == 1 ? 100 : 0)}, stars.star[i].m, .tag = i};
    }
    tt_stars_free(&stars);
    /* Two heavy points that do not see each other, though they lie in separate clumps. */
    points[0] = (tt_point){{8000}, 0.05, 0, 101};
    points[1] = (tt_point){{8000, 0, 100}, 0.05, 0, 101};

    sum_plainly(points, STARS);
    tt_isa isa = TT_ISA_PORTABLE;
    for (tt_isa next = isa; next < TT_ISA_COUNT; next++)
        if (tt_isa_runs_here(next))
            check_kernel(isa = next);

    for (size_t i = 0; i < PART; i++) {
        some[i] = points[i];
        some[i].mass = -points[i].mass;
    }
    sum_plainly(some, PART);
    ask(some, PART, 1e-5, false, isa);
    tap_near(rms_error(), 0, 5e-5, "negative masses, at other targets");

    /* A cell's own mass may not excuse an error in its potentials. */
    for (size_t i = PART; i < STARS; i++) {
        points[i].mass *= 0x1p-80;
        points[i].x[1] = 3 * points[i].x[1] + 5;
    }
    sum_plainly(points, STARS);
    ask(points, STARS, 1e-5, false, isa);
    tap_near(rms_error(), 0, 5e-6, "at test particles beside a cluster");
    check_scaling(isa);
    return tap_done();
}

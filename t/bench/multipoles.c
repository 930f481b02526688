/* The regular force by multipoles against the plain sum: its errors, and what each costs. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "../lib/forces.h"
#include "base/vec3.h"
#include "nbody/tuning.h"

enum { SAMPLE = 32768 };

static void print_errors(const char *name, double *error, size_t count)
{
    gsl_sort(error, 1, count);
    printf("    %-20s %8.1e", name, gsl_stats_sd_with_fixed_mean(error, 1, count, 0));
    static const double shares[] = {0.5, 0.9, 0.99, 0.999, 1};
    for (size_t k = 0; k < sizeof shares / sizeof *shares; k++)
        printf(" %8.1e", gsl_stats_quantile_from_sorted_data(error, 1, count, shares[k]));
    printf("\n");
}

static double microseconds_each(test_cluster *cluster, tt_force *force, float tolerance,
                                size_t count, test_answer *answer)
{
    const double start = omp_get_wtime();
    test_ask(cluster, force, tolerance, count, answer);
    return 1e6 * (omp_get_wtime() - start) / (double)count;
}

static void measure(const char *name, const tt_cluster_model *model, tt_force *force)
{
    static double a[SAMPLE], jerk[SAMPLE];
    const size_t count = model->count < SAMPLE ? model->count : SAMPLE;
    tt_accuracy accuracy = {.eta = TT_DEFAULT_ETA, .star_count = model->count};
    test_cluster cluster =
        test_cluster_make(model, (size_t)tt_tuning_for(accuracy).hermite.neighbours);
    for (size_t i = 0; i < cluster.count; i++)
        accuracy.even_count += cluster.source[i].mass * cluster.source[i].mass;
    accuracy.even_count = 1 / accuracy.even_count;
    const tt_hermite_tuning tuning = tt_tuning_for(accuracy).hermite;
    test_answer plain = {0}, by_cells = {0};
    /* As in a run, where about a third of the stars are active together. */
    const size_t active = model->count / 3 < count ? model->count / 3 : count;
    const double direct = microseconds_each(&cluster, force, 0, active, &plain);
    const double tree =
        microseconds_each(&cluster, force, tuning.multipole_tolerance, active, &by_cells);
    for (size_t k = 0; k < active; k++) {
        const tt_regular_force *want = &plain.result[k], *got = &by_cells.result[k];
        a[k] = sqrt(tt_distance2(got->a, want->a)) / tt_norm(want->a);
        jerk[k] = sqrt(tt_distance2(got->jerk, want->jerk)) / tt_norm(want->jerk);
    }
    printf("%s, N = %zu: %.2f us for each star, against %.1f\n", name, model->count, tree, direct);
    print_errors("force", a, active);
    print_errors("jerk", jerk, active);
    test_answer_free(&plain);
    test_answer_free(&by_cells);
    test_cluster_free(&cluster);
}

int main(int argc, char **argv)
{
    tt_error err = {0};
    tt_isa isa;
    tt_force *force = tt_isa_choose(NULL, &isa, &err) ? tt_force_open_cpu(isa, NULL, &err) : NULL;
    if (!force)
        return 1;
    printf("%-24s %8s %8s %8s %8s %8s %8s\n", "relative error", "rms", "50%", "90%", "99%", "99.9%",
           "largest");
    for (int k = 1; k < argc; k++) {
        const size_t count = strtoul(argv[k], NULL, 10);
        measure("Plummer, equal masses", &(tt_cluster_model){.count = count, .seed = 1}, force);
        measure("King W0 = 9, Kroupa",
                &(tt_cluster_model){count, 1, TT_CLUSTER_KING, .w0 = 9, .imf = TT_IMF_KROUPA},
                force);
    }
    force->close(force);
    return 0;
}

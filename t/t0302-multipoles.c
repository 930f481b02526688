/* The regular force by multipoles, against the plain sum that t0301 checks. */
#include <stdlib.h>

#include "base/vec3.h"
#include "force/source.h"
#include "lib/forces.h"
#include "lib/tap.h"

/* The last tile is not full. */
enum { STARS = 12001, NEIGHBOURS = 42 };

#define TOLERANCE 2e-6F

typedef struct {
    test_cluster *cluster;
    tt_isa isa;
    size_t count;
    float time; /* of a second request; or 0 */
    float kick; /* of star 0, after the first */
    test_answer plain, by_cells;
} trial;

static bool ask_cells(tt_team *team, void *context, tt_error *err)
{
    trial *t = context;
    tt_force *force = tt_force_open_cpu(t->isa, team, err);
    if (!force)
        return false;
    test_ask(t->cluster, force, TOLERANCE, t->count, &t->by_cells);
    t->cluster->source[0].v[0] += t->kick;
    if (t->time > 0)
        test_ask_again(t->cluster, force, TOLERANCE, t->count, t->time, &t->by_cells);
    force->close(force);
    return true;
}

static void ask_both(trial *t)
{
    tt_error err = {0};
    tt_isa quickest;
    tap_require(tt_isa_choose(NULL, &quickest, &err), &err);
    tt_force *force = tt_force_open_cpu(quickest, NULL, &err);
    tap_require(force && ask_cells(NULL, t, &err), &err);
    test_ask_again(t->cluster, force, 0, t->count, t->time, &t->plain);
    force->close(force);
}

static bool same_neighbours(const test_answer *a, const test_answer *b, size_t particle)
{
    const size_t count = a->result[particle].count, first = particle * TT_MOST_NEIGHBOURS;
    size_t matches = 0;
    for (size_t i = 0; i < count && count <= TT_MOST_NEIGHBOURS; i++)
        for (size_t j = 0; j < count; j++)
            matches += a->lists[first + i] == b->lists[first + j];
    return count == b->result[particle].count && (matches == count || count > TT_MOST_NEIGHBOURS);
}

/* At the centre the pulls cancel, and an error cannot be relative to their sum. */
static double least_force2(const tt_source *source)
{
    const double x[3] = {source->x[0], source->x[1], source->x[2]};
    return pow(0.1 / (1 + tt_dot(x, x)), 2);
}

/* The jerk is judged by what it adds to the force in a step. */
static void check(trial t, const char *what)
{
    ask_both(&t);
    double a_error2 = 0, worst2 = 0, jerk_error2 = 0;
    size_t wrong_lists = 0;
    for (size_t k = 0; k < t.count; k++) {
        const tt_regular_force *want = &t.plain.result[k], *got = &t.by_cells.result[k];
        const double size2 = tt_dot(want->a, want->a) + least_force2(&t.cluster->source[k]),
                     step = fmin(t.cluster->active[k].reach, 0.1);
        a_error2 += tt_distance2(got->a, want->a) / size2 / (double)t.count;
        worst2 = fmax(worst2, tt_distance2(got->a, want->a) / size2);
        jerk_error2 += tt_distance2(got->jerk, want->jerk) * step * step / size2 / (double)t.count;
        wrong_lists += !same_neighbours(&t.plain, &t.by_cells, k);
    }
    /* Below 1e-6 it would be rounding, and no cell would have been taken. */
    tap_ok(sqrt(a_error2) > 1e-6 && sqrt(a_error2) < 1e-4 && sqrt(worst2) < 2e-3,
           "%s, %s: the force errs by %.1e rms, and %.1e at worst", tt_isa_name(t.isa), what,
           sqrt(a_error2), sqrt(worst2));
    tap_ok(sqrt(jerk_error2) < 1e-3, "    the jerk, over a step, by %.1e of the force",
           sqrt(jerk_error2));
    tap_ok(wrong_lists == 0, "    no neighbour is lost in a cell (%zu lists differ)", wrong_lists);
    test_answer_free(&t.plain);
    test_answer_free(&t.by_cells);
}

static void check_threads(trial one)
{
    tt_error err = {0};
    trial three = one;
    tap_require(ask_cells(NULL, &one, &err) && tt_team_lead(3, ask_cells, &three, &err), &err);
    size_t differing = 0;
    for (size_t k = 0; k < one.count; k++) {
        const tt_regular_force *a = &one.by_cells.result[k], *b = &three.by_cells.result[k];
        const size_t first = k * TT_MOST_NEIGHBOURS;
        differing += tt_distance2(a->a, b->a) != 0 || tt_distance2(a->jerk, b->jerk) != 0 ||
                     memcmp(one.by_cells.lists + first, three.by_cells.lists + first,
                            (a->count < TT_MOST_NEIGHBOURS ? a->count : 0) * sizeof(uint32_t)) != 0;
    }
    tap_ok(differing == 0, "%s: three threads give the sums and lists of one",
           tt_isa_name(one.isa));
    test_answer_free(&one.by_cells);
    test_answer_free(&three.by_cells);
}

/* The last stars become tails, a clump at one point, and escapers beyond an expansion's range. */
static void scatter(test_cluster *cluster)
{
    for (size_t k = 0; k < cluster->count / 4; k++) {
        tt_source *source = &cluster->source[cluster->count - 1 - k];
        if (k < 20)
            source->x[k % 3] = 1e9F / (float)(1 + k * k * k);
        else if (k < 120)
            *source = (tt_source){{7, 7, 7}, .mass = source->mass};
        else
            source->x[0] += (float)k * (k % 2 ? 0.1F : -0.1F);
    }
}

static void check_not_a_number(trial t)
{
    t.cluster->source[1].x[0] = NAN;
    ask_both(&t);
    tap_ok(isnan(tt_norm(t.by_cells.result->a)),
           "a source that is not a number is not passed over");
    test_answer_free(&t.plain);
    test_answer_free(&t.by_cells);
}

int main(void)
{
    test_cluster plummer =
        test_cluster_make(&(tt_cluster_model){.count = STARS, .seed = 1}, NEIGHBOURS);
    test_cluster king = test_cluster_make(
        &(tt_cluster_model){STARS, 1, TT_CLUSTER_KING, .w0 = 9, .imf = TT_IMF_KROUPA}, NEIGHBOURS);
    tt_isa isa = TT_ISA_PORTABLE;
    for (tt_isa next = isa; next < TT_ISA_COUNT; next++)
        if (tt_isa_runs_here(next)) {
            isa = next;
            check((trial){&plummer, isa, .count = STARS / 4}, "Plummer");
            check((trial){&king, isa, .count = STARS / 4}, "King, with an IMF");
            check_threads((trial){&king, isa, STARS / 4, .time = 1e-3F});
        }
    check((trial){&plummer, isa, .count = 9}, "a few stars");
    check((trial){&plummer, isa, STARS / 4, .time = 5e-4F}, "cells extrapolated");
    check((trial){&plummer, isa, STARS / 4, .time = 0.05F}, "cells expired");
    check((trial){&plummer, isa, STARS / 2 + 1, .time = 0.05F}, "sorted again");
    check((trial){&plummer, isa, STARS / 4, 5e-4F, .kick = 2000}, "after an ejection");
    plummer.source[0].v[0] = 0;
    scatter(&plummer);
    check((trial){&plummer, isa, .count = STARS / 4}, "with tails and escapers");
    check_not_a_number((trial){&king, isa, .count = 1});
    test_cluster_free(&plummer);
    test_cluster_free(&king);
    return tap_done();
}

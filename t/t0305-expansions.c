/* Each way of taking a cell converges at its order, against plain sums in double precision. A wrong
 * term would hide among the errors of a whole cluster. */
#include "base/vec3.h"
#include "cluster/random.h"
#include "force/source.h"
#include "lib/forces.h"
#include "lib/tap.h"

/* Probes of no weight come first, and then a lopsided clump. Each fills a unit sphere. */
enum { GROUP = 32, CLUMP = 96, DIRECTIONS = 40 };

/* So loose that the clump is one cell. */
#define LOOSE 1.0F

typedef struct {
    size_t probes, active;
    double distance;
    float tolerance, time;
} setting;

typedef struct {
    double force, jerk;
} errors;

static void place(test_cluster *cluster, const setting *s, tt_random *random)
{
    static const double none[3] = {0};
    double away[3];
    tt_random_vector(random, s->distance, away);
    for (uint32_t i = 0; i < cluster->count; i++) {
        double x[3], v[3];
        tt_random_vector(random, 1, x);
        tt_random_vector(random, 0.3, v);
        if (i < s->probes)
            tt_add_scaled(x, 1, away);
        else
            v[0] += 1;
        tt_source_set(&cluster->source[i], x, v, none, none, 0);
        cluster->source[i].mass = i + 3 < cluster->count ? 1e-14F : 0.01F;
        cluster->active[i] = (tt_active){i, 1e-6F, 0};
    }
}

static void add_errors(errors *sum, const test_cluster *cluster, size_t i, double time,
                       const tt_regular_force *got)
{
    double x[3], v[3], d[3], w[3], a[3] = {0}, jerk[3] = {0};
    tt_source_predict(&cluster->source[i], time, x, v);
    for (size_t j = 0; j < cluster->count; j++) {
        if (j == i)
            continue;
        tt_source_predict(&cluster->source[j], time, d, w);
        tt_add_scaled(d, -1, x);
        tt_add_scaled(w, -1, v);
        const double r = tt_norm(d), strength = cluster->source[j].mass / (r * r * r);
        tt_add_scaled(a, strength, d);
        tt_add_scaled(jerk, strength, w);
        tt_add_scaled(jerk, -3 * strength * tt_dot(d, w) / (r * r), d);
    }
    sum->force += tt_distance2(got->a, a) / tt_dot(a, a);
    sum->jerk += tt_distance2(got->jerk, jerk) / tt_dot(jerk, jerk);
}

/* Relative, and rms. */
static errors measure(tt_force *force, setting s)
{
    static tt_source sources[GROUP + CLUMP];
    static tt_active active[GROUP + CLUMP];
    test_cluster cluster = {s.probes + CLUMP, sources, .active = active};
    tt_random random = tt_random_seeded(1);
    test_answer answer = {0};
    errors sum = {0};
    for (int round = 0; round < DIRECTIONS; round++) {
        place(&cluster, &s, &random);
        test_ask(&cluster, force, s.tolerance, s.active, &answer);
        if (s.time > 0)
            test_ask_again(&cluster, force, s.tolerance, s.active, s.time, &answer);
        for (size_t i = 0; i < s.active; i++)
            add_errors(&sum, &cluster, i, s.time, &answer.result[i]);
    }
    test_answer_free(&answer);
    const double count = DIRECTIONS * (double)s.active;
    return (errors){sqrt(sum.force / count), sqrt(sum.jerk / count)};
}

static void check_orders(tt_force *force, const char *way, size_t active, errors wanted)
{
    const errors near = measure(force, (setting){GROUP, active, 10, .tolerance = LOOSE}),
                 far = measure(force, (setting){GROUP, active, 20, .tolerance = LOOSE});
    tap_near(log2(near.force / far.force), wanted.force, 0.3, "%s, %s: the order of the force",
             force->name, way);
    tap_near(log2(near.jerk / far.jerk), wanted.jerk, 0.3, "    and of the jerk");
}

static void check_kernel(tt_force *force)
{
    /* The octupole's jerk lacks the quadrupole's rate, which is one power of the distance less. */
    check_orders(force, "an octupole", 1, (errors){4, 1});
    check_orders(force, "an expansion", GROUP, (errors){5, 3});
    const errors soon = measure(force, (setting){GROUP, GROUP, 20, LOOSE, 0.2F}),
                 later = measure(force, (setting){GROUP, GROUP, 20, LOOSE, 0.4F});
    tap_near(log2(later.force / soon.force), 2, 0.3, "    a cell's age errs by its square");
    tap_near(measure(force, (setting){1, 1, 4, .tolerance = 1e-6F}).force, 0, 1e-5,
             "    a star alone in its tile does not loosen its own tolerance");
}

int main(void)
{
    for (tt_isa isa = 0; isa < TT_ISA_COUNT; isa++) {
        tt_error err = {0};
        if (!tt_isa_runs_here(isa))
            continue;
        tt_force *force = tt_force_open_cpu(isa, NULL, &err);
        tap_require(force, &err);
        check_kernel(force);
        force->close(force);
    }
    return tap_done();
}

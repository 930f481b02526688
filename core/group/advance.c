/* Steps a group to an exact time. */
#include "base/vec3.h"
#include "group/motion.h"

/* Regularised steps end at unknown times, so the last one is plain. It is at most this part of the
 * time in which any link changes. */
#define PLAIN_REACH 0.3

/* Time has stopped if this many steps in a row fail, or a long stretch gains so little. */
enum { MOST_FAILURES = 60, STRETCH = 1 << 20, STEPS_BETWEEN_CALLS = 1 << 12 };
#define LEAST_GAIN 1e-2
#define LEAST_GAIN_IF_WATCHED 1e-4

/* The relative change of energy in a step that rounding can account for. */
#define ROUNDING 1e-11

/* The same for a whole turn of a free pair, whose pericentre may be a near collision. */
#define TURN_ROUNDING 1e-7

/* A link plunges if it changes in this part of the time that anything else takes. A mirror then
 * leaves out about as much as rounding would take in further steps: 1e-9 of the energy. */
#define PLUNGE 1e-5

/* Changes the link's energy by its size alone. */
static void add_energy(tt_link *link, double now, double wanted)
{
    const double scale = now / wanted, speed = sqrt(wanted / now);
    for (int c = 0; c < 3 && scale > 0; c++) {
        link->r[c] *= scale;
        link->v[c] *= speed;
    }
}

static double kepler_energy(const tt_link *link)
{
    return 0.5 * tt_dot(link->v, link->v) - tt_link_mass(link) / tt_norm(link->r);
}

/* A slowed orbit has taken each perturbation many times over. That is right for its shape and its
 * plane, but its energy must change by the work that was really done. */
static void unamplify(tt_group *group, const tt_pace *pace, const double *before, double work)
{
    const int root = group->count - 2;
    int innermost = -1;
    for (int k = root; k >= 0; k--)
        if (pace->rate[k] < 1 || (k == root && pace->dilation > 1))
            innermost = k;
    if (innermost < 0)
        return;
    const double coupling = root ? tt_group_coupling(group) : 0;
    for (int k = innermost; k <= root; k++) {
        tt_link *link = &group->link[k];
        const double now = kepler_energy(link);
        double wanted = before[k] + pace->rate[k] * (now - before[k]);
        if (k == root)
            wanted -= (pace->dilation - 1) * work / tt_link_reduced_mass(link);
        if (pace->rate[k] < 1 || (k == root && pace->dilation > 1))
            add_energy(link, now, wanted);
    }
    if (root) {
        tt_link *link = &group->link[innermost];
        const double now = kepler_energy(link);
        add_energy(link, now,
                   now + (coupling - tt_group_coupling(group)) / tt_link_reduced_mass(link));
    }
}

/* A group may hold thousands of times the cluster's energy for millions of steps, so what rounding
 * takes is put back. Anything above the share `most` stays, for the run's check to find. */
static void mend_rounding(tt_group *group, double wanted, double most)
{
    const double lack = wanted - tt_group_energy(group);
    tt_link *deepest = group->link;
    for (tt_link *link = deepest + 1; link < group->link + group->count - 1; link++)
        if (tt_link_reduced_mass(link) * kepler_energy(link) <
            tt_link_reduced_mass(deepest) * kepler_energy(deepest))
            deepest = link;
    const double now = kepler_energy(deepest), change = lack / tt_link_reduced_mass(deepest);
    if (fabs(change) < most * -now)
        add_energy(deepest, now, now + change);
}

static double quickest_change(const tt_group *group, const tt_pace *pace)
{
    double time = INFINITY;
    for (int k = 0; k < group->count - 1; k++)
        time = fmin(time, tt_link_time(&group->link[k]) / pace->rate[k]);
    return time;
}

typedef struct {
    tt_group *group;
    const tt_motion *motion;
    const tt_surroundings *around;
    tt_progress *progress;
    double left;
    double longest;     /* in regularised time, so that an overshoot cannot repeat itself */
    double plain_reach; /* shrinks where a plain step fails */
    double work;
} journey;

/* The link that plunges, or -1. Its own period counts too, so that its path is a parabola. */
static int find_plunge(const journey *trip)
{
    const tt_group *group = trip->group;
    int quickest = 0;
    for (int k = 1; k < group->count - 1; k++)
        if (tt_link_time(&group->link[k]) < tt_link_time(&group->link[quickest]))
            quickest = k;
    const tt_link *link = &group->link[quickest];
    double next = fmin(tt_link_mass(link) * pow(fabs(2 * kepler_energy(link)), -1.5),
                       1 / sqrt(trip->around->strength));
    for (int k = 0; k < group->count - 1; k++)
        if (k != quickest)
            next = fmin(next, tt_link_time(&group->link[k]));
    return tt_link_time(link) < PLUNGE * next ? quickest : -1;
}

/* The leapfrog is not smooth across a near collision within a larger group. Ever shorter steps
 * would creep into it, and lose the energy to rounding there. So that pair is mirrored through its
 * pericentre, while the others take a plain step. */
static bool skip_plunge(journey *trip, double wanted, tt_stride *made)
{
    const int k = find_plunge(trip);
    if (k < 0)
        return false;
    tt_link beyond = trip->group->link[k];
    tt_pace pace = trip->progress->pace;
    const double time = tt_link_mirror(&beyond) / pace.rate[k];
    pace.rate[k] = 0;
    if (!(time / wanted > 0 && time / wanted < 1) ||
        !trip->motion->step(trip->group, &pace, trip->around, -trip->left, time, true, made))
        return false;
    trip->group->link[k] = beyond;
    return true;
}

static bool take_step(journey *trip)
{
    static const double growth[] = {0, 0, 2, 2, 1.7, 1.35, 1.1, 0.95, 0.7};
    tt_group *group = trip->group;
    const tt_pace *pace = &trip->progress->pace;
    const double wanted = trip->left / pace->dilation;
    const double quickest =
        fmin(quickest_change(group, pace), 1 / sqrt(trip->around->strength * pace->dilation));
    const bool plain = fabs(wanted) <= trip->plain_reach * quickest;
    double length = wanted, before[TT_GROUP_MOST - 1] = {0};
    if (!plain) {
        const double tempo = trip->motion->tempo(group, pace, trip->around);
        if (!(group->stride > 0))
            group->stride = PLAIN_REACH * quickest * tempo;
        length = copysign(fmin(fabs(wanted) * tempo, fmin(group->stride, trip->longest)), wanted);
    }
    for (int k = 0; k < group->count - 1; k++)
        before[k] = kepler_energy(&group->link[k]);

    tt_stride made;
    trip->progress->steps++;
    group->effort++;
    if (trip->motion->step(group, pace, trip->around, -trip->left, length, plain, &made)) {
        if (!plain && (fabs(length) == group->stride || growth[made.rounds] < 1))
            group->stride = fabs(length) * growth[made.rounds];
    } else if (plain) {
        trip->plain_reach = 0.5 * fabs(wanted) / quickest;
        return false;
    } else if (!skip_plunge(trip, wanted, &made)) {
        group->stride = 0.4 * fabs(length);
        return false;
    }
    trip->left = plain ? 0 : trip->left - pace->dilation * made.time;
    if (trip->left * wanted < 0)
        trip->longest = 0.7 * fabs(length);
    trip->work += made.work;
    trip->progress->tide_work += made.tide_work;
    unamplify(group, pace, before, made.work);
    return true;
}

bool tt_group_advance(tt_group *group, const tt_motion *motion, const tt_surroundings *around,
                      double span, tt_progress *progress)
{
    const bool is_kepler = group->count == 2 && around->strength == 0 && !around->tide;
    if (is_kepler) {
        span = remainder(span, tt_link_elements(group->link).period);
        progress->pace = (tt_pace){.rate = {1}, .dilation = 1};
    }
    journey trip = {group, motion, around, progress, span, INFINITY, PLAIN_REACH, 0};
    const bool is_hierarchy = group->count > 2 && around->shortest_period > 0;
    const bool is_mended = is_kepler || is_hierarchy;
    const double energy = is_mended ? tt_group_energy(group) : 0;
    double mark = span;
    for (unsigned steps = 1, failures = 0;; steps++) {
        if (!is_kepler && (steps == 1 || (trip.left != 0 && group->count > 2 && !failures)))
            tt_group_choose_pace(group, around, &progress->pace);
        if (trip.left == 0) {
            if (is_mended && steps > 1)
                mend_rounding(group, energy + trip.work,
                              is_kepler ? TURN_ROUNDING : ROUNDING * steps);
            return true;
        }
        failures = take_step(&trip) ? 0 : failures + 1;
        if (!failures && tt_group_rearrange(group))
            tt_group_choose_pace(group, around, &progress->pace);
        if (failures > MOST_FAILURES)
            return false;
        if (steps % STEPS_BETWEEN_CALLS == 0 && around->proceed &&
            !around->proceed(around->context, around->time - trip.left))
            return false;
        if (steps % STRETCH == 0) {
            if (!(mark - trip.left > (around->proceed ? LEAST_GAIN_IF_WATCHED : LEAST_GAIN) * span))
                return false;
            mark = trip.left;
        }
    }
}

/* A group's perturbers, a vector at a time: who they are, and where they have been. */
#include "nbody/hermite.h"

/* A perturber that is not coupled may be on steps far shorter than the group's move. Any whose
 * cubic would carry it this part of its distance off a straight line is held still instead. */
#define WILD 0.2F

/* So few perturbers cost no more one by one than as a tensor. */
enum { FEW = 2 };

/* The tensor is found at the end, the middle and the start of a move. */
enum { SAMPLES = 3 };

static uint32_t find(const tt_integrator *engine, uint32_t slot, float low, float high,
                     uint32_t *found)
{
    const uint32_t *list = tt_engine_list(engine, slot);
    const viewpoint view = view_from(engine, slot);
    uint32_t count = 0;
    for (size_t first = 0; first < engine->movers[slot].neighbour_count; first += LANES) {
        const star_lanes other =
            predict_lanes(engine->sources, list + first, engine->elapsed, view.x, view.x_low);
        const floats near = rough_inverse_root(dot_lanes(other.x, other.x));
        const floats strength = other.mass * near * near * near;
        unsigned bits =
            truth_bits(below(splat(low), strength)) & ~truth_bits(below(splat(high), strength));
        for (; bits; bits &= bits - 1)
            found[count++] = list[first + (size_t)__builtin_ctz(bits)];
    }
    return count;
}

/* About the group, in powers of the time since the end of its move. */
typedef struct {
    floats mass, term[4][3];
} path_lanes;

HOT path_lanes paths_of(const tt_integrator *engine, const tt_knot *knot, size_t first, float span)
{
    const tt_source *self = &engine->sources[knot->slot];
    const viewpoint view = view_from(engine, knot->slot);
    const float age = engine->elapsed[tt_source_stamp(self)];
    double j6[3];
    tt_source_j6(self, j6);
    const star_lanes other = predict_lanes(engine->sources, knot->perturbers + first,
                                           engine->elapsed, view.x, view.x_low);
    path_lanes path = {.mass = other.mass};
    floats swerve[3];
    UNROLLED
    for (int k = 0; k < 3; k++) {
        path.term[0][k] = other.x[k];
        path.term[1][k] = other.v[k] - view.v[k];
        path.term[2][k] = other.a2[k] - (self->a2[k] + 3 * age * (float)j6[k]);
        path.term[3][k] = other.j6[k] - (float)j6[k];
        swerve[k] = span * span * (path.term[2][k] - span * path.term[3][k]);
    }
    const truths is_tame =
        below(dot_lanes(swerve, swerve), WILD * WILD * dot_lanes(other.x, other.x));
    UNROLLED
    for (int at = 3; at < 12; at++)
        path.term[at / 3][at % 3] = only_where(is_tame, path.term[at / 3][at % 3]);
    return path;
}

HOT void store_paths(const path_lanes *path, size_t first, tt_perturbers *batches)
{
    UNROLLED
    for (size_t half = 0; half < 2; half++) {
        const size_t p = first + half * DOUBLE_LANES, lane = p % TT_BATCH;
        tt_perturbers *batch = &batches[p / TT_BATCH];
        *(doubles *)(batch->mass + lane) = widen_half(path->mass, half);
        UNROLLED
        for (int at = 0; at < 12; at++)
            *(doubles *)(batch->path[at / 3][at % 3] + lane) =
                widen_half(path->term[at / 3][at % 3], half);
    }
}

/* Adds the tensors of the perturbers whose m / r^4 stays below `slight`; a bit for each of those.
 */
HOT unsigned add_tensors(const path_lanes *path, float span, float slight,
                         floats tensor[SAMPLES][TT_COMPONENTS])
{
    floats way[SAMPLES][3], strength[SAMPLES], steepest = {0};
    UNROLLED
    for (int n = 0; n < SAMPLES; n++) {
        const float s = -0.5F * (float)n * span;
        UNROLLED
        for (int k = 0; k < 3; k++)
            way[n][k] = path->term[0][k] +
                        s * (path->term[1][k] + s * (path->term[2][k] + s * path->term[3][k]));
        const floats near = rough_inverse_root(dot_lanes(way[n], way[n]));
        UNROLLED
        for (int k = 0; k < 3; k++)
            way[n][k] *= near;
        strength[n] = path->mass * near * near * near;
        steepest = greater(steepest, strength[n] * near);
    }
    const truths is_slight = below(steepest, splat(slight));
    UNROLLED
    for (int n = 0; n < SAMPLES; n++) {
        UNROLLED
        for (int c = 0; c < TT_COMPONENTS; c++) {
            const int i = pair_axes[c][0], j = pair_axes[c][1];
            tensor[n][c] +=
                only_where(is_slight, strength[n] * (3 * way[n][i] * way[n][j] - (float)(i == j)));
        }
    }
    return truth_bits(is_slight);
}

/* The parabola through the three samples. */
HOT void fit_tensor(floats tensor[SAMPLES][TT_COMPONENTS], double span, tt_surroundings *around)
{
    const double rate = 1 / span;
    for (int c = 0; c < TT_COMPONENTS; c++) {
        const four_floats at = sum_lanes(tensor[0][c], tensor[1][c], tensor[2][c], (floats){0});
        const double late = (double)at[0] - at[1], early = (double)at[1] - at[2];
        around->slight[0][c] = at[0];
        around->slight[1][c] = (3 * late - early) * rate;
        around->slight[2][c] = 2 * (late - early) * rate * rate;
    }
}

static void trace(const tt_integrator *engine, const tt_knot *knot, tt_scratch *scratch,
                  tt_surroundings *around)
{
    const double span = tt_engine_time(engine, engine->tick - knot->tick);
    const size_t count = knot->perturber_count;
    const bool sorts = count > FEW && span > 0;
    floats strength = {0}, tensor[SAMPLES][TT_COMPONENTS] = {{{0}}};
    size_t close_count = 0;
    for (size_t first = 0; first < (count + TT_BATCH - 1) / TT_BATCH * TT_BATCH; first += LANES) {
        const path_lanes path = paths_of(engine, knot, first, (float)span);
        const floats near = rough_inverse_root(dot_lanes(path.term[0], path.term[0]));
        strength += path.mass * near * near * near;
        store_paths(&path, first, scratch->batches);
        unsigned close = truth_bits(below(splat(0), path.mass));
        if (sorts)
            close &= ~add_tensors(&path, (float)span, knot->slight, tensor);
        close_count +=
            append_where(scratch->close + close_count, lane_numbers() + (int32_t)first, close);
    }
    around->batches = scratch->batches;
    around->count = count;
    around->close = scratch->close;
    around->close_count = close_count;
    around->has_slight = sorts && close_count < count;
    around->strength = 2 * sum_lanes(strength, strength, strength, strength)[0];
    if (around->has_slight)
        fit_tensor(tensor, span, around);
}

const tt_survey TT_PER_ISA(tt_survey) = {find, trace};

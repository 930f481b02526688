/* What the neighbour step and the distant step share, for *_kernel.c files. Forces and their
 * derivatives are single precision; positions and velocities are double. */
#ifndef TT_NBODY_HERMITE_H
#define TT_NBODY_HERMITE_H

#include "force/pull.h"
#include "nbody/engine.h"

typedef float quad __attribute__((vector_size(4 * sizeof(float)), aligned(4), may_alias));
typedef int32_t quad_bits __attribute__((vector_size(4 * sizeof(float))));
typedef double four_doubles __attribute__((vector_size(4 * sizeof(double))));
typedef uint64_t four_words __attribute__((vector_size(4 * sizeof(double))));

#define QUAD(array) (*(quad *)(array))
#define QUAD_OF(array) (*(const quad *)(array))
#define WIDEN(x) __builtin_convertvector(x, four_doubles)
#define NARROW(x) __builtin_convertvector(x, four_floats)

/* The relative noise of a sum of forces. */
#define ROUNDING 3e-7F

#define UNCANCELLED 0.1F

/* A step may just double. */
#define MOST_RATIO2 4.5F

HOT int least(int a, int b)
{
    return a < b ? a : b;
}

HOT void prefetch_body(const tt_integrator *engine, uint32_t slot)
{
    UNROLLED
    for (size_t line = 0; line < sizeof(tt_mover); line += sizeof(tt_source))
        __builtin_prefetch((const char *)&engine->movers[slot] + line, 1);
    for (size_t k = 0; k < (size_t)engine->neighbour_target; k += ROW)
        __builtin_prefetch(tt_engine_list(engine, slot) + k);
    __builtin_prefetch(&engine->sources[slot]);
}

/* The body as the others see it now, so that pairs pull each other equally. */
typedef struct {
    float x[4], x_low[4], v[4];
} viewpoint;

HOT viewpoint view_from(const tt_integrator *engine, uint32_t slot)
{
    const float *row = (const float *)&engine->sources[slot];
    const float s = engine->elapsed[tt_source_stamp(&engine->sources[slot])];
    const quad_bits end = (quad_bits)QUAD_OF(row + AT_J6 - 1) & (quad_bits){0, -1, -1, -TT_STAMPS};
    const quad j6 = (quad)(quad_bits){end[1], end[2], end[3], end[0]};
    const quad second = QUAD_OF(row + AT_A2) + s * j6, first = QUAD_OF(row + AT_V) + s * second;
    viewpoint view;
    QUAD(view.x) = QUAD_OF(row + AT_X);
    QUAD(view.x_low) = QUAD_OF(row + AT_LOW) + s * first;
    QUAD(view.v) = first + s * (second + s * j6);
    return view;
}

HOT near_pull pull_on(const tt_integrator *engine, const viewpoint *view, const uint32_t *list,
                      size_t count)
{
    return pull_of_list(engine->sources, list, count, engine->elapsed, view->x, view->x_low,
                        view->v);
}

HOT quad far_pull_now(const tt_integrator *engine, const tt_mover *body)
{
    const float age = (float)tt_engine_time(engine, engine->tick - body->far_tick);
    return QUAD_OF(body->a_far) + age * QUAD_OF(body->jerk_far);
}

/* The jerk that others predict with takes in this much of the snap times the step, which makes the
 * position right at the end. The scheme is then nearly time-symmetric, at no cost. */
#define FORESIGHT 0.25F

HOT void stage(const tt_integrator *engine, size_t place, quad a_far)
{
    const tt_entry entry = engine->schedule.entry[place];
    tt_mover *body = &engine->movers[entry.slot];
    const int64_t ticks = (int64_t)1 << entry.level;
    const quad j6 = (QUAD(body->jerk_near) + QUAD(body->jerk_far)) * (1.0F / 6) +
                    (float)tt_engine_time(engine, ticks) * (FORESIGHT / 6) * QUAD(body->snap);
    const four_doubles x = VECTOR(body->x), high = (four_doubles)((four_words)x & TT_HIGH_BITS);
    tt_source *source = &engine->staged[place];
    float *row = (float *)source;
    /* Each store's fourth number is overwritten by the next. */
    QUAD(row + AT_X) = NARROW(high);
    source->mass = engine->sources[entry.slot].mass;
    QUAD(row + AT_LOW) = NARROW(x - high);
    QUAD(row + AT_V) = NARROW(VECTOR(body->v));
    QUAD(row + AT_A2) = 0.5F * (QUAD(body->a_near) + a_far);
    source->j6[0] = j6[0];
    source->j6[1] = j6[1];
    tt_source_set_last(source, j6[2], tt_tick_level(engine->tick));
    body->due = engine->tick + ticks;
}

/* The higher derivatives at the start of a step, times powers of the step. */
typedef struct {
    quad snap, crackle;
} bend;

/* From how far the force has left its tangent, and the step times the jerk's change. */
HOT bend bend_of(quad surprise, quad turn)
{
    return (bend){6 * surprise - 2 * turn, 6 * turn - 12 * surprise};
}

/* Aarseth's criterion at the end of a step: the squared ratio of the next to it, over eta. What
 * the force's relative `noise` alone would make of the derivatives is discounted, or short steps
 * would look rough for ever. Where pulls cancel, a part of `one_pull` stands in for their sum. */
HOT float step_ratio2(quad a, quad jerk, bend b, float noise, float one_pull)
{
    const quad snap = b.snap + b.crackle;
    const quad p = a * a, q = jerk * jerk, r = snap * snap, s = b.crackle * b.crackle;
    const quad size2 = (quad){p[0], q[0], r[0], s[0]} + (quad){p[1], q[1], r[1], s[1]} +
                       (quad){p[2], q[2], r[2], s[2]};
    quad size = {sqrtf(size2[0]), sqrtf(size2[1]), sqrtf(size2[2]), sqrtf(size2[3])};
    size[0] = size[0] < UNCANCELLED * one_pull ? UNCANCELLED * one_pull : size[0];
    size -= size[0] * noise * (quad){0, 0, 6, 12};
    size = (quad)((quad_bits)size & ~(size < 0));
    const float rough = size[1] * size[3] + size[2] * size[2];
    return rough == 0 ? INFINITY : (size[0] * size[2] + size2[1]) / rough;
}

#endif

#include "run/objects.h"

#include <stdlib.h>

#include "base/kdtree.h"
#include "base/vec3.h"

/* Each pass can double an object, so this finds hierarchies of up to eight. */
enum { PASSES = 3, QUERIES_PER_GRAIN = 16 };

/* A pair is isolated if no other object is within this many semi-major axes. */
static const double ISOLATION = 10;

typedef struct {
    double next2; /* the squared distance of the second nearest */
    uint32_t nearest, becomes;
} surroundings;

typedef struct {
    tt_object *object;
    const tt_kdtree *tree;
    surroundings *around;
} survey;

void tt_objects_free(tt_objects *objects)
{
    free(objects->object);
    free(objects->of_star);
    free(objects->binding);
    *objects = (tt_objects){0};
}

static void look_around(void *context, size_t first, size_t last, int worker)
{
    const survey *s = context;
    (void)worker;
    for (size_t at = first; at < last; at++) {
        const uint32_t i = tt_kdtree_order(s->tree)[at];
        uint32_t found[TT_DENSITY_NEIGHBOUR];
        double distance2[TT_DENSITY_NEIGHBOUR], inside = 0;
        const size_t count = tt_kdtree_nearest(s->tree, i, TT_DENSITY_NEIGHBOUR, found, distance2);
        s->around[i] = (surroundings){count > 1 ? distance2[1] : INFINITY, count ? found[0] : i, 0};
        s->object[i].density = 0;
        if (count < TT_DENSITY_NEIGHBOUR)
            continue;
        for (size_t k = 0; k + 1 < count; k++)
            inside += s->object[found[k]].mass;
        const double radius2 = distance2[count - 1];
        s->object[i].density = inside / (4 * M_PI / 3 * radius2 * sqrt(radius2));
    }
}

static bool take_survey(tt_objects *objects, surroundings *around, tt_team *team, tt_error *err)
{
    tt_kdtree *tree =
        tt_kdtree_build(objects->object->x, sizeof(tt_object), objects->count, team, err);
    if (!tree)
        return false;
    tt_team_share(team, objects->count, QUERIES_PER_GRAIN, look_around,
                  &(survey){objects->object, tree, around});
    tt_kdtree_free(tree);
    return true;
}

static double relative_kinetic(const tt_object *a, const tt_object *b)
{
    return a->mass * b->mass / (a->mass + b->mass) * tt_distance2(a->v, b->v) / 2;
}

/* Positive only for the later of two mutually nearest objects that are bound. */
static double binding(const tt_objects *objects, const surroundings *around, size_t i)
{
    const size_t j = around[i].nearest;
    if (j >= i || around[j].nearest != i)
        return 0;
    const tt_object *a = &objects->object[i], *b = &objects->object[j];
    return a->mass * b->mass / sqrt(tt_distance2(a->x, b->x)) - relative_kinetic(a, b);
}

/* Notes the bound pairs, and returns the mean kinetic energy with each of them as one body. */
static double list_pairs(tt_objects *objects, const surroundings *around)
{
    tt_totals all;
    tt_objects_total(objects, &all);
    for (size_t i = 0; i < objects->count; i++) {
        const double energy = binding(objects, around, i);
        if (energy > 0) {
            objects->binding[objects->pair_count++] = energy;
            all.kinetic -=
                relative_kinetic(&objects->object[i], &objects->object[around[i].nearest]);
        }
    }
    return fmax(all.kinetic, 0) / (double)(objects->count - objects->pair_count);
}

static void absorb(tt_object *into, const tt_object *other)
{
    into->mass += other->mass;
    for (int k = 0; k < 3; k++) {
        into->x[k] += other->mass / into->mass * (other->x[k] - into->x[k]);
        into->v[k] += other->mass / into->mass * (other->v[k] - into->v[k]);
    }
}

static bool merge(tt_objects *objects, surroundings *around, size_t stars, double hard,
                  bool loose_too)
{
    tt_object *object = objects->object;
    const size_t count = objects->count;
    uint32_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t j = around[i].nearest;
        const double energy = binding(objects, around, i);
        bool joins = energy > hard;
        if (!joins && loose_too && energy > 0) {
            const double reach = ISOLATION * object[i].mass * object[j].mass / (2 * energy);
            joins = fmin(around[i].next2, around[j].next2) > reach * reach;
        }
        around[i].becomes = joins ? around[j].becomes : kept++;
    }
    objects->count = 0;
    for (size_t i = 0; i < count; i++)
        if (around[i].becomes == objects->count)
            object[objects->count++] = object[i];
        else
            absorb(&object[around[i].becomes], &object[i]);
    for (size_t i = 0; i < stars; i++)
        objects->of_star[i] = around[objects->of_star[i]].becomes;
    return objects->count < count;
}

bool tt_objects_find(tt_objects *objects, const tt_member *stars, size_t count, double hard,
                     bool loose_too, tt_team *team, tt_error *err)
{
    tt_objects_free(objects);
    surroundings *around = NULL;
    if (!(objects->object = tt_allocate(count, sizeof *objects->object, err)) ||
        !(objects->of_star = tt_allocate(count, sizeof *objects->of_star, err)) ||
        !(objects->binding = tt_allocate(count / 2, sizeof *objects->binding, err)) ||
        !(around = tt_allocate(count, sizeof *around, err)))
        return false;
    objects->count = count;
    for (size_t i = 0; i < count; i++) {
        objects->object[i] = (tt_object){.mass = stars[i].mass, .bound = true};
        tt_copy(stars[i].x, objects->object[i].x);
        tt_copy(stars[i].v, objects->object[i].v);
        objects->of_star[i] = (uint32_t)i;
    }
    bool ok = take_survey(objects, around, team, err);
    if (ok)
        hard = fmin(hard, list_pairs(objects, around));
    for (int pass = 0; ok && pass < PASSES && (loose_too || objects->count > 2) &&
                       merge(objects, around, count, hard, loose_too);
         pass++)
        ok = take_survey(objects, around, team, err);
    free(around);
    return ok;
}

static tt_point as_point(const tt_objects *objects, size_t i)
{
    const tt_object *object = &objects->object[i];
    return (tt_point){{object->x[0], object->x[1], object->x[2]}, object->mass, (uint32_t)i};
}

/* Adds the depth that `sources` give, or that all objects do if it is NULL. */
static bool deepen(tt_objects *objects, const tt_point *sources, size_t count, tt_force *force,
                   tt_error *err)
{
    tt_point *points = tt_allocate(objects->count, sizeof *points, err);
    double *depth = points ? tt_allocate(objects->count, sizeof *depth, err) : NULL;
    for (size_t i = 0; depth && i < objects->count; i++)
        points[i] = as_point(objects, i);
    const bool ok = depth && force->potentials(force, sources ? sources : points, count, points,
                                               objects->count, depth, err);
    for (size_t i = 0; ok && i < objects->count; i++)
        objects->object[i].depth += depth[i];
    free(depth);
    free(points);
    return ok;
}

bool tt_objects_find_depths(tt_objects *objects, tt_force *force, tt_error *err)
{
    for (size_t i = 0; i < objects->count; i++) {
        objects->object[i].depth = 0;
        objects->object[i].bound = true;
    }
    return deepen(objects, NULL, objects->count, force, err);
}

bool tt_objects_toggle(tt_objects *objects, const uint32_t *changed, size_t count, tt_force *force,
                       tt_error *err)
{
    tt_point *sources = tt_allocate(count, sizeof *sources, err);
    if (!sources)
        return false;
    for (size_t k = 0; k < count; k++) {
        tt_object *object = &objects->object[changed[k]];
        object->bound = !object->bound;
        sources[k] = as_point(objects, changed[k]);
        sources[k].mass *= object->bound ? 1 : -1;
    }
    const bool ok = deepen(objects, sources, count, force, err);
    free(sources);
    return ok;
}

void tt_objects_total(const tt_objects *objects, tt_totals *totals)
{
    const tt_object *end = objects->object + objects->count;
    *totals = (tt_totals){0};
    for (const tt_object *object = objects->object; object < end; object++)
        if (object->bound) {
            totals->count++;
            totals->mass += object->mass;
            totals->potential -= object->mass * object->depth / 2;
            tt_add_scaled(totals->x, object->mass, object->x);
            tt_add_scaled(totals->v, object->mass, object->v);
        }
    for (int k = 0; k < 3; k++) {
        totals->x[k] /= totals->mass;
        totals->v[k] /= totals->mass;
    }
    for (const tt_object *object = objects->object; object < end; object++)
        if (object->bound)
            totals->kinetic += object->mass * tt_distance2(object->v, totals->v) / 2;
}

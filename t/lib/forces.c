#include "forces.h"

#include <stdlib.h>

#include "base/kdtree.h"
#include "base/vec3.h"
#include "force/source.h"
#include "tap.h"

/* In radii of the sphere, at unit speed. */
static const double REACH = 0.2;

test_cluster test_cluster_make(const tt_cluster_model *model, size_t neighbours)
{
    static const double none[3] = {0};
    tt_error err = {0};
    tt_stars stars = {0};
    test_cluster cluster = {.count = model->count};
    tap_require(tt_cluster_make(model, &stars, &err) &&
                    TT_ALLOCATE(cluster.source, cluster.count, &err) &&
                    TT_ALLOCATE(cluster.active, cluster.count, &err),
                &err);
    tt_kdtree *tree = tt_kdtree_build(stars.star->x, sizeof(tt_star), cluster.count, NULL, &err);
    tap_require(tree, &err);
    for (uint32_t i = 0; i < cluster.count; i++) {
        uint32_t found[TT_MOST_NEIGHBOURS];
        double distance2[TT_MOST_NEIGHBOURS];
        const double radius2 =
            0.7 * distance2[tt_kdtree_nearest(tree, i, neighbours, found, distance2) - 1];
        tt_source_set(&cluster.source[i], stars.star[i].x, stars.star[i].v, none, none, 0);
        cluster.source[i].mass = (float)stars.star[i].m;
        cluster.active[i] = (tt_active){i, (float)radius2, (float)(REACH * sqrt(radius2))};
    }
    tt_kdtree_free(tree);
    tt_stars_free(&stars);
    return cluster;
}

void test_cluster_free(test_cluster *cluster)
{
    free(cluster->source);
    free(cluster->active);
}

void test_ask_again(const test_cluster *cluster, tt_force *force, float tolerance, size_t count,
                    float time, test_answer *answer)
{
    const float elapsed[TT_STAMPS] = {time};
    tt_error err = {0};
    test_answer_free(answer);
    tap_require(TT_ALLOCATE(answer->result, count, &err) &&
                    TT_ALLOCATE(answer->lists, count * TT_MOST_NEIGHBOURS, &err),
                &err);
    const tt_force_request request = {.sources = cluster->source,
                                      .source_count = cluster->count,
                                      .changed = time > 0 ? &cluster->jumped : NULL,
                                      .changed_count = 1,
                                      .elapsed = elapsed,
                                      .time = time,
                                      .heavy_mass = 2 / (float)cluster->count,
                                      .tolerance = tolerance,
                                      .active = cluster->active,
                                      .active_count = count,
                                      .capacity = TT_MOST_NEIGHBOURS,
                                      .results = answer->result,
                                      .lists = answer->lists};
    tap_require(force->start(force, &request, &err) && force->finish(force, &request, &err), &err);
}

void test_ask(const test_cluster *cluster, tt_force *force, float tolerance, size_t count,
              test_answer *answer)
{
    test_ask_again(cluster, force, tolerance, count, 0, answer);
}

void test_answer_free(test_answer *answer)
{
    free(answer->result);
    free(answer->lists);
    *answer = (test_answer){0};
}

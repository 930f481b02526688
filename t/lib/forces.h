/* A cluster as the sources of a force back end, with the neighbour spheres of a run. */
#ifndef TT_TEST_FORCES_H
#define TT_TEST_FORCES_H

#include "cluster/cluster.h"
#include "force/cpu.h"

typedef struct {
    size_t count;
    tt_source *source;
    tt_active *active; /* every star, in the order that it was drawn */
    uint32_t jumped;   /* the source that a later request says has left its path */
} test_cluster;

/* Zeroed, it is empty. */
typedef struct {
    tt_regular_force *result;
    uint32_t *lists; /* of TT_MOST_NEIGHBOURS each */
} test_answer;

/* These all end the test if they fail. The stars move in straight lines. */
test_cluster test_cluster_make(const tt_cluster_model *model, size_t neighbours);
void test_cluster_free(test_cluster *cluster);

/* For the first `count` stars, at time 0, with no memory of earlier requests. */
void test_ask(const test_cluster *cluster, tt_force *force, float tolerance, size_t count,
              test_answer *answer);

/* The same at a later time, from what the back end has kept. */
void test_ask_again(const test_cluster *cluster, tt_force *force, float tolerance, size_t count,
                    float time, test_answer *answer);
void test_answer_free(test_answer *answer);

#endif

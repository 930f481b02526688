/* A block's regular steps: requests to the force back end, and the tide's limit on their length. */
#ifndef TT_HERMITE_REGULAR_H
#define TT_HERMITE_REGULAR_H

#include "field/external.h"
#include "hermite/particles.h"

typedef struct tt_regular tt_regular;

/* It borrows all three, and is good for as many stars and as long lists as these. */
tt_regular *tt_regular_create(tt_particles *particles, size_t most_stars, size_t list_capacity,
                              tt_force *force, tt_isa isa, tt_team *team, tt_error *err);
void tt_regular_free(tt_regular *regular);

/* Runaways make the steps short at first. */
void tt_regular_begin_interval(tt_regular *regular, const tt_fields *fields, tt_runaways runaways);

typedef enum {
    TT_REGULAR_DUE,   /* those whose regular step ends now */
    TT_REGULAR_EARLY, /* all that have not just had one */
    TT_REGULAR_FIRST  /* all, for they are new */
} tt_regular_choice;

/* Chooses among the scheduler's first `count` entries, and asks for their forces. Irregular steps
 * are taken between the two calls, while a card would sum. */
bool tt_regular_request(tt_regular *regular, size_t count, tt_regular_choice choice, tt_error *err);
bool tt_regular_correct(tt_regular *regular, tt_error *err);

/* The sources of the first `count` entries have changed: by a step, or by being made anew. */
void tt_regular_note_changes(tt_regular *regular, size_t count, bool are_new);

/* A bound on the tidal acceleration per unit length, about the present time. */
double tt_regular_tide_strength(const tt_regular *regular);

/* Since the interval began. */
uint64_t tt_regular_step_count(const tt_regular *regular);

#endif

/* The force interface on a card: what is kept there, what is sent, and which kernels run.
 * A request is one copy to the card, up to four kernels, and one copy back. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "card.h"
#include "force/cuda.h"
#include "force/source.h"

/* The kernels number sources with 32 bits, and step past the last one. */
enum { MOST_SOURCES = 1 << 30 };

/* Keeps a launch to milliseconds, since a card that drives a display is reset after seconds. */
enum { TARGETS_PER_LAUNCH = 4096 };

enum {
    QUESTION, /* the elapsed times, changed sources, i-particles, counts and places, in that order
               */
    RESIDENTS,
    PREDICTED,
    FOUND,
    FORCE_PARTIALS,
    ANSWER, /* the results, then the lists */
    POINTS, /* the sources of a potential, then its targets */
    POTENTIAL_PARTIALS,
    POTENTIALS,
    STORE_COUNT
};

/* What the predicted positions depend on, besides the residents. */
typedef struct {
    float elapsed[TT_STAMPS], heavy_mass;
    uint32_t origin;
} instant;

typedef struct {
    tt_force force;
    tt_card card;
    tt_store store[STORE_COUNT];
    size_t resident_count;
    instant predicted;
    bool is_busy;
    tt_error failure; /* once a call has failed, the card's contents are not to be trusted */
} backend;

static uint32_t groups(size_t count, size_t size)
{
    return (uint32_t)((count + size - 1) / size);
}

static uint32_t slices(size_t source_count)
{
    const uint32_t tiles = groups(source_count, TT_CARD_TILE);
    return tiles < TT_MOST_SLICES ? tiles : TT_MOST_SLICES;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool is_countable(size_t count, tt_error *err)
{
    return count <= MOST_SOURCES || TT_FAIL(err, "%zu stars are more than a card can take", count);
}

static bool reserve_forces(backend *self, size_t sources, size_t active, size_t capacity,
                           tt_error *err)
{
    const size_t question = sizeof self->predicted.elapsed +
                            sources * (sizeof(tt_resident) + sizeof(uint32_t)) +
                            active * (sizeof(tt_active) + sizeof(uint32_t));
    const size_t predicted =
        (size_t)groups(sources, TT_CARD_TILE) * TT_CARD_TILE * sizeof(tt_predicted);
    const size_t partials = active * slices(sources) * TT_SUMS * sizeof(float);
    const size_t lists = active * capacity * sizeof(uint32_t);
    tt_store *store = self->store;
    return is_countable(sources, err) && is_countable(capacity, err) &&
           tt_store_reserve(&store[QUESTION], TT_TWINNED, question, err) &&
           tt_store_reserve(&store[RESIDENTS], TT_ON_CARD, sources * sizeof(tt_resident), err) &&
           tt_store_reserve(&store[PREDICTED], TT_ON_CARD, predicted, err) &&
           tt_store_reserve(&store[FOUND], TT_ON_CARD, lists + sizeof(uint32_t), err) &&
           tt_store_reserve(&store[FORCE_PARTIALS], TT_ON_CARD, partials, err) &&
           tt_store_reserve(&store[ANSWER], TT_TWINNED, active * sizeof(tt_regular_force) + lists,
                            err);
}

static bool reserve_potentials(backend *self, size_t sources, size_t targets, tt_error *err)
{
    const size_t points = (sources + targets) * sizeof(tt_split_point);
    const size_t partials = least(targets, TARGETS_PER_LAUNCH) * slices(sources) * sizeof(double);
    return is_countable(sources, err) && is_countable(targets, err) &&
           tt_store_reserve(&self->store[POINTS], TT_TWINNED, points, err) &&
           tt_store_reserve(&self->store[POTENTIAL_PARTIALS], TT_ON_CARD, partials, err) &&
           tt_store_reserve(&self->store[POTENTIALS], TT_TWINNED, targets * sizeof(double), err);
}

/* Lays out one array after another in a twinned store. */
typedef struct {
    const tt_store *store;
    size_t used;
} packet;

/* Returns the array's place on the host, and sets its place on the card. */
static void *append(packet *to, size_t size, void **device)
{
    const size_t at = to->used;
    to->used += size;
    *device = (char *)to->store->device + at;
    return (char *)to->store->host + at;
}

static void pack_question(packet *to, const tt_force_request *request, const uint32_t *changed,
                          tt_force_job *job)
{
    void *device;
    const size_t clock_size = TT_STAMPS * sizeof(float);
    memcpy(append(to, clock_size, &device), request->elapsed, clock_size);
    job->elapsed = device;

    tt_resident *arrivals = append(to, job->arrival_count * sizeof *arrivals, &device);
    job->arrivals = device;
    for (size_t k = 0; k < job->arrival_count; k++)
        arrivals[k].source = request->sources[changed ? changed[k] : k];

    tt_active *active = append(to, job->active_count * sizeof *active, &device);
    job->active = device;
    for (size_t k = 0; k < job->active_count; k++) {
        active[k] = request->active[k];
        /* The card takes a smaller number for zero, and then an i-particle would pull on itself. */
        if (active[k].radius2 < FLT_MIN)
            active[k].radius2 = FLT_MIN;
    }

    const size_t counts_size = job->active_count * sizeof(uint32_t);
    memset(append(to, counts_size, &device), 0, counts_size);
    job->counts = device;

    if (changed) {
        const size_t places_size = job->arrival_count * sizeof *changed;
        memcpy(append(to, places_size, &device), changed, places_size);
        job->places = device;
    }
}

/* Notes the request's instant, and tells whether it differs from the last. */
static bool move_to_instant(backend *self, const tt_force_request *request)
{
    instant *last = &self->predicted;
    bool moved = last->origin != request->origin || last->heavy_mass != request->heavy_mass;
    for (int stamp = 0; stamp < TT_STAMPS; stamp++) {
        moved |= last->elapsed[stamp] != request->elapsed[stamp];
        last->elapsed[stamp] = request->elapsed[stamp];
    }
    last->origin = request->origin;
    last->heavy_mass = request->heavy_mass;
    return moved;
}

static bool queue_request(backend *self, const tt_force_request *request, tt_error *err)
{
    const size_t sources = request->source_count, active = request->active_count;
    if (!reserve_forces(self, sources, active, request->capacity, err))
        return false;
    const uint32_t *changed = sources == self->resident_count ? request->changed : NULL;
    self->resident_count = sources;

    const tt_store *store = self->store;
    tt_regular_force *results = store[ANSWER].device;
    tt_job job = {.force = {.residents = store[RESIDENTS].device,
                            .predicted = store[PREDICTED].device,
                            .found = store[FOUND].device,
                            .partials = store[FORCE_PARTIALS].device,
                            .results = results,
                            .lists = (uint32_t *)(results + active),
                            .arrival_count = (uint32_t)(changed ? request->changed_count : sources),
                            .source_count = (uint32_t)sources,
                            .active_count = (uint32_t)active,
                            .slice_count = slices(sources),
                            .capacity = (uint32_t)request->capacity,
                            .origin = request->origin,
                            .heavy_mass = request->heavy_mass}};
    packet question = {&store[QUESTION], 0};
    pack_question(&question, request, changed, &job.force);

    const tt_card *card = &self->card;
    const uint32_t arriving = groups(job.force.arrival_count, TT_CARD_TILE);
    const bool is_stale = move_to_instant(self, request) || arriving > 0;
    const size_t answer_size =
        active * (sizeof(tt_regular_force) + request->capacity * sizeof(uint32_t));
    self->is_busy = true;
    return tt_card_send(card, question.store, question.used, err) &&
           (!arriving || tt_card_launch(card, TT_RECEIVE, arriving, 1, job, err)) &&
           (!is_stale ||
            tt_card_launch(card, TT_PREDICT, groups(sources, TT_CARD_TILE), 1, job, err)) &&
           tt_card_launch(card, TT_SUM_FORCES, groups(active, TT_LANES), slices(sources), job,
                          err) &&
           tt_card_launch(card, TT_GATHER_FORCE, (uint32_t)active, 1, job, err) &&
           tt_card_fetch(card, &store[ANSWER], answer_size, err);
}

static void unpack_answer(const backend *self, const tt_force_request *request)
{
    const tt_regular_force *results = self->store[ANSWER].host;
    const uint32_t *lists = (const uint32_t *)(results + request->active_count);
    for (size_t k = 0; k < request->active_count; k++) {
        /* Field by field, since the card does not write the padding. */
        tt_regular_force *result = &request->results[k];
        memcpy(result->a, results[k].a, sizeof result->a);
        memcpy(result->jerk, results[k].jerk, sizeof result->jerk);
        result->count = results[k].count;
        const size_t first = k * request->capacity, kept = least(result->count, request->capacity);
        if (kept > 0)
            memcpy(request->lists + first, lists + first, kept * sizeof *lists);
    }
}

static void split_points(tt_split_point *split, const tt_point *points, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        for (int c = 0; c < 3; c++)
            tt_split(points[k].x[c], &split[k].x[c], &split[k].x_low[c]);
        split[k].mass = (float)points[k].mass;
        split[k].tag = points[k].tag;
    }
}

static bool queue_potentials(backend *self, size_t sources, size_t targets, tt_error *err)
{
    const tt_card *card = &self->card;
    const tt_store *store = self->store;
    const tt_split_point *points = store[POINTS].device;
    self->is_busy = true;
    if (!tt_card_send(card, &store[POINTS], (sources + targets) * sizeof *points, err))
        return false;
    for (size_t first = 0; first < targets; first += TARGETS_PER_LAUNCH) {
        const size_t count = least(targets - first, TARGETS_PER_LAUNCH);
        const tt_job job = {.potential = {.sources = points,
                                          .targets = points + sources + first,
                                          .partials = store[POTENTIAL_PARTIALS].device,
                                          .potential = (double *)store[POTENTIALS].device + first,
                                          .source_count = (uint32_t)sources,
                                          .target_count = (uint32_t)count,
                                          .slice_count = slices(sources)}};
        if (!tt_card_launch(card, TT_SUM_POTENTIALS, groups(count, TT_LANES), slices(sources), job,
                            err) ||
            !tt_card_launch(card, TT_GATHER_POTENTIAL, groups(count, TT_CARD_TILE), 1, job, err))
            return false;
    }
    return tt_card_fetch(card, &store[POTENTIALS], targets * sizeof(double), err);
}

static bool is_sound(const backend *self, tt_error *err)
{
    if (self->failure.status == TT_OK)
        return true;
    *err = self->failure;
    return false;
}

static bool give_up(backend *self, tt_error *err)
{
    tt_error_prefix(err, "%s", self->card.name);
    self->failure = *err;
    return false;
}

/* Afterwards the host may touch the twinned stores, even if a request was left unfinished. */
static bool settle(backend *self, tt_error *err)
{
    const bool was_busy = self->is_busy;
    self->is_busy = false;
    return !was_busy || tt_card_wait(&self->card, err);
}

static bool start(tt_force *force, const tt_force_request *request, tt_error *err)
{
    backend *self = (backend *)force;
    if (!is_sound(self, err))
        return false;
    if (!tt_card_enter(&self->card, err) || !settle(self, err) ||
        !queue_request(self, request, err))
        return give_up(self, err);
    return true;
}

static bool finish(tt_force *force, const tt_force_request *request, tt_error *err)
{
    backend *self = (backend *)force;
    if (!is_sound(self, err))
        return false;
    if (!settle(self, err))
        return give_up(self, err);
    unpack_answer(self, request);
    return true;
}

static bool potentials(tt_force *force, const tt_potential_request *request, tt_error *err)
{
    backend *self = (backend *)force;
    const size_t source_count = request->source_count, target_count = request->target_count;
    double *potential = request->potential;
    if (!is_sound(self, err))
        return false;
    if (source_count == 0 || target_count == 0) {
        for (size_t k = 0; k < target_count; k++)
            potential[k] = 0;
        return true;
    }
    if (!tt_card_enter(&self->card, err) || !settle(self, err) ||
        !reserve_potentials(self, source_count, target_count, err))
        return give_up(self, err);
    tt_split_point *points = self->store[POINTS].host;
    split_points(points, request->sources, source_count);
    split_points(points + source_count, request->targets, target_count);
    if (!queue_potentials(self, source_count, target_count, err) || !settle(self, err))
        return give_up(self, err);
    memcpy(potential, self->store[POTENTIALS].host, target_count * sizeof *potential);
    return true;
}

static void close_backend(tt_force *force)
{
    backend *self = (backend *)force;
    tt_card_close(&self->card, self->store, STORE_COUNT);
    free(self);
}

static tt_force *open_card(int number, size_t stars, tt_error *err)
{
    backend *self = tt_allocate(1, sizeof *self, err);
    if (!self)
        return NULL;
    self->force = (tt_force){.most_active = TT_CARD_MOST_ACTIVE,
                             .is_direct = true,
                             .reads_changes = true,
                             .start = start,
                             .finish = finish,
                             .potentials = potentials,
                             .close = close_backend};
    if (!tt_card_open(&self->card, number, err) ||
        !reserve_forces(self, stars, least(stars, TT_CARD_MOST_ACTIVE), TT_MOST_NEIGHBOURS, err) ||
        !reserve_potentials(self, stars, stars, err)) {
        give_up(self, err);
        tt_card_close(&self->card, self->store, STORE_COUNT);
        tt_card_leave(&self->card);
        free(self);
        return NULL;
    }
    snprintf(self->force.name, sizeof self->force.name, "%s", self->card.name);
    return &self->force;
}

tt_force *tt_force_open_cuda(int card, size_t stars, tt_error *err)
{
    int count;
    if (!tt_card_count(&count, err))
        return NULL;
    if (card >= count) {
        tt_error_set(err, TT_FAILED, "there is no card cuda:%d: the last is cuda:%d", card,
                     count - 1);
        return NULL;
    }
    if (card != TT_ANY_CARD)
        return open_card(card, stars, err);

    /* A card may be full, too old, or held by another job. If all are, the error is the first. */
    tt_force *force = open_card(0, stars, err);
    tt_error other;
    for (int number = 1; number < count && !force; number++)
        force = open_card(number, stars, &other);
    return force;
}

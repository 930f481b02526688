#include "extract/extract.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "extract/scan.h"

typedef struct {
    bool seen;
    double x[3]; /* where it last was, in the file's units, with the box unrolled */
    tt_sample sample;
} track;

typedef struct {
    const tt_extract_request *request;
    tt_simulation *simulation;
    tt_scan scan;
    size_t count; /* of tracks */
    track *tracks;
    const tt_tracer *centre; /* or NULL */
    uint64_t particles;      /* in the snapshot before */

    /* The snapshot in hand. */
    size_t index;
    const char *name;
    tt_snapshot_header header;
    tt_frame frame;
} extraction;

bool tt_extract_survey(tt_simulation *simulation, tt_snapshot_header *header, tt_frame *frame,
                       tt_error *err)
{
    for (size_t index = simulation->count; index-- > 0;) {
        const tt_frame later = *frame;
        if (!tt_simulation_frame(simulation, index, header, frame, err))
            return false;
        if (index + 1 < simulation->count &&
            (frame->units != later.units || frame->time >= later.time))
            return TT_FAIL(err, "%s and %s are not in the same units",
                           simulation->entries[index].path, simulation->entries[index + 1].path);
    }
    return true;
}

/* A path's tracer comes last, after those that are sought by id. */
static tt_tracer *tracer_of(const extraction *e, size_t k)
{
    return e->request->path ? &e->scan.tracers[e->scan.count - 1]
                            : tt_scan_tracer(&e->scan, e->request->ids[k]);
}

static bool prepare(extraction *e, tt_error *err)
{
    const tt_extract_request *request = e->request;
    size_t before = 0;
    while (before < request->id_count && request->ids[before] < request->centre)
        before++;
    const bool extra = request->has_centre &&
                       (before == request->id_count || request->ids[before] != request->centre);
    e->count = request->path ? 1 : request->id_count;
    e->tracks = tt_allocate(e->count, sizeof *e->tracks, err);
    if (!e->tracks ||
        !tt_scan_init(&e->scan, e->count + extra, request->threads, request->isa, err))
        return false;
    e->scan.shape = request->shape;
    e->scan.sought = request->id_count + extra;
    for (size_t k = 0; k < request->id_count; k++)
        e->scan.tracers[k + (extra && k >= before)].id = request->ids[k];
    if (request->has_centre) {
        e->scan.tracers[before].id = request->centre;
        e->centre = &e->scan.tracers[before];
    }
    return true;
}

static bool refuse_missing(const extraction *e, uint64_t id, tt_error *err)
{
    const char *origin = e->header.id_origin;
    if (e->scan.particles == 0)
        return TT_FAIL(err, "%s: the snapshot has no particles", e->name);
    return TT_FAIL(
        err, "%s: no particle has id %" PRIu64 "; ids%s%s%s run from %" PRIu64 " to %" PRIu64 "%s",
        e->name, id, origin ? " (" : "", origin ? origin : "", origin ? ")" : "", e->scan.least_id,
        e->scan.greatest_id,
        e->simulation->count > 1 && !e->request->skip_missing ? " (see --skip-missing)" : "");
}

static bool find(extraction *e, tt_error *err)
{
    tt_scan *scan = &e->scan;
    if (scan->sought == 0)
        return true;
    if (!tt_scan_find(scan, e->simulation, e->index, err))
        return false;
    if (e->header.ids_are_places && e->index > 0 && scan->particles != e->particles)
        return TT_FAIL(err,
                       "%s: the number of particles has changed, so a place in the file no longer "
                       "names one: its .iord file is needed",
                       e->name);
    e->particles = scan->particles;
    for (const tt_tracer *tracer = scan->tracers; tracer < scan->tracers + scan->sought; tracer++) {
        if (tracer->found > 1)
            return TT_FAIL(err, "%s: %zu particles have id %" PRIu64, e->name, tracer->found,
                           tracer->id);
        if (!tracer->found && !e->request->skip_missing)
            return refuse_missing(e, tracer->id, err);
    }
    return true;
}

static bool place_on_path(extraction *e, tt_tracer *tracer, tt_sample *sample, tt_error *err)
{
    if (!tt_path_require(e->request->path, sample->t, sample->t, err)) {
        tracer->wanted = false;
        return e->request->skip_missing || TT_FAIL_IN(err, "%s", e->name);
    }
    tt_path_state(e->request->path, sample->t, sample->x, sample->v);
    for (int k = 0; k < 3; k++)
        tracer->x[k] = sample->x[k] / e->frame.scales.length + (e->centre ? e->centre->x[k] : 0);
    return true;
}

/* In a periodic box it takes the image nearest the centre, or else the last place. */
static void follow(const extraction *e, const tt_tracer *tracer, track *t)
{
    tt_sample *sample = &t->sample;
    for (int k = 0; k < 3; k++) {
        const double box = e->frame.box[k];
        double x = tracer->x[k] - (e->centre ? e->centre->x[k] : 0);
        if (box > 0 && (e->centre || t->seen))
            x -= box * round((x - (e->centre ? 0 : t->x[k])) / box);
        sample->x[k] = t->x[k] = x;
        sample->v[k] = tracer->v[k] - (e->centre ? e->centre->v[k] : 0);
    }
    tt_frame_apply(&e->frame, sample->x, sample->v);
}

static bool scale_tensor(const extraction *e, const tt_tracer *tracer, tt_sample *sample,
                         tt_error *err)
{
    const tt_scales *unit = &e->frame.scales;
    const double factor = tt_units_gravity(e->frame.units) * unit->mass /
                          (unit->length * unit->length * unit->length);
    for (int c = 0; c < TT_COMPONENTS; c++) {
        sample->tensor[c] = factor * tracer->tensor[c];
        if (!isfinite(sample->tensor[c]))
            return TT_FAIL(err,
                           "%s: the tensor is not finite: another particle lies at (%g, %g, %g), "
                           "so give a larger --softening",
                           e->name, tracer->x[0], tracer->x[1], tracer->x[2]);
    }
    return true;
}

static bool measure(extraction *e, tt_error *err)
{
    tt_scan *scan = &e->scan;
    e->name = e->simulation->entries[e->index].path;
    if (!tt_simulation_frame(e->simulation, e->index, &e->header, &e->frame, err) || !find(e, err))
        return false;
    bool any = false;
    for (size_t k = 0; k < e->count; k++) {
        tt_tracer *tracer = tracer_of(e, k);
        track *t = &e->tracks[k];
        t->sample.t = e->frame.time;
        tracer->wanted = (e->request->path || tracer->found) && (!e->centre || e->centre->found);
        if (tracer->wanted && !e->request->path)
            follow(e, tracer, t);
        else if (tracer->wanted && !place_on_path(e, tracer, &t->sample, err))
            return false;
        t->seen |= tracer->wanted;
        any |= tracer->wanted;
    }
    tt_copy(e->frame.box, scan->box);
    for (size_t type = 0; type < TT_MOST_TYPES; type++)
        scan->softening[type] = e->request->softening[type] / e->frame.scales.length;
    if (any && !tt_scan_sum(scan, e->simulation, e->index, err))
        return false;
    for (size_t k = 0; k < e->count; k++)
        if (tracer_of(e, k)->wanted && !scale_tensor(e, tracer_of(e, k), &e->tracks[k].sample, err))
            return false;
    return true;
}

static bool check_all_seen(const extraction *e, tt_error *err)
{
    for (size_t k = 0; k < e->count; k++) {
        if (e->tracks[k].seen)
            continue;
        const char *with = e->centre ? " together with the centre" : "";
        return e->request->path
                   ? TT_FAIL(err, "no snapshot lies within the orbit's times%s", with)
                   : TT_FAIL(err, "no snapshot has id %" PRIu64 "%s", e->request->ids[k], with);
    }
    return true;
}

bool tt_extract(tt_simulation *simulation, const tt_extract_request *request, tt_extract_sink *sink,
                void *context, tt_error *err)
{
    extraction e = {.request = request, .simulation = simulation};
    bool ok = prepare(&e, err);
    for (; ok && e.index < simulation->count; e.index++) {
        ok = measure(&e, err);
        for (size_t k = 0; ok && k < e.count; k++)
            ok = !tracer_of(&e, k)->wanted || sink(k, &e.tracks[k].sample, context, err);
    }
    ok = ok && check_all_seen(&e, err);
    tt_scan_free(&e.scan);
    free(e.tracks);
    return ok;
}

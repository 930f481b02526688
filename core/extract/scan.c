#include "extract/scan.h"

#include <omp.h>
#include <stdlib.h>

#include "formats/decode.h"

/* Partial tensors held between two serial additions: 12 MB, and few enough waits to cost nothing.
 */
enum { PARTIAL_SUMS = 1 << 18, MOST_BATCH = 1 << 12 };

/* Only tipsy files hold softening lengths, and their codes' spline is Newtonian beyond two. */
static const double TIPSY_SPLINE_REACH = 2;

bool tt_scan_init(tt_scan *scan, size_t count, int threads, tt_isa isa, tt_error *err)
{
    static const tt_hessian_kernel *const kernels[TT_ISA_COUNT] = {TT_ISA_TABLE(tt_hessian)};
    *scan = (tt_scan){.count = count,
                      .kernel = kernels[isa],
                      .threads = threads > 0 ? threads : omp_get_max_threads(),
                      .batch = PARTIAL_SUMS / count};
    if (scan->batch > MOST_BATCH)
        scan->batch = MOST_BATCH;
    if (scan->batch < (size_t)scan->threads)
        scan->batch = (size_t)scan->threads;
    scan->tracers = tt_allocate(count, sizeof *scan->tracers, err);
    scan->chunks = tt_allocate((size_t)scan->threads, sizeof *scan->chunks, err);
    scan->partial = tt_allocate(scan->batch * count, sizeof *scan->partial, err);
    return scan->tracers && scan->chunks && scan->partial;
}

void tt_scan_free(tt_scan *scan)
{
    free(scan->tracers);
    free(scan->chunks);
    free(scan->partial);
    *scan = (tt_scan){0};
}

static int compare_id(const void *id, const void *tracer)
{
    const uint64_t a = *(const uint64_t *)id, b = ((const tt_tracer *)tracer)->id;
    return (a > b) - (a < b);
}

tt_tracer *tt_scan_tracer(const tt_scan *scan, uint64_t id)
{
    return bsearch(&id, scan->tracers, scan->sought, sizeof *scan->tracers, compare_id);
}

typedef bool span_work(tt_scan *scan, const tt_snapshot *part, uint32_t number, size_t span,
                       tt_chunk *chunk, tt_error *err);

/* Shares the spans out among the threads. Of several failures, it reports the earliest. */
static bool for_spans(tt_scan *scan, const tt_snapshot *part, uint32_t number, size_t first,
                      size_t end, span_work *work, tt_error *err)
{
    size_t failed = end;
#pragma omp parallel for schedule(dynamic) num_threads(scan->threads) if (end - first > 1)
    for (size_t span = first; span < end; span++) {
        tt_error failure;
        size_t earliest;
#pragma omp atomic read
        earliest = failed;
        if (span > earliest ||
            work(scan, part, number, span, &scan->chunks[omp_get_thread_num()], &failure))
            continue;
#pragma omp critical(tt_scan)
        if (span < failed) {
            *err = failure;
#pragma omp atomic write
            failed = span;
        }
    }
    return failed == end;
}

static bool find_in_span(tt_scan *scan, const tt_snapshot *part, uint32_t number, size_t index,
                         tt_chunk *chunk, tt_error *err)
{
    const tt_span span = tt_snapshot_span(part, index);
    if (!tt_snapshot_read(part, span, TT_WANT(TT_ID), chunk, err))
        return false;
    const uint64_t low = scan->tracers[0].id, high = scan->tracers[scan->sought - 1].id;
    uint64_t range[2] = {UINT64_MAX, 0};
    const bool may_hold = tt_decoder()->survey_ids(chunk->id, span.count, low, high, range);
    bool motion_read = false;
    for (size_t i = 0; may_hold && i < span.count; i++) {
        const uint64_t id = chunk->id[i];
        tt_tracer *tracer = id >= low && id <= high ? tt_scan_tracer(scan, id) : NULL;
        if (!tracer)
            continue;
        if (!motion_read &&
            !tt_snapshot_read(part, span, TT_WANT(TT_POSITION) | TT_WANT(TT_VELOCITY), chunk, err))
            return false;
        motion_read = true;
#pragma omp critical(tt_scan)
        {
            tracer->found++;
            tracer->part = number;
            tracer->span = index;
            tracer->place = i;
            for (int k = 0; k < 3; k++) {
                tracer->x[k] = chunk->x[k][i];
                tracer->v[k] = chunk->v[k][i];
            }
        }
    }
#pragma omp critical(tt_scan)
    {
        scan->least_id = range[0] < scan->least_id ? range[0] : scan->least_id;
        scan->greatest_id = range[1] > scan->greatest_id ? range[1] : scan->greatest_id;
    }
    return true;
}

static bool find_in_part(const tt_snapshot *part, uint32_t number, void *context, tt_error *err)
{
    tt_scan *scan = context;
    scan->particles += tt_snapshot_particle_count(part);
    return for_spans(scan, part, number, 0, tt_snapshot_span_count(part), find_in_span, err);
}

bool tt_scan_find(tt_scan *scan, tt_simulation *simulation, size_t index, tt_error *err)
{
    for (size_t k = 0; k < scan->count; k++)
        scan->tracers[k].found = 0;
    scan->particles = scan->greatest_id = 0;
    scan->least_id = UINT64_MAX;
    return tt_simulation_visit(simulation, index, find_in_part, scan, err);
}

static bool sum_span(tt_scan *scan, const tt_snapshot *part, uint32_t number, size_t index,
                     tt_chunk *chunk, tt_error *err)
{
    const tt_span span = tt_snapshot_span(part, index);
    const double softening = scan->softening[part->species[span.species].type];
    const unsigned fields = TT_WANT(TT_POSITION) | TT_WANT(TT_MASS_FIELD);
    if (!tt_snapshot_read(part, span, softening < 0 ? fields | TT_WANT(TT_SOFTENING) : fields,
                          chunk, err))
        return false;
    if (softening >= 0) {
#pragma omp simd
        for (size_t i = 0; i < span.count; i++)
            chunk->softening[i] = softening;
    } else if (scan->shape == TT_SOFTENING_SPLINE) {
        for (size_t i = 0; i < span.count; i++)
            chunk->softening[i] *= TIPSY_SPLINE_REACH / TT_SPLINE_REACH;
    }
    for (size_t i = span.count; i % TT_HESSIAN_PADDING != 0; i++)
        chunk->m[i] = chunk->softening[i] = chunk->x[0][i] = chunk->x[1][i] = chunk->x[2][i] = 0;

    for (size_t k = 0; k < scan->count; k++) {
        const tt_tracer *tracer = &scan->tracers[k];
        if (!tracer->wanted)
            continue;
        const double own_mass = chunk->m[tracer->place];
        if (tracer->found && tracer->part == number && tracer->span == index)
            chunk->m[tracer->place] = 0;
        scan->kernel->sum(chunk, span.count, tracer->x, scan->box, scan->shape,
                          scan->partial[index % scan->batch * scan->count + k]);
        chunk->m[tracer->place] = own_mass;
    }
    return true;
}

static bool sum_part(const tt_snapshot *part, uint32_t number, void *context, tt_error *err)
{
    tt_scan *scan = context;
    const size_t spans = tt_snapshot_span_count(part);
    for (const tt_species *species = part->species; species < part->species + part->species_count;
         species++)
        if (species->count > 0 && scan->softening[species->type] < 0 && !part->header.has_softening)
            return TT_FAIL_USAGE(
                err, "%s: the file has no softening length for type %d: give --softening",
                part->name, species->type);
    for (size_t first = 0; first < spans; first += scan->batch) {
        const size_t size = spans - first < scan->batch ? spans - first : scan->batch;
        if (!for_spans(scan, part, number, first, first + size, sum_span, err))
            return false;
        for (size_t span = 0; span < size; span++)
            for (size_t k = 0; k < scan->count; k++)
                for (int c = 0; c < TT_COMPONENTS; c++)
                    scan->tracers[k].tensor[c] += scan->partial[span * scan->count + k][c];
    }
    return true;
}

bool tt_scan_sum(tt_scan *scan, tt_simulation *simulation, size_t index, tt_error *err)
{
    for (size_t k = 0; k < scan->count; k++)
        memset(scan->tracers[k].tensor, 0, sizeof scan->tracers[k].tensor);
    return tt_simulation_visit(simulation, index, sum_part, scan, err);
}

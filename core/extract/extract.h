/* Tidal tensors along paths through the snapshots of a galaxy simulation. See tt-extract(1). */
#ifndef TT_EXTRACT_EXTRACT_H
#define TT_EXTRACT_EXTRACT_H

#include "extract/hessian.h"
#include "formats/simulation.h"
#include "galaxy/path.h"
#include "table/samples.h"

/* More than the clusters of the richest galaxies. */
enum { TT_MOST_TRACERS = 100000 };

typedef struct {
    const uint64_t *ids; /* of the tracers, increasing; or */
    size_t id_count;
    const tt_path *path; /* one orbit, with no ids */
    bool has_centre;     /* orbits are relative to this particle */
    uint64_t centre;
    bool skip_missing;
    tt_softening_shape shape;
    double softening[TT_MOST_TYPES]; /* physical; negative for each particle's own */
    int threads;                     /* 0 for OpenMP's choice */
    tt_isa isa;
} tt_extract_request;

/* Takes a sample of the tracer that has this place among the ids; 0 for a path. */
typedef bool tt_extract_sink(size_t tracer, const tt_sample *sample, void *context, tt_error *err);

/* Checks every header of an ordered simulation, and gives the first one's, with its frame. */
bool tt_extract_survey(tt_simulation *simulation, tt_snapshot_header *header, tt_frame *frame,
                       tt_error *err);

/* Goes through a surveyed simulation. A snapshot that fails gives the sink nothing. */
bool tt_extract(tt_simulation *simulation, const tt_extract_request *request, tt_extract_sink *sink,
                void *context, tt_error *err);

#endif

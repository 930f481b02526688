/* No file that a run writes may be one that it reads, or writes for another purpose. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job.h"
#include "snapshot_folder.h"
#include "table/text.h"

/* A file that is not there yet is known by its folder and its name. */
typedef struct {
    const char *label, *path, *name;
    bool known;
    struct stat status;
} place;

static place find_place(const char *label, const char *path, int standard)
{
    place found = {.label = label, .path = path, .name = ""};
    if (!path || tt_is_standard_stream(path)) {
        found.known =
            standard >= 0 && fstat(standard, &found.status) == 0 && S_ISREG(found.status.st_mode);
    } else if (stat(path, &found.status) == 0) {
        found.known = S_ISREG(found.status.st_mode);
    } else {
        char folder[PATH_MAX];
        found.name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
        snprintf(folder, sizeof folder, "%.*s.", (int)(found.name - path), path);
        found.known = stat(folder, &found.status) == 0;
    }
    return found;
}

static bool is_same(const place *a, const place *b)
{
    return a->known && b->known && cli_is_same_file(&a->status, &b->status) &&
           strcmp(a->name, b->name) == 0;
}

enum { OUTPUT, ESCAPERS, EVENTS, CHECKPOINT, RESUME, STARS, TRACKS, ORBIT, GALAXY, STREAM, PLACES };
_Static_assert(PLACES - RESUME == JOB_MOST_INPUTS, "a job has room for every input");

static place find_input(const job *j, const char *option)
{
    const char *path = cli_text(j->args, option + strlen("--"));
    return find_place(option, path, path ? STDIN_FILENO : -1);
}

static void find_places(const job *j, place places[PLACES])
{
    const cli *args = j->args;
    const bool has_stream = j->state.settings.mode == TT_RUN_TENSORS;
    places[OUTPUT] = find_place(cli_given(args, "output") ? "--output" : "standard output",
                                cli_text(args, "output"), STDOUT_FILENO);
    places[ESCAPERS] = find_place("--escapers", cli_text(args, "escapers"), -1);
    places[EVENTS] = find_place("--events", cli_text(args, "events"), -1);
    places[TRACKS] = find_place("--tracks", j->state.tracks_path, -1);
    places[CHECKPOINT] = find_place("--checkpoint", cli_text(args, "checkpoint"), -1);
    places[RESUME] = find_input(j, "--resume");
    places[STARS] = find_input(j, "--stars");
    places[ORBIT] = find_input(j, cli_given(j->args, "orbit") ? "--orbit" : "--catalogue");
    places[GALAXY] = find_input(j, "--galaxy");
    places[STREAM] = find_place("the stream", cli_operand(args, 0), has_stream ? STDIN_FILENO : -1);
}

static bool is_named_as_snapshot(const job *j, const place *output)
{
    const char *folder = cli_text(j->args, "snapshots");
    char resolved[PATH_MAX], path[PATH_MAX];
    const char *name = realpath(output->path ? output->path : "/dev/stdout", resolved)
                           ? strrchr(resolved, '/') + 1
                           : output->name;
    uint64_t index;
    if (!folder || !snapshot_index(name, &index) || !snapshot_path(folder, index, path))
        return false;
    const place snapshot = find_place("", path, -1);
    return is_same(output, &snapshot);
}

bool job_check_paths(const job *j, tt_error *err)
{
    place places[PLACES];
    find_places(j, places);
    for (size_t k = ESCAPERS; k <= RESUME; k++)
        if (places[k].path && (!*places[k].path || strcmp(places[k].path, "-") == 0))
            return TT_FAIL_USAGE(err, "%s needs the name of a file", places[k].label);
    for (size_t a = OUTPUT; a <= CHECKPOINT; a++) {
        if (is_named_as_snapshot(j, &places[a]))
            return TT_FAIL_USAGE(err, "%s has the name of a snapshot", places[a].label);
        for (size_t b = a + 1; b < PLACES; b++)
            if (is_same(&places[a], &places[b]) && !(a == CHECKPOINT && b == RESUME))
                return TT_FAIL_USAGE(err, "%s and %s are the same file", places[a].label,
                                     places[b].label);
    }
    return true;
}

void job_note_inputs(job *j)
{
    place places[PLACES];
    find_places(j, places);
    for (size_t k = RESUME; k < PLACES; k++)
        if (places[k].known)
            j->input[j->input_count++] = places[k].status;
    j->stars_are_piped = places[STARS].path && !places[STARS].known;
}

bool job_reads(const job *j, const char *path)
{
    const place file = find_place("", path, -1);
    for (size_t k = 0; k < j->input_count; k++)
        if (is_same(&file, &(place){.name = "", .known = true, .status = j->input[k]}))
            return true;
    return false;
}

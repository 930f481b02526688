/* No file that a run writes may be one that it reads, or writes for another purpose. */
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job.h"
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
    if (tt_is_standard_stream(path)) {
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
    return a->known && b->known && a->status.st_dev == b->status.st_dev &&
           a->status.st_ino == b->status.st_ino && strcmp(a->name, b->name) == 0;
}

bool job_check_paths(const job *j, tt_error *err)
{
    enum { CHECKPOINT = 2, RESUME };
    const cli *args = j->args;
    const bool has_stream = j->state.settings.mode == TT_RUN_TENSORS;
    const place places[] = {
        find_place(cli_given(args, "output") ? "--output" : "standard output",
                   cli_text(args, "output"), STDOUT_FILENO),
        find_place("--escapers", cli_text(args, "escapers"), -1),
        [CHECKPOINT] = find_place("--checkpoint", cli_text(args, "checkpoint"), -1),
        [RESUME] = find_place("--resume", cli_text(args, "resume"), -1),
        find_place("--stars", cli_text(args, "stars"), -1),
        find_place("--orbit", cli_text(args, "orbit"), -1),
        find_place("--galaxy", cli_text(args, "galaxy"), -1),
        find_place("the stream", cli_operand(args, 0), has_stream ? STDIN_FILENO : -1),
    };
    for (size_t k = 1; k <= RESUME; k++)
        if (places[k].path && (!*places[k].path || strcmp(places[k].path, "-") == 0))
            return TT_FAIL_USAGE(err, "%s needs the name of a file", places[k].label);
    for (size_t a = 0; a <= CHECKPOINT; a++)
        for (size_t b = a + 1; b < sizeof places / sizeof *places; b++)
            if (is_same(&places[a], &places[b]) && !(a == CHECKPOINT && b == RESUME))
                return TT_FAIL_USAGE(err, "%s and %s are the same file", places[a].label,
                                     places[b].label);
    return true;
}

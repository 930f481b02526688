/* The shipped models, which lie at ../share/tidaltensor/models from the running command. */
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "galaxy/galaxy.h"
#include "galaxy_options.h"
#include "shipped.h"

static const char SUFFIX[] = ".yaml";

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

/* A model comes before a file of its name, which is as likely to be an earlier output. */
tt_galaxy *cli_read_galaxy(const char *name, const char *const *more, size_t count, tt_error *err)
{
    if (strchr(name, '/') || strcmp(name, "-") == 0 || strlen(name) > NAME_MAX)
        return tt_galaxy_read_with(name, more, count, err);
    char path[CLI_SHIPPED_PATH_SIZE], *end = cli_shipped_folder("models", path, err);
    if (end) {
        stpcpy(stpcpy(end, name), SUFFIX);
        if (is_file(path))
            return tt_galaxy_read_with(path, more, count, err);
    }
    if (is_file(name) || strstr(name, SUFFIX) || strstr(name, ".yml"))
        return tt_galaxy_read_with(name, more, count, err);
    if (end)
        tt_error_set(err, TT_USAGE,
                     "'%s' is neither a shipped model (see tt-sample --list) nor a file", name);
    return NULL;
}

static int is_model(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot && strcmp(dot, SUFFIX) == 0;
}

static bool list_model(const char *path, const char *file, tt_error *err)
{
    tt_galaxy *galaxy = tt_galaxy_read(path, err);
    if (!galaxy)
        return false;
    printf("  %-21.*s %s  %s\n", (int)(strlen(file) - strlen(SUFFIX)), file,
           tt_units_name(tt_galaxy_units(galaxy)), galaxy->description ? galaxy->description : "");
    tt_galaxy_free(galaxy);
    return true;
}

static bool list_models(tt_error *err)
{
    char path[CLI_SHIPPED_PATH_SIZE], *end = cli_shipped_folder("models", path, err);
    if (!end)
        return false;
    struct dirent **entries;
    int count = scandir(path, &entries, is_model, alphasort);
    if (count < 0)
        return TT_FAIL(err, "%s: %s", path, strerror(errno));
    printf("Models for -g, in %s\n", path);
    bool good = true;
    for (int k = 0; k < count; k++) {
        stpcpy(end, entries[k]->d_name);
        good = good && list_model(path, end, err);
        free(entries[k]);
    }
    free(entries);
    return good;
}

static void list_keys(const tt_key *keys)
{
    static const char *const dimensions[] = {
        [TT_NUMBER] = "number",  [TT_ANGLE] = "angle",    [TT_LENGTH] = "length",
        [TT_MASS] = "mass",      [TT_TIME] = "time",      [TT_SPEED] = "speed",
        [TT_FREQUENCY] = "rate", [TT_DENSITY] = "density"};
    for (const tt_key *key = keys; key->name; key++) {
        printf("    %-15s %-8s %s", key->name,
               key->form == TT_KEY_TEXT ? "text" : dimensions[key->dimension], key->help);
        if (key->fallback && *key->fallback)
            printf(" (default %s)", key->fallback);
        putchar('\n');
    }
}

bool cli_list_galaxies(tt_error *err)
{
    if (!list_models(err))
        return false;
    puts("\nKinds for -p and for galaxy files, with their keys");
    for (const tt_potential *const *kind = tt_potentials; *kind; kind++) {
        printf("  %s: %s\n", (*kind)->name, (*kind)->summary);
        list_keys((*kind)->keys);
    }
    puts("\nOptional keys of every kind: see tt-galaxy(5)");
    list_keys(tt_placement_keys);
    return true;
}

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "cli.h"

bool cli_make_folder(const char *path, tt_error *err)
{
    const mode_t mode = S_IRWXU | S_IRWXG | S_IRWXO;
    char above[PATH_MAX];
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        snprintf(above, sizeof above, "%.*s", (int)(slash - path), path);
        mkdir(above, mode);
    }
    struct stat folder;
    return mkdir(path, mode) == 0 ||
           (errno == EEXIST && stat(path, &folder) == 0 && S_ISDIR(folder.st_mode)) ||
           TT_FAIL(err, "%s: cannot make the folder: %s", path, strerror(errno));
}

/* No command prints a companion's path, so the paper's experiment lists the pericentres that its
 * figure 8 marks. This holds that list to the shipped merger. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/vec3.h"
#include "galaxy/galaxy.h"
#include "lib/galaxies.h"
#include "lib/tap.h"

static bool is_approaching(tt_galaxy *merger, double t)
{
    double x[3], v[3];
    test_cover(merger, t, t);
    tt_rigid_body_state(merger, &merger->bodies[1], t, x, v);
    return tt_dot(x, v) < 0;
}

int main(void)
{
    static const char key[] = "PERICENTRES :=";
    const char *build = getenv("TT_BUILD");
    char path[TEST_PATH_SIZE], line[BUFSIZ];
    snprintf(path, sizeof path, "%s/share/tidaltensor/experiments/paper/figures.mk",
             build ? build : "build");
    FILE *rules = fopen(path, "r");
    char *list = NULL;
    while (rules && !list && fgets(line, sizeof line, rules))
        if (strncmp(line, key, strlen(key)) == 0)
            list = line + strlen(key);
    if (rules)
        fclose(rules);

    tt_galaxy *merger = test_model("merger");
    int count = 0;
    for (; list && strstr(list, "Myr"); list = strstr(list, "Myr") + strlen("Myr"), count++) {
        const double t = strtod(list, NULL);
        tap_ok(is_approaching(merger, t - 1) && !is_approaching(merger, t + 1),
               "the galaxies are closest within 1 Myr of %g Myr", t);
    }
    tap_ok(count == 3, "three passages are marked");
    tt_galaxy_free(merger);
    return tap_done();
}

#include "orbit_text.h"

#include <stdlib.h>
#include <string.h>

#include "galaxy/galaxy.h"
#include "table/buffer.h"

static const char COMPONENT[] = "potential";

static bool add_line(tt_buffer *text, const char *option, const char *value, tt_error *err)
{
    return tt_buffer_add_text(text, "--", err) && tt_buffer_add_text(text, option, err) &&
           tt_buffer_add_text(text, " ", err) && tt_buffer_add_escaped(text, value, err) &&
           tt_buffer_add_text(text, "\n", err);
}

/* Files go by what they hold, since they may be renamed or edited: a galaxy's by its components,
 * a catalogue's by the cluster's row, and an orbit's by the samples along it. */
char *orbit_text_describe(const cli *args, const cli_galaxy_orbit *galaxy_orbit, tt_error *err)
{
    tt_buffer text = {0};
    bool ok = true;
    char sky[CLI_SKY_TEXT_SIZE];
    cli_sky_text(&galaxy_orbit->sky, sky);
    for (const cli_option *option = cli_orbit_options; ok && option->name; option++) {
        const char *name = option->name;
        if (!cli_given(args, name) || strcmp(name, "name") == 0)
            continue;
        ok = strcmp(name, "catalogue") == 0
                 ? add_line(&text, "sky", sky, err)
                 : add_line(&text, name, strcmp(name, "orbit") == 0 ? "FILE" : cli_text(args, name),
                            err);
    }
    for (size_t k = 0; ok && k < galaxy_orbit->galaxy->count; k++)
        ok = add_line(&text, COMPONENT, galaxy_orbit->galaxy->components[k].text, err);
    if (ok)
        return text.bytes;
    free(text.bytes);
    return NULL;
}

bool orbit_text_match(const cli *args, const char *before, const char *now, tt_error *err)
{
    size_t line = 0, at = 0;
    for (; now[at] && now[at] == before[at]; at++)
        line = now[at] == '\n' ? at + 1 : line;
    if (now[at] == before[at])
        return true;
    const char *option = now[line] ? now + line + 2 : COMPONENT;
    if (strncmp(option, COMPONENT, strlen(COMPONENT)) == 0 && cli_given(args, "galaxy"))
        option = "galaxy";
    const char *old = before[line] ? before + line : "fewer components";
    return TT_FAIL_USAGE(err, "--%.*s would change the physics of the resumed run, which had %.*s",
                         (int)strcspn(option, " "), option, (int)strcspn(old, "\n"), old);
}

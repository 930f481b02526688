/* Putting a galaxy together from its components. */
#include <stdlib.h>
#include <string.h>

#include "galaxy/galaxy.h"
#include "galaxy/motion.h"
#include "table/buffer.h"

static const char BLANKS[] = " \t\r\n";

tt_galaxy *tt_galaxy_create(const char *file, tt_error *err)
{
    tt_galaxy *galaxy = tt_allocate(1, sizeof *galaxy, err);
    if (!galaxy)
        return NULL;
    galaxy->reflex = true;
    galaxy->file = file ? tt_copy_text(file, err) : NULL;
    if (!file || galaxy->file)
        return galaxy;
    free(galaxy);
    return NULL;
}

void tt_galaxy_free(tt_galaxy *galaxy)
{
    if (!galaxy)
        return;
    for (size_t k = 0; k < galaxy->count; k++)
        tt_component_clear(&galaxy->components[k]);
    for (size_t k = 0; k < galaxy->body_count; k++)
        tt_path_free(galaxy->bodies[k].path);
    tt_flow_free(galaxy->flow);
    free(galaxy->components);
    free(galaxy->bodies);
    free(galaxy->file);
    free(galaxy->description);
    free(galaxy);
}

/* Always false. A mistake is bad data in a file, and bad usage on a command line, where it has no
 * line. */
static bool locate(const tt_galaxy *galaxy, size_t line, tt_error *err)
{
    err->status = line ? TT_FAILED : TT_USAGE;
    return line && TT_FAIL_IN(err, "%s:%zu", galaxy->file, line);
}

bool tt_galaxy_add(tt_galaxy *galaxy, const tt_setting *settings, size_t count, size_t line,
                   tt_error *err)
{
    tt_component component = {.line = line};
    if (galaxy->count == TT_MOST_COMPONENTS) {
        tt_error_set(err, TT_FAILED, "a galaxy has at most %d components", TT_MOST_COMPONENTS);
    } else if (tt_component_init(&component, settings, count, &galaxy->units, err) &&
               tt_reserve(&galaxy->components, &galaxy->capacity, galaxy->count + 1,
                          sizeof component, err)) {
        galaxy->components[galaxy->count++] = component;
        return true;
    }
    tt_component_clear(&component);
    return locate(galaxy, component.line, err);
}

static const tt_component *find_component(const tt_galaxy *galaxy, const char *name)
{
    for (const tt_component *c = galaxy->components; c < galaxy->components + galaxy->count; c++)
        if (c->place.name && strcmp(c->place.name, name) == 0)
            return c;
    return NULL;
}

static bool leads(const tt_component *component)
{
    return component->place.path || tt_component_is_free(component);
}

static bool check_name(const tt_galaxy *galaxy, const tt_component *component, tt_error *err)
{
    const char *name = component->place.name;
    return !name || find_component(galaxy, name) == component ||
           TT_FAIL(err, "the name '%s' is taken by another component", name);
}

static bool join_leader(const tt_galaxy *galaxy, tt_component *component, tt_error *err)
{
    const tt_placement *place = &component->place;
    if (!place->follows)
        return true;
    const tt_component *leader = find_component(galaxy, place->follows);
    if (!leader)
        return TT_FAIL(err, "follows: no component has the name '%s'", place->follows);
    if (!leads(leader))
        return TT_FAIL(err, "follows: '%s' has neither a velocity nor a path", place->follows);
    component->body = leader->body;
    return true;
}

/* Sorts the components by body, keeping their order within each. */
static bool group_bodies(tt_galaxy *galaxy, tt_error *err)
{
    tt_component *c = galaxy->components;
    size_t bodies = 1;
    for (size_t k = 0; k < galaxy->count; k++)
        c[k].body = leads(&c[k]) ? bodies++ : 0;
    for (size_t k = 0; k < galaxy->count; k++) {
        if (!check_name(galaxy, &c[k], err))
            return locate(galaxy, c[k].name_line, err);
        if (!join_leader(galaxy, &c[k], err))
            return locate(galaxy, c[k].link_line, err);
    }
    for (size_t k = 1; k < galaxy->count; k++) {
        tt_component moved = c[k];
        size_t to = k;
        for (; to > 0 && c[to - 1].body > moved.body; to--)
            c[to] = c[to - 1];
        c[to] = moved;
    }
    galaxy->bodies = tt_allocate(bodies, sizeof *galaxy->bodies, err);
    if (!galaxy->bodies)
        return false;
    galaxy->body_count = bodies;
    for (size_t k = 0; k < galaxy->count; k++) {
        tt_rigid_body *body = &galaxy->bodies[c[k].body];
        if (body->count++ == 0)
            body->first = k;
        if (leads(&c[k]))
            body->leader = &c[k];
    }
    return true;
}

/* In a galaxy file, a relative path starts from its folder. A table that does not state its units
 * is in the galaxy's. */
static bool read_path(const tt_galaxy *galaxy, tt_rigid_body *body, tt_error *err)
{
    const char *name = body->leader->place.path;
    const char *slash =
        galaxy->file && body->leader->line && name[0] != '/' ? strrchr(galaxy->file, '/') : NULL;
    size_t folder = slash ? (size_t)(slash - galaxy->file) + 1 : 0;
    char *file = tt_allocate(folder + strlen(name) + 1, 1, err);
    if (!file)
        return false;
    stpcpy(slash ? stpncpy(file, galaxy->file, folder) : file, name);
    tt_reader *reader = tt_reader_open(file, "orbit", &galaxy->units.units, err);
    if (reader) {
        body->path = tt_path_read(reader, err);
        tt_reader_close(reader);
    }
    free(file);
    return body->path || TT_FAIL_IN(err, "path");
}

static bool check_friction(const tt_galaxy *galaxy, const tt_rigid_body *body, tt_error *err)
{
    if (!tt_component_has_friction(body->leader) || !isnan(body->leader->place.friction_mass))
        return true;
    for (size_t k = body->first; k < body->first + body->count; k++)
        if (galaxy->components[k].shape.total_mass == 0)
            return TT_FAIL(err, "missing key 'friction-mass': %s has no total mass",
                           galaxy->components[k].kind->name);
    return true;
}

bool tt_galaxy_finish(tt_galaxy *galaxy, tt_error *err)
{
    if (galaxy->count == 0)
        return TT_FAIL_USAGE(err, "a galaxy needs at least one component");
    for (size_t k = 0; k < galaxy->count; k++)
        tt_component_prepare(&galaxy->components[k], tt_units_gravity(galaxy->units.units));
    if (!group_bodies(galaxy, err))
        return false;
    galaxy->reflex = galaxy->reflex && galaxy->bodies[0].count > 0 && galaxy->body_count > 1;
    for (tt_rigid_body *body = galaxy->bodies + 1; body < galaxy->bodies + galaxy->body_count;
         body++) {
        if (!check_friction(galaxy, body, err))
            return locate(galaxy, body->leader->line, err);
        if (body->leader->place.path && !read_path(galaxy, body, err))
            return body->leader->line && locate(galaxy, body->leader->link_line, err);
    }
    return tt_galaxy_launch(galaxy, err);
}

/* Cuts "KIND key=value ..." into settings, in place. */
static bool add_words(tt_galaxy *galaxy, char *text, tt_error *err)
{
    tt_setting settings[TT_MOST_SETTINGS];
    size_t count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(text, BLANKS, &rest); word; word = strtok_r(NULL, BLANKS, &rest)) {
        char *equals = strchr(word, '=');
        if (count == TT_MOST_SETTINGS)
            return TT_FAIL_USAGE(err, "more than %d keys", TT_MOST_SETTINGS);
        if (!equals && count > 0)
            return TT_FAIL_USAGE(
                err, "'%.80s' is not key=value; write each without spaces, as in radius=8kpc",
                word);
        if (equals)
            *equals = '\0';
        settings[count++] = (tt_setting){equals ? word : "kind", equals ? equals + 1 : word, 0};
    }
    return tt_galaxy_add(galaxy, settings, count, 0, err);
}

bool tt_galaxy_add_texts(tt_galaxy *galaxy, const char *const *components, size_t count,
                         tt_error *err)
{
    bool good = true;
    for (size_t k = 0; good && k < count; k++) {
        char *text = tt_copy_text(components[k], err);
        good = text && add_words(galaxy, text, err);
        if (!good)
            tt_error_prefix(err, "'%.200s'", components[k]);
        free(text);
    }
    return good;
}

tt_galaxy *tt_galaxy_parse(const char *const *components, size_t count, tt_error *err)
{
    tt_galaxy *galaxy = tt_galaxy_create(NULL, err);
    if (galaxy && tt_galaxy_add_texts(galaxy, components, count, err) &&
        tt_galaxy_finish(galaxy, err))
        return galaxy;
    tt_galaxy_free(galaxy);
    return NULL;
}

/* From the keys that a user wrote to a component, the same for -p and for YAML. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "galaxy/component.h"
#include "table/buffer.h"

#define KEY(word, member) TT_KEY_AS(word, tt_placement, member)
#define VECTOR(member) \
    .name = #member, .offset = offsetof(tt_placement, member), .form = TT_KEY_VECTOR
#define TEXT(member) .name = #member, .offset = offsetof(tt_placement, member), .form = TT_KEY_TEXT

const tt_key tt_placement_keys[] = {
    {KEY("tilt", tilt), TT_ANGLE, NULL, "of its z axis from the galaxy's", .fallback = "0"},
    {KEY("node", node), TT_ANGLE, NULL, "azimuth of the line that it is tilted about",
     .fallback = "0"},
    {KEY("angle", angle), TT_ANGLE, NULL, "its turn about its own z axis at t = 0",
     .fallback = "0"},
    {KEY("pattern-speed", pattern_speed), TT_FREQUENCY, NULL, "the rate of that turn",
     .fallback = "0"},
    {KEY("grow-start", grow_start), TT_TIME, NULL, "when its mass starts to change",
     .fallback = ""},
    {KEY("grow-end", grow_end), TT_TIME, NULL, "when its mass stops changing", .fallback = ""},
    {KEY("grow-from", grow_from), TT_NUMBER, &tt_not_negative, "share of its mass before",
     .fallback = "0"},
    {KEY("grow-to", grow_to), TT_NUMBER, &tt_not_negative, "share of its mass after",
     .fallback = "1"},
    {VECTOR(position), TT_LENGTH, NULL, "X,Y,Z of its centre at t = 0", .fallback = "0,0,0"},
    {VECTOR(velocity), TT_SPEED, NULL, "VX,VY,VZ at t = 0: it then moves under gravity",
     .fallback = ""},
    {TEXT(path), TT_NUMBER, NULL, "a table t x y z [vx vy vz] that it moves along", .fallback = ""},
    {TEXT(name), TT_NUMBER, NULL, "what messages and other components call it", .fallback = ""},
    {TEXT(follows), TT_NUMBER, NULL, "the name of a component that it moves with", .fallback = ""},
    {KEY("softening", softening), TT_LENGTH, &tt_not_negative,
     "of the force between it and other galaxies", .fallback = "0"},
    {KEY("coulomb-log", coulomb_log), TT_NUMBER, &tt_positive,
     "dynamical friction, with this ln(Lambda)", .fallback = ""},
    {KEY("coulomb-radius", coulomb_radius), TT_LENGTH, &tt_positive,
     "dynamical friction, with Lambda = distance / this", .fallback = ""},
    {KEY("friction-mass", friction_mass), TT_MASS, &tt_positive,
     "the mass that feels friction, if not its total", .fallback = ""},
    {KEY("dispersion", dispersion), TT_SPEED, &tt_positive,
     "of the background, if not circular speed / sqrt(2)", .fallback = ""},
    {0},
};

/* A key that has no effect unless one of two others is there. */
static const struct {
    const char *key, *needs, *or_else;
} dependencies[] = {
    {"node", "tilt", NULL},
    {"grow-start", "grow-end", NULL},
    {"grow-end", "grow-start", NULL},
    {"grow-from", "grow-start", NULL},
    {"grow-to", "grow-start", NULL},
    {"velocity", "position", NULL},
    {"softening", "velocity", "path"},
    {"coulomb-log", "velocity", NULL},
    {"coulomb-radius", "velocity", NULL},
    {"friction-mass", "coulomb-log", "coulomb-radius"},
    {"dispersion", "coulomb-log", "coulomb-radius"},
};

static const char *const rivals[][2] = {
    {"path", "position"},
    {"follows", "velocity"},
    {"follows", "path"},
    {"coulomb-log", "coulomb-radius"},
};

typedef struct {
    tt_component *component;
    const tt_setting *settings;
    size_t count;
    tt_unit_choice *units;
} source;

static int fold(char letter)
{
    return letter == '_' ? '-' : tt_lower(letter);
}

bool tt_same_key(const char *a, const char *b)
{
    for (; fold(*a) == fold(*b); a++, b++)
        if (!*a)
            return true;
    return false;
}

static const tt_setting *find_setting(const source *in, const char *key)
{
    for (size_t k = 0; key && k < in->count; k++)
        if (tt_same_key(in->settings[k].key, key))
            return &in->settings[k];
    return NULL;
}

static size_t line_of(const source *in, const char *key)
{
    const tt_setting *setting = find_setting(in, key);
    return setting ? setting->line : 0;
}

static bool has_key(const tt_key *keys, const char *name)
{
    while (keys->name && !tt_same_key(keys->name, name))
        keys++;
    return keys->name != NULL;
}

/* Always false: the failure in err is this setting's. */
static bool blame(const source *in, const tt_setting *setting)
{
    in->component->line = setting->line;
    return false;
}

static void append_word(char list[TT_MESSAGE_SIZE], const char *word)
{
    size_t used = strlen(list);
    snprintf(list + used, TT_MESSAGE_SIZE - used, "%s%s", used ? ", " : "", word);
}

static bool choose_kind(const source *in, tt_error *err)
{
    const tt_setting *setting = find_setting(in, "kind");
    char kinds[TT_MESSAGE_SIZE] = "";
    for (const tt_potential *const *kind = tt_potentials; *kind; kind++) {
        if (setting && tt_same_key((*kind)->name, setting->value)) {
            in->component->kind = *kind;
            return true;
        }
        append_word(kinds, (*kind)->name);
    }
    if (!setting)
        return TT_FAIL(err, "missing key 'kind', which is one of %s", kinds);
    tt_error_set(err, TT_FAILED, "unknown kind '%.80s'; the kinds are %s", setting->value, kinds);
    return blame(in, setting);
}

static bool check_name(const source *in, const tt_setting *setting, tt_error *err)
{
    const tt_potential *kind = in->component->kind;
    if (find_setting(in, setting->key) != setting)
        return TT_FAIL(err, "key '%s' is given twice", setting->key);
    if (tt_same_key(setting->key, "kind") || has_key(kind->keys, setting->key) ||
        has_key(tt_placement_keys, setting->key))
        return true;
    char own[TT_MESSAGE_SIZE] = "";
    for (const tt_key *key = kind->keys; key->name; key++)
        append_word(own, key->name);
    return TT_FAIL(
        err,
        "unknown key '%.80s': %s takes %s, and the keys that tt-sample --list gives for every kind",
        setting->key, kind->name, own);
}

static bool parse_value(const tt_key *key, const char *text, void *target, tt_unit_choice *units,
                        tt_error *err)
{
    if (!*text)
        return TT_FAIL(err, "key '%s' has no value", key->name);
    if (key->form == TT_KEY_TEXT) {
        char **copy = target;
        *copy = tt_copy_text(text, err);
        return *copy != NULL;
    }
    double *value = target;
    if (key->form == TT_KEY_VECTOR)
        return tt_quantity_parse_vector(text, key->dimension, key->name, units, value, err);
    if (!tt_quantity_parse(text, key->dimension, key->name, units, value, err))
        return false;
    return !key->range || key->range->holds(*value) ||
           TT_FAIL(err, "%s must be %s, not %s", key->name, key->range->wording, text);
}

static bool fill(const source *in, const tt_key *keys, void *values, tt_error *err)
{
    for (const tt_key *key = keys; key->name; key++) {
        const tt_setting *setting = find_setting(in, key->name);
        void *target = (char *)values + key->offset;
        if (setting) {
            if (!parse_value(key, setting->value, target, in->units, err))
                return blame(in, setting);
        } else if (!key->fallback) {
            return TT_FAIL(err, "missing key '%s' of %s (%s)", key->name, in->component->kind->name,
                           key->help);
        } else if (*key->fallback) {
            if (!parse_value(key, key->fallback, target, in->units, err))
                return false;
        } else if (key->form != TT_KEY_TEXT) {
            *(double *)target = NAN;
        }
    }
    return true;
}

static bool check_combination(const source *in, const tt_setting *setting, tt_error *err)
{
    for (size_t k = 0; k < sizeof dependencies / sizeof *dependencies; k++) {
        const char *needs = dependencies[k].needs, *or_else = dependencies[k].or_else;
        if (tt_same_key(setting->key, dependencies[k].key) && !find_setting(in, needs) &&
            !find_setting(in, or_else))
            return TT_FAIL(err, "key '%s' needs '%s%s%s' too", setting->key, needs,
                           or_else ? "' or '" : "", or_else ? or_else : "");
    }
    for (size_t k = 0; k < sizeof rivals / sizeof *rivals; k++)
        if (tt_same_key(setting->key, rivals[k][0]) && find_setting(in, rivals[k][1]))
            return TT_FAIL(err, "give '%s' or '%s', not both", rivals[k][0], rivals[k][1]);
    const tt_potential *kind = in->component->kind;
    bool spins = tt_same_key(setting->key, "angle") || tt_same_key(setting->key, "pattern-speed");
    if (kind->radial && (spins || tt_same_key(setting->key, "tilt")))
        return TT_FAIL(err, "key '%s' has no effect: %s is spherical", setting->key, kind->name);
    if (kind->axisymmetric && spins)
        return TT_FAIL(err, "key '%s' has no effect: %s is axisymmetric", setting->key, kind->name);
    const tt_placement *place = &in->component->place;
    if (tt_same_key(setting->key, "grow-end") && place->grow_end <= place->grow_start)
        return TT_FAIL(err, "grow-end must be later than grow-start");
    return true;
}

static bool describe(const source *in, tt_error *err)
{
    size_t size = strlen(in->component->kind->name) + 1;
    for (size_t k = 0; k < in->count; k++)
        size += strlen(in->settings[k].key) + strlen(in->settings[k].value) + 2;
    char *text = in->component->text = tt_allocate(size, 1, err);
    if (!text)
        return false;
    text = stpcpy(text, in->component->kind->name);
    for (const tt_setting *s = in->settings; s < in->settings + in->count; s++)
        if (!tt_same_key(s->key, "kind"))
            text = stpcpy(stpcpy(stpcpy(stpcpy(text, " "), s->key), "="), s->value);
    return true;
}

bool tt_component_init(tt_component *component, const tt_setting *settings, size_t count,
                       tt_unit_choice *units, tt_error *err)
{
    source in = {component, settings, count, units};
    if (!choose_kind(&in, err))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!check_name(&in, &settings[k], err))
            return blame(&in, &settings[k]);
    component->model = tt_allocate(1, component->kind->size, err);
    if (!component->model || !fill(&in, component->kind->keys, component->model, err) ||
        !fill(&in, tt_placement_keys, &component->place, err))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!check_combination(&in, &settings[k], err))
            return blame(&in, &settings[k]);
    const tt_potential *kind = component->kind;
    if (kind->objection && kind->objection(component->model))
        return TT_FAIL(err, "%s: %s", kind->name, kind->objection(component->model));
    component->name_line = line_of(&in, "name");
    component->link_line = line_of(&in, component->place.path ? "path" : "follows");
    return describe(&in, err);
}

void tt_component_clear(tt_component *component)
{
    free(component->model);
    free(component->text);
    free(component->place.name);
    free(component->place.follows);
    free(component->place.path);
}

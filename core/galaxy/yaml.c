/* Galaxy files: see tt-galaxy(5). */
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "galaxy/galaxy.h"
#include "table/buffer.h"
#include "table/text.h"

/* A galaxy is four levels deep, and the most components fit in this size at 400 bytes each.
 * libyaml's time grows as the square of the depth, and of the number of anchors. */
enum { MOST_BYTES = 4 << 20, MOST_DEPTH = 16, MOST_ANCHORS = 1000 };
/* An alias repeats a value at no cost in the file, so values have a limit of their own. */
enum { LONGEST_VALUE = 4096 };

typedef struct {
    tt_galaxy *galaxy;
    char *bytes;
    size_t size;
    yaml_document_t document;
} source;

#define FAIL_AT(in, line, err, ...) \
    (tt_error_set(err, TT_FAILED, __VA_ARGS__), TT_FAIL_IN(err, "%s:%zu", (in)->galaxy->file, line))

static size_t line_of(const yaml_node_t *node)
{
    return node->start_mark.line + 1;
}

static bool explain_syntax(const source *in, const yaml_parser_t *parser, tt_error *err)
{
    if (parser->error == YAML_MEMORY_ERROR)
        return TT_FAIL(err, "out of memory");
    size_t line = 1, start = 0;
    bool by_offset = parser->error == YAML_READER_ERROR;
    for (size_t k = 0; k + 1 < in->size; k++) {
        if (by_offset ? k >= parser->problem_offset : line > parser->problem_mark.line)
            break;
        if (in->bytes[k] == '\n') {
            line++;
            start = k + 1;
        }
    }
    if (by_offset)
        return FAIL_AT(in, line, err, "%s: save the file as UTF-8", parser->problem);
    if (in->bytes[start + strspn(in->bytes + start, " -")] == '\t')
        return FAIL_AT(in, line, err, "YAML cannot be indented with tabs: use spaces");
    if (!parser->context)
        return FAIL_AT(in, line, err, "not valid YAML: %s", parser->problem);
    return FAIL_AT(in, line, err, "not valid YAML: %s, %s from line %zu", parser->problem,
                   parser->context, parser->context_mark.line + 1);
}

static bool check_limits(source *in, yaml_parser_t *parser, tt_error *err)
{
    size_t depth = 0, anchors = 0, roots = 0;
    for (yaml_event_type_t type = YAML_NO_EVENT; type != YAML_STREAM_END_EVENT;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event))
            return explain_syntax(in, parser, err);
        type = event.type;
        size_t line = event.start_mark.line + 1;
        size_t length = type == YAML_SCALAR_EVENT ? event.data.scalar.length : 0;
        bool has_nul = length > 0 && memchr(event.data.scalar.value, 0, length);
        bool opens = type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT;
        anchors += (type == YAML_SCALAR_EVENT && event.data.scalar.anchor) ||
                   (type == YAML_SEQUENCE_START_EVENT && event.data.sequence_start.anchor) ||
                   (type == YAML_MAPPING_START_EVENT && event.data.mapping_start.anchor);
        yaml_event_delete(&event);
        roots += depth == 0 && (opens || length > 0);
        depth += opens;
        depth -= type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT;
        if (roots > 1)
            return FAIL_AT(in, line, err, "a second YAML document: a file holds one galaxy");
        if (depth > MOST_DEPTH)
            return FAIL_AT(in, line, err, "nested more than %d deep", MOST_DEPTH);
        if (anchors > MOST_ANCHORS)
            return FAIL_AT(in, line, err, "more than %d anchors", MOST_ANCHORS);
        if (length > LONGEST_VALUE)
            return FAIL_AT(in, line, err, "a value of more than %d bytes", LONGEST_VALUE);
        if (has_nul)
            return FAIL_AT(in, line, err, "a value holds a NUL character");
    }
    return true;
}

static const char *text_of(const yaml_node_t *node)
{
    return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : NULL;
}

static const yaml_node_t *node_at(source *in, int index)
{
    return yaml_document_get_node(&in->document, index);
}

/* A vector may be a list, [8, 0, 0.1kpc]: it becomes the text that a command line would have. */
static bool flatten(source *in, const char *key, const yaml_node_t *node, tt_buffer *text,
                    tt_error *err)
{
    if (text_of(node))
        return tt_buffer_add_text(text, text_of(node), err);
    bool is_vector = node->type == YAML_SEQUENCE_NODE &&
                     node->data.sequence.items.top - node->data.sequence.items.start == 3;
    for (int k = 0; is_vector && k < 3; k++) {
        const char *item = text_of(node_at(in, node->data.sequence.items.start[k]));
        is_vector = item != NULL;
        if (item &&
            !(tt_buffer_add_text(text, k ? "," : "", err) && tt_buffer_add_text(text, item, err)))
            return false;
    }
    return is_vector ||
           FAIL_AT(in, line_of(node), err,
                   "key '%.80s' takes one value, or a list of three for a vector", key);
}

static bool read_component(source *in, const yaml_node_t *node, tt_error *err)
{
    if (node->type != YAML_MAPPING_NODE)
        return FAIL_AT(
            in, line_of(node), err,
            "a component is a set of keys, as in '- kind: plummer', with a space after each colon");
    const yaml_node_pair_t *pairs = node->data.mapping.pairs.start;
    size_t count = (size_t)(node->data.mapping.pairs.top - pairs);
    if (count > TT_MOST_SETTINGS)
        return FAIL_AT(in, line_of(node), err, "more than %d keys", TT_MOST_SETTINGS);
    tt_setting settings[TT_MOST_SETTINGS];
    tt_buffer values[TT_MOST_SETTINGS] = {0};
    bool good = true;
    for (size_t k = 0; good && k < count; k++) {
        const yaml_node_t *key = node_at(in, pairs[k].key);
        const char *name = text_of(key);
        if (!name)
            good = FAIL_AT(in, line_of(key), err, "a key must be a word");
        else if (*name && strchr("+-.0123456789", *name))
            good = FAIL_AT(in, line_of(key), err,
                           "'%.80s' is not a key: between braces, write a vector as [8, 0, 0.1]",
                           name);
        else
            good = flatten(in, name, node_at(in, pairs[k].value), &values[k], err);
        settings[k] = (tt_setting){name, values[k].bytes, line_of(key)};
    }
    good = good && tt_galaxy_add(in->galaxy, settings, count, line_of(node), err);
    for (size_t k = 0; k < count; k++)
        free(values[k].bytes);
    return good;
}

static bool read_components(source *in, const yaml_node_t *list, size_t line, tt_error *err)
{
    if (list->type != YAML_SEQUENCE_NODE ||
        list->data.sequence.items.start == list->data.sequence.items.top)
        return FAIL_AT(in, line, err,
                       "components must be a list of one or more, each starting with '- '");
    for (const yaml_node_item_t *item = list->data.sequence.items.start;
         item < list->data.sequence.items.top; item++)
        if (!read_component(in, node_at(in, *item), err))
            return false;
    return true;
}

static bool read_description(source *in, const yaml_node_t *node, size_t line, tt_error *err)
{
    if (!text_of(node))
        return FAIL_AT(in, line, err, "description must be text: put it in quotes");
    in->galaxy->description = tt_copy_text(text_of(node), err);
    return in->galaxy->description != NULL;
}

static bool says(const yaml_node_t *node, const char *word)
{
    return text_of(node) && tt_same_key(text_of(node), word);
}

static bool read_rotation(source *in, const yaml_node_t *node, size_t line, tt_error *err)
{
    in->galaxy->states_rotation = true;
    in->galaxy->clockwise = says(node, "clockwise");
    return in->galaxy->clockwise || says(node, "counterclockwise") || says(node, "anticlockwise") ||
           FAIL_AT(in, line, err, "rotation must be clockwise or counterclockwise");
}

static bool read_reflex(source *in, const yaml_node_t *node, size_t line, tt_error *err)
{
    in->galaxy->reflex = says(node, "true") || says(node, "yes");
    return in->galaxy->reflex || says(node, "false") || says(node, "no") ||
           FAIL_AT(in, line, err, "reflex must be true or false");
}

static const struct {
    const char *key;
    bool (*read)(source *in, const yaml_node_t *value, size_t line, tt_error *err);
} sections[] = {
    {"components", read_components},
    {"description", read_description},
    {"rotation", read_rotation},
    {"reflex", read_reflex},
};
enum { SECTIONS = sizeof sections / sizeof *sections };

static bool read_root(source *in, const yaml_node_t *root, tt_error *err)
{
    size_t first_line = root ? line_of(root) : 1;
    if (!root || root->type != YAML_MAPPING_NODE)
        return FAIL_AT(
            in, first_line, err,
            "missing key 'components': a galaxy file starts with 'components:', above their list");
    bool seen[SECTIONS] = {0};
    for (const yaml_node_pair_t *pair = root->data.mapping.pairs.start;
         pair < root->data.mapping.pairs.top; pair++) {
        const yaml_node_t *key = node_at(in, pair->key);
        size_t k = 0;
        while (k < SECTIONS && !says(key, sections[k].key))
            k++;
        if (k == SECTIONS)
            return FAIL_AT(
                in, line_of(key), err,
                "unknown key '%.80s': a galaxy takes components, description, rotation and reflex",
                text_of(key) ? text_of(key) : "");
        if (seen[k])
            return FAIL_AT(in, line_of(key), err, "key '%s' is given twice", sections[k].key);
        seen[k] = true;
        if (!sections[k].read(in, node_at(in, pair->value), line_of(key), err))
            return false;
    }
    return seen[0] || FAIL_AT(in, first_line, err, "missing key 'components'");
}

static bool read_document(source *in, yaml_parser_t *parser, tt_error *err)
{
    /* Past any empty documents, which a stray --- makes. */
    for (;;) {
        if (!yaml_parser_load(parser, &in->document))
            return explain_syntax(in, parser, err);
        const yaml_node_t *root = yaml_document_get_root_node(&in->document);
        bool empty = root && says(root, ""), good = !empty && read_root(in, root, err);
        yaml_document_delete(&in->document);
        if (!empty)
            return good;
    }
}

static bool parse(source *in, bool (*pass)(source *, yaml_parser_t *, tt_error *), tt_error *err)
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return TT_FAIL(err, "out of memory");
    yaml_parser_set_input_string(&parser, (const unsigned char *)in->bytes, in->size);
    bool good = pass(in, &parser, err);
    yaml_parser_delete(&parser);
    return good;
}

/* libyaml would refuse a tab or a Latin-1 letter even in a line that says nothing. */
static void blank_comment_lines(char *line)
{
    while (*line) {
        size_t length = strcspn(line, "\n"), indent = strspn(line, " \t");
        if (indent == length || line[indent] == '#')
            memset(line, ' ', length);
        line += length + (line[length] == '\n');
    }
}

static tt_galaxy *read_galaxy(tt_text *text, const char *const *more, size_t count, tt_error *err)
{
    source in = {.galaxy = tt_galaxy_create(tt_text_name(text), err)};
    in.bytes = in.galaxy ? tt_text_read_all(text, MOST_BYTES, &in.size, err) : NULL;
    if (in.bytes)
        blank_comment_lines(in.bytes);
    bool good = in.bytes && parse(&in, check_limits, err) && parse(&in, read_document, err) &&
                tt_galaxy_add_texts(in.galaxy, more, count, err) &&
                tt_galaxy_finish(in.galaxy, err);
    free(in.bytes);
    if (good)
        return in.galaxy;
    tt_galaxy_free(in.galaxy);
    return NULL;
}

tt_galaxy *tt_galaxy_read_text(tt_text *text, tt_error *err)
{
    return read_galaxy(text, NULL, 0, err);
}

tt_galaxy *tt_galaxy_read(const char *path, tt_error *err)
{
    return tt_galaxy_read_with(path, NULL, 0, err);
}

tt_galaxy *tt_galaxy_read_with(const char *path, const char *const *more, size_t count,
                               tt_error *err)
{
    tt_text *text = tt_text_open(path, err);
    if (!text)
        return NULL;
    tt_galaxy *galaxy = read_galaxy(text, more, count, err);
    tt_text_close(text);
    return galaxy;
}

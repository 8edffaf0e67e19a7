#include "config/parse.h"

#include <errno.h>
#include <search.h>
#include <yaml.h>

/* A long text counts as several values, or aliases could multiply it without limit. */
enum { BYTES_PER_VALUE = 32 };

typedef struct {
    const char *name;
    Node node;
    size_t values;
    int height;
} Anchor;

typedef struct {
    yaml_parser_t yaml;
    yaml_event_t event;
    const char *text;
    size_t length;
    Where start;
    Arena *arena;
    Error *error;
    ARRAY(Node) open; /* the items so far of the collections being read */
    void *anchors;
    size_t values;
    int deepest;
} Parser;

static Where place(const Parser *parser, size_t line) {
    Where where = parser->start;
    where.line += where.line > 0 ? (long)line : 0;
    return where;
}

static Where place_of_byte(const Parser *parser, size_t offset) {
    size_t line = 0;
    for (size_t i = 0; i < offset; i++) {
        line += parser->text[i] == '\n';
    }
    return place(parser, line);
}

static bool syntax_error(Parser *parser) {
    const yaml_parser_t *yaml = &parser->yaml;
    if (yaml->error == YAML_MEMORY_ERROR) {
        out_of_memory(0);
    }
    if (yaml->error == YAML_READER_ERROR) {
        return fail_at(parser->error, place_of_byte(parser, yaml->problem_offset),
                       "%s: save the file as UTF-8, or as UTF-16 with a byte-order mark",
                       yaml->problem);
    }
    Where where = place(parser, yaml->problem_mark.line);
    const char *odd_space = memmem(parser->text, parser->length, ":\xc2\xa0", 3);
    if (odd_space) {
        return fail_at(parser->error, place_of_byte(parser, (size_t)(odd_space - parser->text)),
                       "not valid YAML: a no-break space follows a colon; type a plain space");
    }
    if (strstr(yaml->problem, "cannot start any token")) {
        return fail_at(parser->error, where,
                       "not valid YAML: indent with spaces, not tabs, and quote a text that "
                       "begins with @, ` or %%");
    }
    long began = place(parser, yaml->context_mark.line).line;
    if (yaml->context && began != where.line) {
        return fail_at(parser->error, where, "not valid YAML: %s, %s from line %ld", yaml->problem,
                       yaml->context, began);
    }
    return fail_at(parser->error, where, "not valid YAML: %s", yaml->problem);
}

static bool advance(Parser *parser) {
    yaml_event_delete(&parser->event);
    return yaml_parser_parse(&parser->yaml, &parser->event) || syntax_error(parser);
}

static bool account(Parser *parser, Where where, size_t values, int depth) {
    parser->values += values;
    parser->deepest = depth > parser->deepest ? depth : parser->deepest;
    if (depth > CONFIG_MAX_DEPTH) {
        return fail_at(parser->error, where, "nested deeper than the limit of %d levels",
                       CONFIG_MAX_DEPTH);
    }
    return parser->values <= CONFIG_MAX_VALUES ||
           fail_at(parser->error, where,
                   "more than the limit of %d values, with aliases written out", CONFIG_MAX_VALUES);
}

static int compare_anchors(const void *a, const void *b) {
    return strcmp(((const Anchor *)a)->name, ((const Anchor *)b)->name);
}

static void remember(Parser *parser, Anchor anchor) {
    Anchor **slot =
        tsearch(memcpy(arena_allocate(parser->arena, 1, sizeof anchor), &anchor, sizeof anchor),
                &parser->anchors, compare_anchors);
    if (!slot) {
        out_of_memory(sizeof anchor);
    }
    **slot = anchor;
}

static bool read_alias(Parser *parser, Where where, int depth, Node *node) {
    Anchor wanted = {.name = (const char *)parser->event.data.alias.anchor};
    Anchor **found = tfind(&wanted, &parser->anchors, compare_anchors);
    if (!found) {
        return fail_at(parser->error, where, "the alias *%.80s has no complete anchor before it",
                       wanted.name);
    }
    *node = (*found)->node;
    node->line = (int)where.line;
    return account(parser, where, (*found)->values, depth + (*found)->height);
}

static bool read_scalar(Parser *parser, Where where, Node *node) {
    const char *text = (const char *)parser->event.data.scalar.value;
    size_t length = parser->event.data.scalar.length;
    if (strlen(text) != length) {
        return fail_at(parser->error, where, "a text holds a zero character");
    }
    bool plain = parser->event.data.scalar.plain_implicit;
    *node = node_scalar(plain ? NODE_PLAIN : NODE_QUOTED, arena_slice(parser->arena, text, length),
                        where);
    return account(parser, where, length / BYTES_PER_VALUE, 0);
}

static Node open_part(const Parser *parser, Node collection, size_t first) {
    collection.count = (uint32_t)(parser->open.count - first);
    collection.items = collection.count ? parser->open.items + first : NULL;
    return collection;
}

static bool add_pair(Parser *parser, const Node *map, size_t first, Node value, bool merged) {
    Node so_far = open_part(parser, *map, first);
    const Node *earlier = node_get(&so_far, value.key);
    if (earlier && !merged) {
        return earlier->line > 0
                   ? fail_at(parser->error, node_where(&value),
                             "repeated key '%.80s', first given on line %d", value.key,
                             earlier->line)
                   : fail_at(parser->error, node_where(&value), "repeated key '%.80s'", value.key);
    }
    if (so_far.count >= CONFIG_MAX_KEYS && !earlier) {
        return fail_at(parser->error, node_where(&value),
                       "more than the limit of %d keys in one mapping", CONFIG_MAX_KEYS);
    }
    if (!earlier) {
        *ARRAY_PUSH(parser->open) = value;
    }
    return true;
}

/* A mapping's own keys win over merged ones, and earlier merges over later. */
static bool merge(Parser *parser, const Node *map, size_t first) {
    Node so_far = open_part(parser, *map, first);
    const Node *key = node_get(&so_far, "<<");
    if (!key) {
        return true;
    }
    Node sources = *key;
    size_t after = so_far.count - (size_t)(key - so_far.items) - 1;
    memmove((Node *)key, key + 1, after * sizeof *key);
    parser->open.count--;

    bool several = sources.kind == NODE_LIST;
    for (size_t i = 0; i < (several ? sources.count : 1); i++) {
        const Node *source = several ? &sources.items[i] : &sources;
        if (source->kind != NODE_MAP) {
            return fail_at(parser->error, node_where(&sources),
                           "the merge key << takes a mapping, or a list of mappings");
        }
        for (size_t j = 0; j < source->count; j++) {
            if (!add_pair(parser, map, first, source->items[j], true)) {
                return false;
            }
        }
    }
    return true;
}

static bool read_node(Parser *parser, int depth, Node *node);

static bool read_item(Parser *parser, const Node *collection, size_t first, int depth) {
    Node item = {0};
    if (!read_node(parser, depth, &item)) {
        return false;
    }
    if (collection->kind == NODE_LIST) {
        *ARRAY_PUSH(parser->open) = item;
        return true;
    }
    if (!node_is_scalar(&item)) {
        return fail_at(parser->error, node_where(&item), "a key must be a word");
    }
    Node value = {0};
    if (!advance(parser) || !read_node(parser, depth, &value)) {
        return false;
    }
    value.key = item.text;
    value.line = item.line;
    return add_pair(parser, collection, first, value, false);
}

static bool read_collection(Parser *parser, int depth, Node *node) {
    size_t first = parser->open.count;
    yaml_event_type_t end =
        node->kind == NODE_MAP ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT;
    bool good = advance(parser);
    while (good && parser->event.type != end) {
        good = read_item(parser, node, first, depth + 1) && advance(parser);
    }
    if (!good || !merge(parser, node, first)) {
        return false;
    }
    *node = open_part(parser, *node, first);
    if (node->count) {
        node->items = memcpy(arena_allocate(parser->arena, node->count, sizeof *node), node->items,
                             node->count * sizeof *node);
    }
    parser->open.count = first;
    return true;
}

static bool read_node(Parser *parser, int depth, Node *node) {
    const yaml_event_t *event = &parser->event;
    Where where = place(parser, event->start_mark.line);
    if (event->type == YAML_ALIAS_EVENT) {
        return read_alias(parser, where, depth, node);
    }
    /* Every other kind of event begins with its anchor and its tag. */
    const char *name = (const char *)event->data.scalar.anchor;
    const char *tag = (const char *)event->data.scalar.tag;
    if (tag && strstr(tag, "tag:yaml.org,2002:") != tag) {
        return fail_at(parser->error, where, "the tag %.80s has no meaning in a config", tag);
    }
    name = name ? arena_text(parser->arena, name) : NULL;
    size_t values = parser->values;
    int deepest = parser->deepest;
    parser->deepest = depth;

    *node = node_collection(event->type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST, where);
    bool good = account(parser, where, 1, depth) &&
                (event->type == YAML_SCALAR_EVENT ? read_scalar(parser, where, node)
                                                  : read_collection(parser, depth, node));
    if (good && name) {
        remember(parser, (Anchor){name, *node, parser->values - values, parser->deepest - depth});
    }
    return good && account(parser, where, 0, deepest);
}

static bool read_stream(Parser *parser, Node *root) {
    *root = node_scalar(NODE_PLAIN, "", parser->start);
    while (advance(parser) && parser->event.type != YAML_STREAM_END_EVENT) {
        if (parser->event.type != YAML_DOCUMENT_START_EVENT) {
            continue;
        }
        Where where = place(parser, parser->event.start_mark.line);
        Node document = {0};
        if (!advance(parser) || !read_node(parser, 0, &document)) {
            return false;
        }
        if (node_is_word(root, "")) {
            *root = document;
        } else if (!node_is_word(&document, "")) {
            return fail_at(parser->error, where, "a second YAML document; a config is one");
        }
    }
    return parser->event.type == YAML_STREAM_END_EVENT;
}

static void leave_to_arena(void *anchor) { (void)anchor; }

bool config_parse(Arena *arena, const char *text, size_t length, Where where, Node *root,
                  Error *error) {
    if (length > CONFIG_MAX_BYTES) {
        return fail_at(error, (Where){where.file, 0},
                       "larger than the limit of %d MiB; keep particles in a file of their own",
                       CONFIG_MAX_BYTES >> 20);
    }
    Parser parser = {
        .text = text, .length = length, .start = where, .arena = arena, .error = error};
    if (!yaml_parser_initialize(&parser.yaml)) {
        out_of_memory(0);
    }
    yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)text, length);
    bool good = read_stream(&parser, root);
    yaml_event_delete(&parser.event);
    yaml_parser_delete(&parser.yaml);
    tdestroy(parser.anchors, leave_to_arena);
    free(parser.open.items);
    return good;
}

char *config_read(const char *path, size_t *length, Error *error) {
    FILE *file = fopen(path, "rb");
    ARRAY(char) text = {0};
    while (file && !feof(file) && !ferror(file) && text.count <= CONFIG_MAX_BYTES) {
        ARRAY_RESERVE(text, text.count + BUFSIZ + 1);
        text.count += fread(text.items + text.count, 1, BUFSIZ, file);
        text.items[text.count] = '\0';
    }
    if (!file || ferror(file)) {
        fail_at(error, (Where){path, 0}, "cannot read it: %s", strerror(errno));
        free(text.items);
        text.items = NULL;
    }
    if (file) {
        fclose(file);
    }
    *length = text.count;
    return text.items;
}

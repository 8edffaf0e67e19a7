#include "config/node.h"

#include <string.h>

Node node_collection(NodeKind kind, Where where) {
    return (Node){.kind = kind, .file = where.file, .line = (int)where.line};
}

Node node_scalar(NodeKind kind, const char *text, Where where) {
    return (Node){.kind = kind, .text = text, .file = where.file, .line = (int)where.line};
}

bool node_is_word(const Node *node, const char *word) {
    return node->kind == NODE_PLAIN && strcasecmp(node->text, word) == 0;
}

bool node_is_null(const Node *node) {
    return node_is_word(node, "") || node_is_word(node, "~") || node_is_word(node, "null");
}

const Node *node_get(const Node *map, const char *key) {
    for (size_t i = 0; map->kind == NODE_MAP && i < map->count; i++) {
        if (strcmp(map->items[i].key, key) == 0) {
            return &map->items[i];
        }
    }
    return NULL;
}

const char *node_get_text(const Node *map, const char *key) {
    const Node *value = node_get(map, key);
    return value && node_is_scalar(value) && !node_is_null(value) ? value->text : NULL;
}

void node_put_at(Arena *arena, Node *collection, size_t index, Node item) {
    uint32_t count = collection->count + (index == collection->count);
    Node *items = arena_allocate(arena, count, sizeof *items);
    for (size_t i = 0; i < count; i++) {
        items[i] = i == index ? item : collection->items[i];
    }
    collection->items = items;
    collection->count = count;
}

void node_put(Arena *arena, Node *map, const char *key, Node value) {
    const Node *old = node_get(map, key);
    value.key = key;
    node_put_at(arena, map, old ? (size_t)(old - map->items) : map->count, value);
}

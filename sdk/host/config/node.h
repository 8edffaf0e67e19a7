/* A YAML document as a tree. Items never change once they are in a collection, so an alias is a
   copy of one Node, and a change copies only the way down to it. */
#ifndef HOST_CONFIG_NODE_H
#define HOST_CONFIG_NODE_H

#include "base/arena.h"
#include "base/error.h"

typedef enum {
    NODE_PLAIN,  /* a scalar without quotes */
    NODE_QUOTED, /* always text */
    NODE_LIST,
    NODE_MAP
} NodeKind;

typedef struct Node {
    const char *key; /* in a mapping */
    union {
        const char *text;
        const struct Node *items;
    };
    const char *file;
    int line; /* in a mapping, the key's */
    uint32_t count;
    NodeKind kind;
    int type;        /* the ScreeType that it was bound as, or 0 */
    bool is_default; /* it was bound to the value that its parameter has by default */
} Node;

static inline Where node_where(const Node *node) { return (Where){node->file, node->line}; }

static inline bool node_is_scalar(const Node *node) { return node->kind <= NODE_QUOTED; }

Node node_collection(NodeKind kind, Where where);
Node node_scalar(NodeKind kind, const char *text, Where where);

bool node_is_word(const Node *node, const char *word);

/* `null`, `~` or nothing at all. */
bool node_is_null(const Node *node);

/* NULL if there is no such key, or no mapping. */
const Node *node_get(const Node *map, const char *key);

/* NULL unless the key holds a scalar other than null. */
const char *node_get_text(const Node *map, const char *key);

/* Gives `collection` its own items, with this one replaced or, at the end, added. */
void node_put_at(Arena *arena, Node *collection, size_t index, Node item);
void node_put(Arena *arena, Node *map, const char *key, Node value);

#endif

/* YAML text to a tree, with anchors and merge keys resolved. */
#ifndef HOST_CONFIG_PARSE_H
#define HOST_CONFIG_PARSE_H

#include "config/node.h"

enum {
    CONFIG_MAX_BYTES = 64 << 20,
    CONFIG_MAX_DEPTH = 32,
    CONFIG_MAX_KEYS = 256,       /* in one mapping */
    CONFIG_MAX_VALUES = 8000000, /* with aliases written out */
};

/* Nodes stand at `where.file`, which must outlive them, and count lines from `where.line`. With 0
   they have no lines. An empty text gives a null. */
bool config_parse(Arena *arena, const char *text, size_t length, Where where, Node *root,
                  Error *error);

/* A whole file, with a zero after it, for the caller to free. NULL on failure. */
char *config_read(const char *path, size_t *length, Error *error);

#endif

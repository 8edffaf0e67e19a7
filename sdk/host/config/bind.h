/* Fills a struct from a mapping, by a table of parameters. */
#ifndef HOST_CONFIG_BIND_H
#define HOST_CONFIG_BIND_H

#include "config/node.h"
#include "loader/params.h"

/* Types for the host's own tables. The field is a `const Node *`, NULL if the key is absent. */
#define PARAM_ENTRY ((ScreeType)1001)   /* a mapping, read later */
#define PARAM_ENTRIES ((ScreeType)1002) /* a list of them */
#define PARAM_NAMES ((ScreeType)1003)   /* a name, or a list of names */

typedef struct {
    const ScreeParam *param;
    const Node *node;
} Fallback;

typedef struct {
    Arena *keep;        /* for what the structs point at */
    Arena scratch;      /* for nodes */
    const char *folder; /* that paths are relative to; NULL is the working directory */
    Error *error;
    ARRAY(Fallback) fallbacks; /* parsed once, however many rows use them */
} Binder;

void binder_free(Binder *binder);

bool param_is_optional(const ScreeParam *param);

/* Refuses a key that is in neither table. Either may be NULL. `owner` reads as "in OWNER". */
bool bind_check_keys(Binder *binder, const Node *map, const ScreeParam *table,
                     const ScreeParam *second, const char *owner);

/* Reads the table's keys and ignores others. Adds them to the mapping `resolved`, with defaults
   filled in and paths absolute, so that binding that gives the same bits. */
bool bind_members(Binder *binder, const Node *map, const ScreeParam *table, const char *owner,
                  void *target, Node *resolved);

#endif

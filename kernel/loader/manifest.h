/* The INI file that describes a plugin. Reading it runs none of the plugin's code. */
#ifndef KERNEL_LOADER_MANIFEST_H
#define KERNEL_LOADER_MANIFEST_H

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char *text; /* a YAML mapping of parameters */
    long line;
} Sample;

typedef struct Manifest {
    const char *path; /* of the manifest itself */
    const char *name, *version, *summary, *extensions;
    const char *files;   /* that an output writes, such as NAME.csv; may be NULL */
    const char *library; /* absolute */
    ScreeKind kind;      /* 0 if a bad manifest leaves it open */
    const char *problem; /* why it cannot be used, or NULL */
    Sample *samples;     /* for `scree plugin test` */
    size_t sample_count;

    size_t rank;            /* of its folder in the search path */
    struct Library *loaded; /* once it is */
} Manifest;

const char *kind_name(ScreeKind kind);

/* 0 on failure. */
ScreeKind kind_parse(const char *name, Where where, Error *error);

#define PLUGIN_NAME_RULE "a name is a letter, then up to 47 letters, digits, - or _"
bool is_plugin_name(const char *name);

/* False if this is plainly some other INI file. A bad manifest has a `problem`, and still the name
   that it seems to mean. */
bool manifest_read(Arena *arena, const char *path, Manifest *manifest);

bool manifest_claims(const Manifest *manifest, const char *extension);

#endif

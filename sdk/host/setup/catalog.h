/* The manifests on the search path. */
#ifndef HOST_SETUP_CATALOG_H
#define HOST_SETUP_CATALOG_H

#include "loader/manifest.h"

/* All zeros is an empty one. */
typedef struct {
    Arena arena;
    ARRAY(Manifest *) manifests; /* in the order of the search */
    ARRAY(const char *) folders;
    ARRAY(const char *) unread; /* folders that could not be searched, each with the cause */
} Catalog;

/* Searches an absolute folder, and two levels of folders in it, after those added so far. */
void catalog_add(Catalog *catalog, const char *folder);

/* A line for each broken manifest and unread folder. Any of them may hold the plugin that the user
   means, since what a broken manifest was to override cannot be told from it. */
const char *catalog_warnings(Catalog *catalog);

/* The first of that kind and name. NULL on failure, which is reported at `where`. */
Manifest *catalog_find(const Catalog *catalog, ScreeKind kind, const char *name, Where where,
                       Error *error);

/* The same by the extension of a file, a last ".gz" aside. */
Manifest *catalog_find_format(const Catalog *catalog, ScreeKind kind, const char *file,
                              Error *error);

/* The next of the same kind and name, which `manifest` hides. NULL if there is none. */
const Manifest *catalog_twin(const Catalog *catalog, const Manifest *manifest);

/* Also closes the libraries. */
void catalog_free(Catalog *catalog);

#endif

/* A plugin's shared object, opened and checked against its manifest and the ABI. */
#ifndef KERNEL_LOADER_LIBRARY_H
#define KERNEL_LOADER_LIBRARY_H

#include "loader/instance.h"
#include "loader/manifest.h"

typedef struct Library {
    void *handle;
    Instance blank; /* with its tables set, and nothing else */
    Arena arena;
} Library;

/* Opens it once, into `manifest->loaded`. A failure is reported at `where`. */
bool library_load(Manifest *manifest, Where where, Error *error);
void library_close(Library *library);

#endif

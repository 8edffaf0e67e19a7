/* A plugin's shared object, opened and checked against its manifest and the ABI. */
#ifndef KERNEL_LOADER_LIBRARY_H
#define KERNEL_LOADER_LIBRARY_H

#include "loader/manifest.h"

#include <scree/scree.h>

typedef union {
    ScreeWall wall;
    ScreeCollision collision;
    ScreeIntegrator integrator;
    ScreeField field;
    ScreeSource source;
    ScreeOutput output;
} KindTable;

/* The tables, the parameters' too, are copies at this kernel's sizes. */
typedef struct Library {
    void *handle;
    ScreePlugin plugin;
    KindTable table;
    Arena arena;
} Library;

/* Opens it once, into `manifest->loaded`. A failure is reported at `where`. */
bool library_load(Manifest *manifest, Where where, Error *error);
void library_close(Library *library);

#endif

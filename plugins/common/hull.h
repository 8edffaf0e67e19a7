/* The inside of a closed mesh, or of an ellipsoid as a fine one. */
#ifndef COMMON_HULL_H
#define COMMON_HULL_H

#include "mesh/solid.h"
#include "mesh/tree.h"

#include <scree/random.h>

typedef struct {
    Solid solid; /* without its triangles */
    Tree tree;
    double room; /* a sphere of this radius is sure to find a place */
} Hull;

/* From a file, or with NULL from `semi_axes`. Free it also if this fails. */
bool hull_make(Hull *hull, const ScreeHost *host, const char *path, double scale,
               ScreeVec semi_axes);
void hull_free(Hull *hull);

bool hull_contains(const Hull *hull, ScreeVec point);

/* Uniformly, a centre for a sphere that lies wholly inside. */
ScreeVec hull_draw(const Hull *hull, double radius, ScreeRandom *random);

#endif

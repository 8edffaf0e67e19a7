/* A closed mesh, with all its faces wound anticlockwise as seen from outside. */
#ifndef MESH_SOLID_H
#define MESH_SOLID_H

#include "read.h"

typedef struct {
    Soup soup;
    ScreeVec low, high, centre; /* of the box round it */
    double volume;
} Solid;

/* Set the soup's scale first, and free its triangles also if this fails. A shell within another is
   a cavity. A mesh that bounds no solid is refused, with the place. */
bool solid_read(Solid *solid, const ScreeHost *host, const char *path);

/* The same for a soup that is filled, and has no folds. Its `path` is for messages, and may be
 * NULL. */
bool solid_close(Solid *solid, const ScreeHost *host, const char *path);

static inline ScreeVec triangle_twice_area(const Triangle *triangle) {
    const ScreeVec *corners = triangle->corners;
    return scree_cross(scree_sub(corners[1], corners[0]), scree_sub(corners[2], corners[0]));
}

/* A direction that no mesh's edges have. */
static inline ScreeVec odd_ray(void) { return scree_vec(0.5410278946, 0.3271936507, 0.7747423518); }

/* How many of the triangles that ray from the point crosses. */
size_t count_crossings(const Triangle *triangles, size_t count, ScreeVec point);

#endif

/* Triangles as a file gives them, with nothing known of how they join. */
#ifndef MESH_SOUP_H
#define MESH_SOUP_H

#include <scree/vec.h>

#include <stddef.h>

#define TRIANGLE_LIMIT 50000000
#define CORNER_LIMIT 4096 /* of one face */

typedef struct {
    ScreeVec corners[3];
} Triangle;

typedef struct {
    double scale;
    Triangle *triangles; /* scaled; the caller frees them */
    size_t count, capacity;
} Soup;

/* Cuts a face into triangles and adds them, spoiling `corners`. Returns NULL, or why it cannot. */
const char *soup_add(Soup *soup, ScreeVec *corners, size_t count);

/* An array with room for item `count`, or NULL with `items` left as it was. */
void *with_room(void *items, size_t count, size_t *capacity, size_t item_size);

#endif

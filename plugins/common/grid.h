/* Spheres of any sizes, added one by one, and which of them another would overlap. */
#ifndef COMMON_GRID_H
#define COMMON_GRID_H

#include <scree/frame.h>

#define GRID_LEVELS 32

typedef struct {
    ScreeVec centre;
    double radius;
    uint32_t next; /* spheres count from 1, and 0 ends a chain */
} GridSphere;

/* A shift by -1, 0 or 1 periods along each axis. The opposite of image i is GRID_IMAGES - 1 - i. */
#define GRID_IMAGES 27

typedef struct {
    const ScreeFrame *frame; /* for its box */
    GridSphere *spheres;
    uint32_t *heads; /* of chains of spheres, by a cell's hash */
    uint32_t count, mask;
    int levels; /* up to the coarsest in use */
    double cells_per_length[GRID_LEVELS];
    double largest[GRID_LEVELS]; /* radius on each level */
    double largest_of_all;
} Grid;

/* `edge` is that of the finest cells. False without memory; free the grid either way. */
bool grid_init(Grid *grid, const ScreeFrame *frame, uint64_t capacity, double edge);
void grid_free(Grid *grid);

/* Keeps the first so many. */
void grid_keep(Grid *grid, uint32_t count);

/* Centres lie in the periodic box. */
void grid_add(Grid *grid, ScreeVec centre, double radius);

/* Learns of a sphere that overlaps the one sought, once that is shifted to `image`. It may learn of
   it twice. Returns true to end the search. */
typedef bool (*GridVisit)(void *context, uint32_t sphere, unsigned image);

/* Whether the search was ended. Without a visitor, the first overlap ends it. */
bool grid_search(const Grid *grid, ScreeVec centre, double radius, GridVisit visit, void *context);

ScreeVec grid_shift(const ScreeFrame *frame, unsigned image);
ScreeVec grid_wrap(const ScreeFrame *frame, ScreeVec point);

#endif

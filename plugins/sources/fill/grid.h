/* Spheres of any sizes, added one by one, and whether another would overlap any of them. */
#ifndef FILL_GRID_H
#define FILL_GRID_H

#include <scree/vec.h>

#include <stddef.h>
#include <stdint.h>

#define GRID_LEVELS 32

typedef struct GridSphere GridSphere;

typedef struct {
    GridSphere *spheres;
    uint32_t *heads; /* of chains of spheres, by a cell's hash */
    uint32_t count, mask;
    int levels; /* up to the coarsest in use */
    double cells_per_length[GRID_LEVELS];
    double largest[GRID_LEVELS]; /* radius on each level */
    double largest_of_all;
} Grid;

/* `edge` is that of the finest cells. False without memory; free the grid either way. */
bool grid_init(Grid *grid, uint64_t capacity, double edge);
void grid_free(Grid *grid);

void grid_add(Grid *grid, ScreeVec centre, double radius);
bool grid_overlaps(const Grid *grid, ScreeVec centre, double radius);

#endif

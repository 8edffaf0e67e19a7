/* Hashed cells on levels, each with twice the edge of the one below. A sphere is on the finest
   level whose cells are as wide as it, so a small one looks into few cells on every level. */
#include "grid.h"

#include <stdlib.h>

struct GridSphere {
    ScreeVec centre;
    double radius;
    uint32_t next; /* spheres count from 1, and 0 ends a chain */
};

typedef struct {
    int64_t x, y, z;
} Cell;

bool grid_init(Grid *grid, uint64_t capacity, double edge) {
    *grid = (Grid){.mask = 1};
    if (capacity > INT32_MAX) {
        return false;
    }
    while (grid->mask < 2 * capacity) {
        grid->mask = 2 * grid->mask + 1;
    }
    /* The last level stays one endless cell. */
    for (int level = 0; level + 1 < GRID_LEVELS; level++) {
        grid->cells_per_length[level] = ldexp(1 / edge, -level);
    }
    grid->spheres = calloc(capacity + 1, sizeof *grid->spheres);
    grid->heads = calloc((size_t)grid->mask + 1, sizeof *grid->heads);
    return grid->spheres != NULL && grid->heads != NULL;
}

void grid_free(Grid *grid) {
    free(grid->spheres);
    free(grid->heads);
}

/* Rounds down, and only has to keep order where lengths are absurd. */
static int64_t index_of(double cells) {
    double bounded = cells > -1e18 ? (cells < 1e18 ? cells : 1e18) : -1e18;
    int64_t index = (int64_t)bounded;
    return index - ((double)index > bounded);
}

static Cell cell_of(const Grid *grid, int level, ScreeVec point, double shift) {
    double scale = grid->cells_per_length[level];
    return (Cell){index_of((point.x + shift) * scale), index_of((point.y + shift) * scale),
                  index_of((point.z + shift) * scale)};
}

/* Cells of one row stay side by side in memory. */
static uint32_t *head_of(const Grid *grid, int level, Cell cell) {
    uint64_t row = (uint64_t)cell.y * 0x9e3779b97f4a7c15U + (uint64_t)cell.z * 0xc2b2ae3d27d4eb4fU +
                   (uint64_t)level * 0x165667b19e3779f9U;
    return &grid->heads[((row >> 32U) + (uint64_t)cell.x) & grid->mask];
}

void grid_add(Grid *grid, ScreeVec centre, double radius) {
    int level = 0;
    while (2 * radius * grid->cells_per_length[level] > 1) {
        level++;
    }
    grid->levels = level < grid->levels ? grid->levels : level + 1;
    grid->largest[level] = fmax(grid->largest[level], radius);
    grid->largest_of_all = fmax(grid->largest_of_all, radius);
    uint32_t *head = head_of(grid, level, cell_of(grid, level, centre, 0));
    grid->spheres[++grid->count] = (GridSphere){centre, radius, *head};
    *head = grid->count;
}

static bool overlaps_chain(const Grid *grid, uint32_t first, ScreeVec centre, double radius) {
    for (uint32_t at = first; at != 0; at = grid->spheres[at].next) {
        const GridSphere *other = &grid->spheres[at];
        ScreeVec apart = scree_sub(centre, other->centre);
        if (scree_dot(apart, apart) < (radius + other->radius) * (radius + other->radius)) {
            return true;
        }
    }
    return false;
}

static bool overlaps_level(const Grid *grid, int level, ScreeVec centre, double radius) {
    /* Most tries fail, and most of those in their own cell. */
    if (overlaps_chain(grid, *head_of(grid, level, cell_of(grid, level, centre, 0)), centre,
                       radius)) {
        return true;
    }
    Cell low = cell_of(grid, level, centre, -(radius + grid->largest[level]));
    Cell high = cell_of(grid, level, centre, radius + grid->largest[level]);
    for (Cell cell = low; cell.z <= high.z; cell.z++) {
        for (cell.y = low.y; cell.y <= high.y; cell.y++) {
            for (cell.x = low.x; cell.x <= high.x; cell.x++) {
                if (overlaps_chain(grid, *head_of(grid, level, cell), centre, radius)) {
                    return true;
                }
            }
        }
    }
    return false;
}

bool grid_overlaps(const Grid *grid, ScreeVec centre, double radius) {
    for (int level = grid->levels - 1; level >= 0; level--) {
        if (grid->largest[level] > 0 && overlaps_level(grid, level, centre, radius)) {
            return true;
        }
    }
    return false;
}

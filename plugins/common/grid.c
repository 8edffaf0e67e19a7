/* Hashed cells on levels, each with twice the edge of the one below. A sphere is on the finest
   level whose cells are as wide as it, so a small one looks into few cells on every level. */
#include "grid.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int64_t x, y, z;
} Cell;

bool grid_init(Grid *grid, const ScreeFrame *frame, uint64_t capacity, double edge) {
    *grid = (Grid){.frame = frame, .mask = 1};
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

void grid_keep(Grid *grid, uint32_t count) {
    memset(grid->heads, 0, ((size_t)grid->mask + 1) * sizeof *grid->heads);
    memset(grid->largest, 0, sizeof grid->largest);
    grid->largest_of_all = 0;
    grid->count = 0;
    for (uint32_t at = 1; at <= count; at++) {
        grid_add(grid, grid->spheres[at].centre, grid->spheres[at].radius);
    }
}

typedef struct {
    ScreeVec centre;
    double radius;
    unsigned image;
    GridVisit visit;
    void *context;
} Search;

static inline bool search_chain(const Grid *grid, uint32_t first, const Search *search) {
    for (uint32_t at = first; at != 0; at = grid->spheres[at].next) {
        const GridSphere *other = &grid->spheres[at];
        ScreeVec apart = scree_sub(search->centre, other->centre);
        double reach = search->radius + other->radius;
        if (scree_dot(apart, apart) < reach * reach &&
            (search->visit == NULL || search->visit(search->context, at, search->image))) {
            return true;
        }
    }
    return false;
}

static bool search_level(const Grid *grid, int level, const Search *search) {
    /* Most tries fail, and most of those in their own cell. */
    if (search->visit == NULL &&
        search_chain(grid, *head_of(grid, level, cell_of(grid, level, search->centre, 0)),
                     search)) {
        return true;
    }
    Cell low = cell_of(grid, level, search->centre, -(search->radius + grid->largest[level]));
    Cell high = cell_of(grid, level, search->centre, search->radius + grid->largest[level]);
    for (Cell cell = low; cell.z <= high.z; cell.z++) {
        for (cell.y = low.y; cell.y <= high.y; cell.y++) {
            for (cell.x = low.x; cell.x <= high.x; cell.x++) {
                if (search_chain(grid, *head_of(grid, level, cell), search)) {
                    return true;
                }
            }
        }
    }
    return false;
}

static bool search_levels(const Grid *grid, const Search *search) {
    for (int level = grid->levels - 1; level >= 0; level--) {
        if (grid->largest[level] > 0 && search_level(grid, level, search)) {
            return true;
        }
    }
    return false;
}

bool grid_search(const Grid *grid, ScreeVec centre, double radius, GridVisit visit, void *context) {
    const ScreeFrame *frame = grid->frame;
    Search search = {centre, radius, GRID_IMAGES / 2, visit, context};
    if (search_levels(grid, &search)) {
        return true;
    }
    double reach = radius + grid->largest_of_all;
    unsigned first[3];
    unsigned last[3];
    for (int axis = 0; axis < 3; axis++) {
        double at = scree_component(centre, axis);
        first[axis] = frame->periodic[axis] && frame->high[axis] - at < reach ? 0 : 1;
        last[axis] = frame->periodic[axis] && at - frame->low[axis] < reach ? 2 : 1;
    }
    for (unsigned z = first[2]; z <= last[2]; z++) {
        for (unsigned y = first[1]; y <= last[1]; y++) {
            for (unsigned x = first[0]; x <= last[0]; x++) {
                search.image = x + 3 * y + 9 * z;
                search.centre = scree_add(centre, grid_shift(frame, search.image));
                if (search.image != GRID_IMAGES / 2 && search_levels(grid, &search)) {
                    return true;
                }
            }
        }
    }
    return false;
}

ScreeVec grid_shift(const ScreeFrame *frame, unsigned image) {
    double by[3];
    for (int axis = 0; axis < 3; axis++, image /= 3) {
        by[axis] = (image % 3 - 1.0) * (frame->high[axis] - frame->low[axis]);
    }
    return scree_vec(by[0], by[1], by[2]);
}

ScreeVec grid_wrap(const ScreeFrame *frame, ScreeVec point) {
    double at[3] = {point.x, point.y, point.z};
    for (int axis = 0; axis < 3; axis++) {
        if (frame->periodic[axis]) {
            double period = frame->high[axis] - frame->low[axis];
            at[axis] -= period * floor((at[axis] - frame->low[axis]) / period);
        }
    }
    return scree_vec(at[0], at[1], at[2]);
}

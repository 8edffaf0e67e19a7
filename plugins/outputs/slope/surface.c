#include "surface.h"

#include <stdlib.h>

typedef struct {
    ScreeVec position;
    double radius;
    int64_t column, row;
    size_t next; /* in its bucket, counted from 1 */
    bool stuck;
} Grain;

/* The particles in and beside the strip, hashed by their cell as seen from the side. */
typedef struct {
    Grain *grains;
    size_t *buckets;
    size_t count, capacity;
} Grid;

static int64_t cell_of(double coordinate, double cell) {
    return (int64_t)floor(scree_clamp(coordinate / cell, -1e15, 1e15));
}

static size_t *bucket_of(const Grid *grid, int64_t column, int64_t row) {
    uint64_t hash = (uint64_t)column * 0x9e3779b97f4a7c15U + (uint64_t)row;
    return &grid->buckets[hash % grid->capacity];
}

static bool gather(const Strip *strip, ScreeFrame *frame, Grid *grid) {
    double cell = 2 * strip->largest_radius * strip->within;
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        double position = scree_dot(p->position, strip->across);
        if (position < strip->low - cell || position > strip->high + cell) {
            continue;
        }
        if (grid->count == grid->capacity) {
            grid->capacity = 2 * grid->capacity + 1023;
            Grain *grains = realloc(grid->grains, grid->capacity * sizeof(Grain));
            if (!grains) {
                return false;
            }
            grid->grains = grains;
        }
        grid->grains[grid->count++] = (Grain){
            .position = p->position,
            .radius = p->radius,
            .column = cell_of(position, cell),
            .row = cell_of(scree_dot(p->position, strip->up), cell),
            .stuck = p->stuck != NULL,
        };
    }
    grid->buckets = calloc(grid->capacity + 1, sizeof(size_t));
    for (size_t i = 0; grid->buckets && i < grid->count; i++) {
        size_t *bucket = bucket_of(grid, grid->grains[i].column, grid->grains[i].row);
        grid->grains[i].next = *bucket;
        *bucket = i + 1;
    }
    return grid->buckets != NULL;
}

static double separation(const ScreeFrame *frame, ScreeVec a, ScreeVec b) {
    double squares = 0;
    for (int axis = 0; axis < 3; axis++) {
        double gap = scree_component(a, axis) - scree_component(b, axis);
        if (frame->periodic[axis]) {
            gap = remainder(gap, frame->high[axis] - frame->low[axis]);
        }
        squares += gap * gap;
    }
    return sqrt(squares);
}

/* Stuck neighbours count as one, or a grain that is wedged in a lining would be the bed's top. */
static bool in_bed(const Strip *strip, const ScreeFrame *frame, const Grid *grid,
                   const Grain *grain) {
    bool has_stuck = false;
    int64_t found = 0;
    for (int cell = 0; cell < 9; cell++) {
        int64_t column = grain->column + cell % 3 - 1;
        int64_t row = grain->row + cell / 3 - 1;
        for (size_t at = *bucket_of(grid, column, row); at > 0 && found < strip->neighbours;
             at = grid->grains[at - 1].next) {
            const Grain *other = &grid->grains[at - 1];
            bool is_near = other != grain && other->column == column && other->row == row &&
                           separation(frame, grain->position, other->position) <=
                               strip->within * (grain->radius + other->radius);
            found += is_near && !(other->stuck && has_stuck);
            has_stuck |= is_near && other->stuck;
        }
    }
    return found >= strip->neighbours;
}

bool find_surface(const Strip *strip, ScreeFrame *frame, Top *tops) {
    for (size_t bin = 0; bin < strip->bins; bin++) {
        tops[bin] = (Top){NAN, -INFINITY};
    }
    Grid grid = {0};
    bool gathered = gather(strip, frame, &grid);
    for (size_t i = 0; gathered && i < grid.count; i++) {
        const Grain *grain = &grid.grains[i];
        Top top = {scree_dot(grain->position, strip->across),
                   scree_dot(grain->position, strip->up)};
        double bin = (top.position - strip->low) / (strip->high - strip->low) * (double)strip->bins;
        if (!grain->stuck && bin >= 0 && bin < (double)strip->bins &&
            top.height > tops[(size_t)bin].height && in_bed(strip, frame, &grid, grain)) {
            tops[(size_t)bin] = top;
        }
    }
    free(grid.grains);
    free(grid.buckets);
    return gathered;
}

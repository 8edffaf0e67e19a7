/* Measuring overlaps among the particles of a loaded search, and with the walls. */
#ifndef KERNEL_SEARCH_OVERLAP_H
#define KERNEL_SEARCH_OVERLAP_H

#include "search/neighbours.h"

typedef struct {
    double depth; /* in the smaller radius */
    uint32_t index;
    uint32_t partner; /* a particle, or WALL_BIT and a wall */
    bool excessive;   /* beyond round-off */
} Overlap;

/* The deepest overlap of a free particle of this rank, or with `stop_early` the first that is
   excessive. Stuck particles may overlap walls and each other. */
Overlap overlap_find_from(Neighbours *near, uint32_t first, bool stop_early);

static inline Overlap overlap_find(Neighbours *near, bool stop_early) {
    return overlap_find_from(near, 0, stop_early);
}

/* Marks the walls that hem in some particles, or the clusters that they touch. */
void overlap_find_pinching_walls(Neighbours *near, const Indices *starts, bool *pinching);

#endif

/* Measuring overlaps among the particles of a loaded engine, and with the walls. */
#ifndef KERNEL_ENGINE_OVERLAP_H
#define KERNEL_ENGINE_OVERLAP_H

#include "engine/engine.h"

typedef struct {
    double depth; /* in the smaller radius */
    uint32_t index;
    uint32_t partner; /* a particle, or WALL_BIT and a wall */
    bool excessive;   /* beyond round-off */
} Overlap;

/* The deepest overlap of a free particle of this rank, or with `stop_early` the first that is
   excessive. Stuck particles may overlap walls and each other. */
Overlap overlap_find(Engine *engine, bool stop_early);

/* Marks the walls that hem in some particles, or the clusters that they touch. */
void overlap_find_pinching_walls(Engine *engine, const Indices *starts, bool *pinching);

#endif

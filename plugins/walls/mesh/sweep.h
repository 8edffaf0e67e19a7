/* A sphere's flight through the tree. */
#ifndef MESH_SWEEP_H
#define MESH_SWEEP_H

#include "common/mesh/tree.h"

#include <scree/march.h>

/* Before `time` the sphere closes on no facet that it touches. That is its first contact, unless it
   is doubtful: the sphere grazes, lingers, overlaps, stands still or is out of the boxes' range. */
typedef struct {
    double time;
    bool doubtful;
} Touch;

/* At INFINITY if it lies beyond the horizon, which has no other say. */
Touch tree_first_touch(const Tree *tree, const ScreeFlight *flight);

#endif

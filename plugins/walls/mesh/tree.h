/* A hierarchy of boxes over a mesh. Each box is turned to fit its patch of surface, and so is
   thin: a sphere much larger than the triangles still opens only a few boxes on each level. */
#ifndef MESH_TREE_H
#define MESH_TREE_H

#include "facet.h"

#include <stdint.h>

#define TREE_DEPTH_LIMIT 32

typedef struct {
    ScreeVec axes[3];
    double middle[3], half[3]; /* along the axes */
    uint32_t first;            /* of a leaf's facets, or of a branch's two nodes */
    uint32_t count;            /* of facets; 0 for a branch */
} Node;

typedef struct {
    Node *nodes;
    Facet *facets;
    size_t facet_count;
    double bound; /* no point is further from the origin */
} Tree;

/* Reorders the triangles, of which there is at least one. False if memory runs out. */
bool tree_build(Tree *tree, Triangle *triangles, size_t count);
void tree_free(Tree *tree);

ScreeVec tree_nearest(const Tree *tree, ScreeVec point);

#endif

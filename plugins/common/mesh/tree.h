/* A hierarchy of boxes over a mesh. Each box is turned to fit its patch of surface, and so is
   thin: a sphere much larger than the triangles still opens only a few boxes on each level. */
#ifndef MESH_TREE_H
#define MESH_TREE_H

#include "facet.h"

#include <stdint.h>

#define BRANCHES 8
#define TREE_DEPTH_LIMIT 16
#define LEAF 0x80000000U
#define CACHE_LINE 64

/* Boxes side by side, for the compiler to measure at once. They are in single precision, about the
   tree's centre and in its unit, and padded for that. Only facets decide a result. */
typedef struct {
    float axes[3][3][BRANCHES];
    float middle[3][BRANCHES], half[3][BRANCHES]; /* along the axes */
    uint32_t content[BRANCHES];                   /* a node, or LEAF + a facet */
} Node;

typedef struct {
    Node *nodes;
    Facet *facets;
    size_t facet_count;
    ScreeVec centre;
    double zoom;  /* one over the unit */
    double bound; /* no point is further from the origin */
} Tree;

/* Reorders the triangles, of which there is at least one. False if memory runs out. */
bool tree_build(Tree *tree, Triangle *triangles, size_t count);
void tree_free(Tree *tree);

ScreeVec tree_nearest(const Tree *tree, ScreeVec point);

/* The facets within `reach`, in an order that does not depend on it. It stops at one more than
   there is room for. */
size_t tree_list(const Tree *tree, ScreeVec point, double reach, uint32_t *facets, size_t room);

#endif

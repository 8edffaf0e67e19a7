/* How a mesh's facets join, and what that means for a soft sphere that touches several. */
#ifndef MESH_SEAMS_H
#define MESH_SEAMS_H

#include "common/mesh/tree.h"

#include <scree/wall.h>

/* A facet's outline is its corners, and the corners of others that lie on its sides. */
typedef struct {
    ScreeVec *vertices;
    uint32_t *outlines; /* the numbers of vertices; a facet that repeats another has none */
    size_t *starts;     /* where each facet's outline begins, and where the last ends */
    double crack;       /* the widest gap that counts as closed */
} Seams;

/* The triangles are in the tree's order. False if memory runs out; free the seams either way. */
bool seams_build(Seams *seams, const Tree *tree, const Triangle *triangles);
void seams_free(Seams *seams);

/* The `contacts` of a ScreeWall. */
void seams_contacts(const Seams *seams, const Tree *tree, const ScreeProximity *ball);

/* For sets that are joined by making one's root the parent of the other's. */
static inline uint32_t root_of(uint32_t *parents, uint32_t item) {
    while (parents[item] != item) {
        item = parents[item] = parents[parents[item]];
    }
    return item;
}

static inline uint64_t edge_key(uint32_t a, uint32_t b) {
    return a < b ? (uint64_t)a << 32U | b : (uint64_t)b << 32U | a;
}

/* How far along a segment its nearest point lies, from 0 to 1. */
static inline double segment_share(ScreeVec from, ScreeVec to, ScreeVec point) {
    ScreeVec along = scree_sub(to, from);
    double share = scree_dot(scree_sub(point, from), along) / scree_dot(along, along);
    return share > 0 ? fmin(share, 1) : 0;
}

static inline ScreeVec segment_point(ScreeVec from, ScreeVec to, double share) {
    return share < 1 ? scree_add_scaled(from, scree_sub(to, from), share) : to;
}

/* For comparisons that qsort can use. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#endif

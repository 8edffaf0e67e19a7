#include "tree.h"

typedef struct {
    const Node *node;
    double distance_squared;
} Visit;

static inline Visit visit(const Node *node, ScreeVec point) {
    Visit result = {node, 0};
    for (int i = 0; i < 3; i++) {
        double beyond = fabs(scree_dot(point, node->axes[i]) - node->middle[i]) - node->half[i];
        beyond += fabs(beyond); /* twice the positive part, with no branch to mispredict */
        result.distance_squared += beyond * beyond;
    }
    result.distance_squared *= 0.25;
    return result;
}

ScreeVec tree_nearest(const Tree *tree, ScreeVec point) {
    ScreeVec nearest = tree->facets[0].origin;
    double least = INFINITY;
    Visit waiting[TREE_DEPTH_LIMIT] = {{tree->nodes, 0}};
    for (size_t count = 1; count > 0;) {
        Visit at = waiting[--count];
        while (at.distance_squared < least && at.node->count == 0) {
            Visit pair[2] = {visit(&tree->nodes[at.node->first], point),
                             visit(&tree->nodes[at.node->first + 1], point)};
            int nearer = pair[1].distance_squared < pair[0].distance_squared;
            at = pair[nearer];
            waiting[count] = pair[1 - nearer];
            count += waiting[count].distance_squared < least;
        }
        for (uint32_t i = 0; at.distance_squared < least && i < at.node->count; i++) {
            ScreeVec candidate = facet_nearest(&tree->facets[at.node->first + i], point);
            ScreeVec away = scree_sub(point, candidate);
            if (scree_dot(away, away) < least) {
                least = scree_dot(away, away);
                nearest = candidate;
            }
        }
    }
    return nearest;
}

/* Opens the nearest box first, until none is nearer than the best facet. */
#include "tree.h"

#include <string.h>

/* With more nodes open the search goes depth first, which needs little room. */
#define CROWD 32

/* A squared distance, whose bits order as an integer's, with a box's number in the last few. */
typedef int32_t Key;

#define SPENT INT32_MAX

typedef struct {
    Key keys[BRANCHES];
    const Node *node;
} Opened;

static inline Key key_of(float distance_squared) {
    Key key = 0;
    memcpy(&key, &distance_squared, sizeof key);
    return key & (INT32_MAX - (BRANCHES - 1));
}

static inline Key least_key(const Opened *opened) {
    Key least = SPENT;
    for (int i = 0; i < BRANCHES; i++) {
        least = opened->keys[i] < least ? opened->keys[i] : least;
    }
    return least;
}

/* Twice the distance beyond a pair of faces, with no branch. */
static inline float beyond(const Node *node, int axis, int box, const float point[3]) {
    float along = node->axes[axis][0][box] * point[0] + node->axes[axis][1][box] * point[1] +
                  node->axes[axis][2][box] * point[2];
    float excess = fabsf(along - node->middle[axis][box]) - node->half[axis][box];
    return excess + fabsf(excess);
}

static inline Key open_node(Opened *opened, const Node *node, const float point[3]) {
    opened->node = node;
    for (int box = 0; box < BRANCHES; box++) {
        float x = beyond(node, 0, box, point);
        float y = beyond(node, 1, box, point);
        float z = beyond(node, 2, box, point);
        opened->keys[box] = key_of(x * x + y * y + z * z) | box;
    }
    return least_key(opened);
}

static inline size_t most_promising(const Key *firsts, size_t count) {
    size_t best = count - 1;
    Key least = firsts[best];
    for (size_t i = 0; count < CROWD && i < count; i++) {
        best = firsts[i] < least ? i : best;
        least = firsts[i] < least ? firsts[i] : least;
    }
    return best;
}

ScreeVec tree_nearest(const Tree *tree, ScreeVec point) {
    ScreeVec nearest = tree->facets[0].origin;
    ScreeVec local = scree_scale(scree_sub(point, tree->centre), tree->zoom);
    if (!(scree_dot(local, local) < 1e32)) {
        return nearest; /* from so far, all points are equally near to round-off */
    }
    const float rough[3] = {(float)local.x, (float)local.y, (float)local.z};
    double least = INFINITY;
    Key limit = key_of(INFINITY);

    Opened opened[CROWD + TREE_DEPTH_LIMIT];
    Key firsts[CROWD + TREE_DEPTH_LIMIT] = {open_node(opened, tree->nodes, rough)};
    for (size_t count = 1; count > 0;) {
        size_t at = most_promising(firsts, count);
        if (firsts[at] >= limit) {
            count = count < CROWD ? 0 : count - 1;
            continue;
        }
        int box = firsts[at] & (BRANCHES - 1);
        uint32_t content = opened[at].node->content[box];
        opened[at].keys[box] = SPENT;
        firsts[at] = least_key(&opened[at]);
        if (content < LEAF) {
            firsts[count] = open_node(&opened[count], &tree->nodes[content], rough);
            count += firsts[count] < limit;
            continue;
        }
        ScreeVec candidate = facet_nearest(&tree->facets[content - LEAF], point);
        ScreeVec away = scree_sub(point, candidate);
        if (scree_dot(away, away) < least) {
            least = scree_dot(away, away);
            nearest = candidate;
            limit = key_of((float)(4.00002 * least * tree->zoom * tree->zoom)) + BRANCHES;
        }
    }
    return nearest;
}

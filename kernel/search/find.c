/* The tree search for any processor, and the choice of a faster one. */
#include "physics/grain.h"
#include "search/tree.h"

#define SCAN_TARGET

static inline size_t open_node(const TreeNode *node, Ball ball, uint32_t first, uint32_t *out) {
    size_t count = 0;
    for (uint32_t child = 0; child < TREE_FAN; child++) {
        double squared = 0;
        for (int axis = 0; axis < 3; axis++) {
            double at = scree_component(ball.centre, axis);
            double gap =
                greater(greater(node->low[axis][child] - at, at - node->high[axis][child]), 0);
            squared += gap * gap;
        }
        out[count] = first + child;
        count += squared <= ball.radius * ball.radius;
    }
    return count;
}

static inline size_t open_leaf(const TreeLeaf *leaf, unsigned used, const float *ball,
                               uint32_t *out) {
    size_t count = 0;
    for (unsigned slot = 0; slot < LEAF_SLOTS; slot++) {
        float x = leaf->x[slot] - ball[0];
        float y = leaf->y[slot] - ball[1];
        float z = leaf->z[slot] - ball[2];
        float reach = leaf->radius[slot] + ball[3];
        out[count] = leaf->items[slot];
        count += (used >> slot) & !(x * x + y * y + z * z > reach * reach);
    }
    return count;
}

#define SEARCH_TREE tree_search_portable
#include "search/find.h"

TreeSearch tree_search_for(VectorWidth width) {
#if defined(__x86_64__)
    if (width != VECTOR_PORTABLE) {
        return width == VECTOR_AVX512 ? tree_search_avx512 : tree_search_avx2;
    }
#endif
    return tree_search_portable;
}

/* Each node holds one sphere and halves its box for those that come later, so the depth does not
   depend on their order, and large spheres that come first cost the small ones nothing. */
#include "tree.h"

#include <stdlib.h>
#include <string.h>

struct TreeNode {
    ScreeVec centre;
    double radius, split;
    float largest[2];  /* radius on each side, rounded up */
    uint32_t child[2]; /* 0 for none */
    int axis;
};

static bool grow(Tree *tree) {
    size_t capacity = tree->capacity > 0 ? 2 * tree->capacity : 1024;
    TreeNode *nodes = capacity > UINT32_MAX ? NULL : realloc(tree->nodes, capacity * sizeof *nodes);
    if (nodes == NULL) {
        return false;
    }
    tree->nodes = nodes;
    free(tree->stack);
    tree->stack = malloc(capacity * sizeof *tree->stack);
    tree->capacity = capacity;
    return tree->stack != NULL;
}

bool tree_add(Tree *tree, ScreeVec centre, double radius) {
    if (tree->count == tree->capacity && !grow(tree)) {
        return false;
    }
    double low[3];
    double high[3];
    memcpy(low, tree->low, sizeof low);
    memcpy(high, tree->high, sizeof high);
    float rounded_up = nextafterf((float)radius, INFINITY);
    uint32_t added = (uint32_t)tree->count++;
    for (uint32_t at = 0; at != added;) {
        TreeNode *node = &tree->nodes[at];
        int side = scree_component(centre, node->axis) >= node->split;
        (side ? low : high)[node->axis] = node->split;
        node->largest[side] = fmaxf(node->largest[side], rounded_up);
        if (node->child[side] == 0) {
            node->child[side] = added;
        }
        at = node->child[side];
    }
    int axis = 0;
    for (int other = 1; other < 3; other++) {
        axis = high[other] - low[other] > high[axis] - low[axis] ? other : axis;
    }
    tree->nodes[added] = (TreeNode){
        .centre = centre, .radius = radius, .split = (low[axis] + high[axis]) / 2, .axis = axis};
    return true;
}

bool tree_overlaps(const Tree *tree, ScreeVec centre, double radius) {
    if (tree->count == 0) {
        return false;
    }
    const double at[3] = {centre.x, centre.y, centre.z};
    size_t waiting = 0;
    for (uint32_t index = 0;;) {
        const TreeNode *node = &tree->nodes[index];
        ScreeVec apart = scree_sub(centre, node->centre);
        if (scree_dot(apart, apart) < (radius + node->radius) * (radius + node->radius)) {
            return true;
        }
        double beyond = at[node->axis] - node->split;
        int side = beyond >= 0;
        if (node->child[!side] != 0 && fabs(beyond) < radius + node->largest[!side]) {
            tree->stack[waiting++] = node->child[!side];
        }
        index = node->child[side];
        if (index == 0) {
            if (waiting == 0) {
                return false;
            }
            index = tree->stack[--waiting];
        }
    }
}

double tree_largest_radius(const Tree *tree) {
    const TreeNode *root = tree->nodes;
    return tree->count == 0 ? 0 : fmax(root->radius, fmaxf(root->largest[0], root->largest[1]));
}

void tree_free(Tree *tree) {
    free(tree->nodes);
    free(tree->stack);
}

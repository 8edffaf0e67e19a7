/* The tree search, level by level, for a file that has defined SEARCH_TREE, SCAN_TARGET,
   `open_node` and `open_leaf`. Those two write all their lanes and count the hits, so no test is a
   branch. */

#include "base/pages.h"

enum { FEWEST_LEAVES_TO_PREFETCH = 1 << 10 };

SCAN_TARGET void SEARCH_TREE(Tree *tree, Ball ball, Indices *found) {
    uint32_t *open = tree->visits[0];
    uint32_t *next = tree->visits[1];
    size_t count = 1;
    bool is_large = tree->leaf_count >= FEWEST_LEAVES_TO_PREFETCH;
    open[0] = 0;
    for (int level = tree->levels; level-- > 0;) {
        const TreeNode *nodes = tree->nodes + tree->level_start[level];
        size_t hits = 0;
        for (size_t i = 0; is_large && level < 2 && i < count; i++) {
            fetch_all_ahead(&nodes[open[i]], sizeof(TreeNode));
        }
        for (size_t i = 0; i < count; i++) {
            hits += open_node(&nodes[open[i]], ball, open[i] * TREE_FAN, next + hits);
        }
        uint32_t *done = open;
        open = next;
        next = done;
        count = hits;
    }
    tree->opened += (double)count;
    for (size_t i = 0; is_large && i < count; i++) {
        fetch_ahead(&tree->heads[open[i]]);
        fetch_all_ahead(&tree->leaves[open[i]], sizeof(TreeLeaf));
    }

    ARRAY_RESERVE(*found, found->count + (count + 1) * LEAF_SLOTS);
    uint32_t *out = found->items + found->count;
    double unit = tree->inverse_unit;
    float radius = (float)(ball.radius * unit * (1 + LEAF_ROUNDING));
    for (size_t i = 0; i < count; i++) {
        const LeafHead *head = &tree->heads[open[i]];
        ScreeVec offset = scree_scale(scree_sub(ball.centre, head->origin), unit);
        float local[4] = {(float)offset.x, (float)offset.y, (float)offset.z, radius};
        out += open_leaf(&tree->leaves[open[i]], (unsigned)head->used, local, out);
    }
    found->count = (size_t)(out - found->items);
}

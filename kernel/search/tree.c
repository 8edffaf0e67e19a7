#include "search/tree.h"

#include "base/pages.h"
#include "physics/grain.h"
#include "search/cuts.h"

/* What building one leaf costs, in leaves opened by a search. */
static const double LEAF_COST = 180;

void tree_free(Tree *tree) {
    pages_free(tree->nodes);
    pages_free(tree->leaves);
    pages_free(tree->heads);
    pages_free(tree->visits[0]);
    pages_free(tree->visits[1]);
    *tree = (Tree){.search = tree->search};
}

static inline bool grow_box(TreeNode *node, size_t child, const double *low, const double *high) {
    bool grew = false;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        grew |= (low[axis] < node->low[axis][child]) | (high[axis] > node->high[axis][child]);
        node->low[axis][child] = lesser(low[axis], node->low[axis][child]);
        node->high[axis][child] = greater(high[axis], node->high[axis][child]);
    }
    return grew;
}

void tree_move(Tree *tree, uint32_t slot, Ball ball, uint32_t item) {
    size_t index = slot / LEAF_SLOTS;
    size_t lane = slot % LEAF_SLOTS;
    TreeLeaf *leaf = &tree->leaves[index];
    LeafHead *head = &tree->heads[index];
    if (!head->used) {
        head->origin = ball.centre;
    }
    ScreeVec offset = scree_scale(scree_sub(ball.centre, head->origin), tree->inverse_unit);
    double radius = ball.radius * tree->inverse_unit;
    double rounding = LEAF_ROUNDING * (fabs(offset.x) + fabs(offset.y) + fabs(offset.z) + radius);
    leaf->x[lane] = (float)offset.x;
    leaf->y[lane] = (float)offset.y;
    leaf->z[lane] = (float)offset.z;
    leaf->radius[lane] = (float)(radius + rounding);
    leaf->items[lane] = item;
    head->used |= UINT64_C(1) << lane;

    double low[3];
    double high[3];
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = scree_component(ball.centre, axis) - ball.radius;
        high[axis] = scree_component(ball.centre, axis) + ball.radius;
    }
    for (int level = 0; level < tree->levels; level++, index /= TREE_FAN) {
        TreeNode *node = &tree->nodes[tree->level_start[level] + index / TREE_FAN];
        if (!grow_box(node, index % TREE_FAN, low, high)) {
            return;
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        tree->low[axis] = lesser(low[axis], tree->low[axis]);
        tree->high[axis] = greater(high[axis], tree->high[axis]);
    }
}

void tree_remove(Tree *tree, uint32_t slot) {
    tree->heads[slot / LEAF_SLOTS].used &= ~(UINT64_C(1) << slot % LEAF_SLOTS);
}

uint32_t tree_slot_beside(const Tree *tree, uint32_t beside) {
    uint32_t leaf = beside / LEAF_SLOTS;
    uint32_t lane = (uint32_t)__builtin_ctzll(~tree->heads[leaf].used);
    return lane < LEAF_SLOTS ? leaf * LEAF_SLOTS + lane : NO_SLOT;
}

uint32_t tree_any_slot(Tree *tree) {
    for (; tree->spare_leaf < tree->leaf_count; tree->spare_leaf++) {
        uint32_t slot = tree_slot_beside(tree, tree->spare_leaf * LEAF_SLOTS);
        if (slot != NO_SLOT) {
            return slot;
        }
    }
    return NO_SLOT;
}

static void make_empty(Tree *tree, size_t leaves) {
    size_t nodes = 0;
    size_t width = leaves;
    tree->levels = 0;
    do {
        width = (width + TREE_FAN - 1) / TREE_FAN;
        tree->level_start[tree->levels++] = nodes;
        nodes += width;
    } while (width > 1);

    tree->leaf_count = (uint32_t)leaves;
    tree->nodes = pages_resize(tree->nodes, nodes, sizeof *tree->nodes);
    tree->leaves = pages_resize(tree->leaves, leaves, sizeof *tree->leaves);
    tree->heads = pages_resize(tree->heads, leaves, sizeof *tree->heads);
    for (int i = 0; i < 2; i++) {
        tree->visits[i] =
            pages_resize(tree->visits[i], leaves + 2 * (size_t)TREE_FAN, sizeof(uint32_t));
    }
    for (size_t leaf = 0; leaf < leaves; leaf++) {
        tree->heads[leaf].used = 0;
    }
    for (int axis = 0; axis < 3; axis++) {
        tree->low[axis] = INFINITY;
        tree->high[axis] = -INFINITY;
        for (size_t child = 0; child < nodes * TREE_FAN; child++) {
            tree->nodes[child / TREE_FAN].low[axis][child % TREE_FAN] = INFINITY;
            tree->nodes[child / TREE_FAN].high[axis][child % TREE_FAN] = -INFINITY;
        }
    }
}

void tree_build(Tree *tree, const BallSource *source, double unit) {
    size_t count = 0;
    Point *points = cut_into_groups(source, LEAF_FILL, TREE_FAN, &count);
    size_t filled = (count + LEAF_FILL - 1) / LEAF_FILL;
    make_empty(tree, filled + filled / 64 + 1);
    tree->spare_leaf = (uint32_t)filled;
    tree->inverse_unit = 1 / unit;
    tree->opened = tree->searches = tree->fresh_cost = 0;
    for (size_t i = 0; i < count; i++) {
        Ball ball;
        uint32_t item = 0;
        uint32_t slot = (uint32_t)(i / LEAF_FILL * LEAF_SLOTS + i % LEAF_FILL);
        source->get(source->context, points[i].number, &ball, &item);
        tree_move(tree, slot, ball, item);
        if (source->slots) {
            source->slots[points[i].number] = slot;
        }
    }
    pages_free(points);
}

uint32_t *tree_order(const BallSource *source, size_t *count) {
    Point *points = cut_into_groups(source, LEAF_FILL, TREE_FAN, count);
    uint32_t *order = pages_resize(NULL, *count, sizeof *order);
    for (size_t i = 0; i < *count; i++) {
        order[i] = points[i].number;
    }
    pages_free(points);
    return order;
}

void tree_find_more(Tree *tree, const Space *space, Ball ball, Indices *found) {
    tree->searches++;
    if (!space->periodic) {
        tree->search(tree, ball, found);
        return;
    }
    int first[3];
    int last[3];
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(space->period, axis);
        double centre = scree_component(ball.centre, axis);
        first[axis] = -(period > 0 && centre - period + ball.radius >= tree->low[axis]);
        last[axis] = period > 0 && centre + period - ball.radius <= tree->high[axis];
    }
    for (int x = first[0]; x <= last[0]; x++) {
        for (int y = first[1]; y <= last[1]; y++) {
            for (int z = first[2]; z <= last[2]; z++) {
                ScreeVec image = scree_add(ball.centre, space_shift(space, scree_vec(x, y, z)));
                tree->search(tree, (Ball){image, ball.radius}, found);
            }
        }
    }
}

double tree_effort(const Tree *tree) { return tree->opened / (LEAF_COST * tree->leaf_count); }

double tree_wear(Tree *tree) {
    if (tree->searches <= tree->leaf_count + 16.0) {
        tree->fresh_cost = tree->opened / greater(tree->searches, 1);
        return 0;
    }
    /* The cost grows about evenly, so the best time is when the loss so far equals a build. */
    double loss = tree->opened - tree->fresh_cost * tree->searches;
    return (loss + 0.25 * tree->searches) / (LEAF_COST * tree->leaf_count);
}

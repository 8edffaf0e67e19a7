/* A bounding-volume tree over balls of any size, anywhere, that finds those a ball overlaps.

   It is built by median cuts, with eight children a node and sixteen balls a leaf, so that one
   vector test serves either. A ball that moves stays in its leaf, and the boxes above it grow; the
   tree counts what that costs, and says when it should be built again. */
#ifndef KERNEL_SEARCH_TREE_H
#define KERNEL_SEARCH_TREE_H

#include "base/memory.h"
#include "base/width.h"
#include "physics/space.h"

enum { TREE_FAN = 8, LEAF_SLOTS = 16, TREE_DEPTH = 12 };

/* Slots that a new leaf fills. The others take balls that arrive later. */
enum { LEAF_FILL = 15 };

#define NO_SLOT UINT32_MAX

typedef struct {
    ScreeVec centre;
    double radius;
} Ball;

typedef struct {
    double low[3][TREE_FAN], high[3][TREE_FAN];
} TreeNode;

/* Single precision, from the leaf's own origin and in the tree's unit, with radii rounded up. */
typedef struct {
    float x[LEAF_SLOTS], y[LEAF_SLOTS], z[LEAF_SLOTS], radius[LEAF_SLOTS];
    uint32_t items[LEAF_SLOTS];
} TreeLeaf;

typedef struct {
    ScreeVec origin;
    uint64_t used; /* a bit for each slot */
} LeafHead;

typedef struct Tree Tree;

/* Appends the items that may overlap a ball: all that do, and few others. */
typedef void (*TreeSearch)(Tree *tree, Ball ball, Indices *found);

void tree_search_portable(Tree *tree, Ball ball, Indices *found);
void tree_search_avx2(Tree *tree, Ball ball, Indices *found);
void tree_search_avx512(Tree *tree, Ball ball, Indices *found);
TreeSearch tree_search_for(VectorWidth width);

struct Tree {
    TreeNode *nodes;
    TreeLeaf *leaves;
    LeafHead *heads;
    size_t level_start[TREE_DEPTH]; /* in `nodes`; level 0 is above the leaves */
    int levels;
    uint32_t leaf_count, spare_leaf;
    double low[3], high[3]; /* around everything */
    double inverse_unit;

    TreeSearch search;
    uint32_t *visits[2]; /* the search's scratch */

    /* Leaves opened: in all, and by a search of the fresh tree. */
    double opened, searches, fresh_cost;
};

typedef struct {
    const void *context;
    size_t count;

    /* Gives the ball and the item of a number below `count`, or false if it has none. */
    bool (*get)(const void *context, uint32_t number, Ball *ball, uint32_t *item);

    uint32_t *slots; /* unless NULL, gets each number's slot */
} BallSource;

/* `unit` is a typical radius. */
void tree_build(Tree *tree, const BallSource *source, double unit);
void tree_free(Tree *tree);

/* The source's numbers in the order that the leaves would have. Free with `pages_free`. */
uint32_t *tree_order(const BallSource *source, size_t *count);

void tree_move(Tree *tree, uint32_t slot, Ball ball, uint32_t item);
void tree_remove(Tree *tree, uint32_t slot);

/* A free slot in the leaf of `beside`, or NO_SLOT. */
uint32_t tree_slot_beside(const Tree *tree, uint32_t beside);

/* A free slot anywhere, or NO_SLOT. */
uint32_t tree_any_slot(Tree *tree);

/* Appends to `found` for a ball in the box, and for its periodic images. */
void tree_find_more(Tree *tree, const Space *space, Ball ball, Indices *found);

static inline void tree_find(Tree *tree, const Space *space, Ball ball, Indices *found) {
    found->count = 0;
    tree_find_more(tree, space, ball, found);
}

/* What all searches have cost, over what a new tree would. */
double tree_effort(const Tree *tree);

/* What searches have lost to grown boxes, over what a new tree would cost. */
double tree_wear(Tree *tree);

/* What rounding to single precision may take from a distance, as a share of it. */
#define LEAF_ROUNDING 0x1p-20

#endif

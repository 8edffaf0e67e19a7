/* Spheres of any sizes, added one by one, and whether another would overlap any of them. */
#ifndef FILL_TREE_H
#define FILL_TREE_H

#include <scree/vec.h>

#include <stddef.h>
#include <stdint.h>

typedef struct TreeNode TreeNode;

/* Set the bounds, in which most centres should lie, and leave the rest zero. */
typedef struct {
    double low[3], high[3];
    TreeNode *nodes;
    uint32_t *stack; /* for searches */
    size_t count, capacity;
} Tree;

/* False without memory. */
bool tree_add(Tree *tree, ScreeVec centre, double radius);

bool tree_overlaps(const Tree *tree, ScreeVec centre, double radius);
double tree_largest_radius(const Tree *tree);
void tree_free(Tree *tree);

#endif

/* What the searches share. Each gives a node's boxes keys, all at once, and opens them in order. A
   key is a distance or a time, and no more than that of any facet in the box. */
#ifndef MESH_BOXES_H
#define MESH_BOXES_H

#include "tree.h"

#include <float.h>
#include <string.h>

/* A whole search becomes one function, once for each vector width. Both give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define SEARCH __attribute__((flatten, target_clones("avx2", "default")))
#else
#define SEARCH __attribute__((flatten))
#endif

/* A float that is not negative, whose bits order as an integer's, with a box's number in the last
   few. */
typedef int32_t Key;

#define NO_KEY INT32_MAX

static inline Key key_of(float value) {
    Key key = 0;
    memcpy(&key, &value, sizeof key);
    return key & (INT32_MAX - (BRANCHES - 1));
}

static inline float key_value(Key key) {
    float value = 0;
    key &= ~(BRANCHES - 1);
    memcpy(&value, &key, sizeof value);
    return value;
}

static inline int key_box(Key key) { return key & (BRANCHES - 1); }

/* The least key that is surely beyond a value. */
static inline Key key_beyond(double value) { return key_of((float)value) + BRANCHES; }

/* The least key that is `from` or more, or NO_KEY. Keys below `from` wrap round to the top. */
static inline Key next_key(const Key keys[BRANCHES], Key from) {
    uint32_t least = (uint32_t)(NO_KEY - from);
    for (int box = 0; box < BRANCHES; box++) {
        uint32_t ahead = (uint32_t)(keys[box] - from);
        least = ahead < least ? ahead : least;
    }
    return from + (Key)least;
}

typedef struct {
    float x, y, z;
} Rough;

static inline Rough rough(ScreeVec a) { return (Rough){(float)a.x, (float)a.y, (float)a.z}; }

static inline float along_axis(const Node *node, int axis, int box, Rough a) {
    return node->axes[axis][0][box] * a.x + node->axes[axis][1][box] * a.y +
           node->axes[axis][2][box] * a.z;
}

/* With no branch, so that a loop over boxes vectorises. */
static inline float twice_positive(float value) { return value + fabsf(value); }

/* A large mesh outgrows the cache, so all of a node's lines are sent for at once. */
__attribute__((always_inline)) static inline const Node *fetch_node(const Tree *tree,
                                                                    uint32_t index) {
#pragma GCC unroll 8
    for (size_t offset = 0; offset < sizeof(Node); offset += CACHE_LINE) {
        __builtin_prefetch((const char *)&tree->nodes[index] + offset);
    }
    return &tree->nodes[index];
}

#endif

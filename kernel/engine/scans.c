#include "engine/scans.h"

#include "physics/pair.h"

Meeting scan_portable(const World *world, Scanned particle, double now) {
    uint32_t index = particle.index;
    const Track *tracks = world->tracks;
    Meeting first = {INFINITY, index};
    for (size_t i = 0; i < particle.count; i++) {
        uint32_t other = particle.neighbours[i];
        double time = pair_time(&world->space, &tracks[index], &tracks[other], now);
        if (time < first.time || (time == first.time && time < INFINITY &&
                                  world->bodies[other].id < world->bodies[first.partner].id)) {
            first = (Meeting){time, other};
        }
    }
    return first;
}

void scan_two_portable(const World *world, const Scanned *pair, double now, Meeting *meetings) {
    meetings[0] = scan_portable(world, pair[0], now);
    meetings[1] = scan_portable(world, pair[1], now);
}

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

#include "engine/scan_tree.h"

static const Scans scans_portable = {"portable",
                                     {scan_portable, scan_two_portable},
                                     {scan_portable, scan_two_portable},
                                     search_tree};

const Scans *scans_for(VectorWidth width) {
#if defined(__x86_64__)
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
                __builtin_cpu_supports("fma");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                  __builtin_cpu_supports("avx512dq");
    if (avx512 && (width == VECTOR_AUTO || width == VECTOR_AVX512)) {
        return &scans_avx512;
    }
    if (avx2 && (width == VECTOR_AUTO || width == VECTOR_AVX2)) {
        return &scans_avx2;
    }
#endif
    return width == VECTOR_AUTO || width == VECTOR_PORTABLE ? &scans_portable : NULL;
}

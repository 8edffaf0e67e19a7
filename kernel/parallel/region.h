/* A box that may be open at any side, and may wrap round a periodic direction. */
#ifndef KERNEL_PARALLEL_REGION_H
#define KERNEL_PARALLEL_REGION_H

#include "physics/grain.h"
#include "physics/space.h"

typedef struct {
    double low[3], high[3];
} Region;

static inline bool region_is_endless(const Region *region, const Space *space, int axis) {
    double period = scree_component(space->period, axis);
    return period > 0 && region->high[axis] - region->low[axis] >= period;
}

/* The image of a coordinate that is nearest to the region. */
static inline double region_image(const Region *region, const Space *space, int axis, double at) {
    double period = scree_component(space->period, axis);
    if (period == 0 || region_is_endless(region, space, axis)) {
        return at;
    }
    double centre = 0.5 * (region->low[axis] + region->high[axis]);
    return at - period * nearest_integer((at - centre) * scree_component(space->inverse, axis));
}

/* How far a coordinate lies outside the region; negative inside. */
static inline double region_excess(const Region *region, const Space *space, int axis, double at) {
    if (region_is_endless(region, space, axis)) {
        return -INFINITY;
    }
    at = region_image(region, space, axis, at);
    return greater(region->low[axis] - at, at - region->high[axis]);
}

/* The distance from a point to the region, or inside it, minus that to its edge. */
static inline double region_distance(const Region *region, const Space *space, ScreeVec point) {
    double deepest = -INFINITY;
    double squared = 0;
    for (int axis = 0; axis < 3; axis++) {
        double excess = region_excess(region, space, axis, scree_component(point, axis));
        deepest = greater(deepest, excess);
        squared += excess > 0 ? excess * excess : 0;
    }
    return deepest > 0 ? sqrt(squared) : deepest;
}

/* Whether two regions come within `gap` of each other along every axis. The same both ways. */
static inline bool regions_are_near(const Region *a, const Region *b, const Space *space,
                                    double gap) {
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(space->period, axis);
        double apart = greater(a->low[axis] - b->high[axis], b->low[axis] - a->high[axis]);
        double span = greater(a->high[axis], b->high[axis]) - lesser(a->low[axis], b->low[axis]);
        if (apart > gap && (period == 0 || period - span > gap)) {
            return false;
        }
    }
    return true;
}

#endif

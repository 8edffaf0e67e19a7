#include "search/cuts.h"

#include "base/pages.h"

#include <float.h>

typedef struct {
    const BallSource *source;
    size_t group, fan;
} Cutter;

typedef struct {
    int axis;
    float low, high;
    float largest; /* of all coordinates */
} Extent;

static float to_float(double value) { return (float)scree_clamp(value, -FLT_MAX / 4, FLT_MAX / 4); }

static void set_point(Point *point, ScreeVec offset) {
    for (int axis = 0; axis < 3; axis++) {
        point->at[axis] = to_float(scree_component(offset, axis));
    }
}

/* Measures points afresh from the first, so that a distant cluster keeps its detail. */
static void recentre(const BallSource *source, Point *points, size_t count) {
    Ball first;
    Ball ball;
    uint32_t item = 0;
    source->get(source->context, points[0].number, &first, &item);
    for (size_t i = 0; i < count; i++) {
        source->get(source->context, points[i].number, &ball, &item);
        set_point(&points[i], scree_sub(ball.centre, first.centre));
    }
}

static Extent longest_extent(const Point *points, size_t count) {
    float low[3] = {FLT_MAX, FLT_MAX, FLT_MAX};
    float high[3] = {-FLT_MAX, -FLT_MAX, -FLT_MAX};
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            float at = points[i].at[axis];
            low[axis] = at < low[axis] ? at : low[axis];
            high[axis] = at > high[axis] ? at : high[axis];
        }
    }
    Extent extent = {0, low[0], high[0], 0};
    for (int axis = 0; axis < 3; axis++) {
        if (high[axis] - low[axis] > extent.high - extent.low) {
            extent = (Extent){axis, low[axis], high[axis], extent.largest};
        }
        extent.largest = high[axis] > extent.largest ? high[axis] : extent.largest;
        extent.largest = -low[axis] > extent.largest ? -low[axis] : extent.largest;
    }
    return extent;
}

/* Moves what lies below the pivot to the front, without a branch, and counts it. */
static size_t partition(Point *points, size_t count, int axis, float pivot) {
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        Point point = points[i];
        bool is_below = points[i].at[axis] < pivot;
        points[i] = points[below];
        points[below] = point;
        below += is_below;
    }
    return below;
}

/* Leaves the lowest `rank` points first. Pivots take turns: where an even spread would put the
   cut, which is nearly right for a bed or a gas, and a point, which bounds the work for any other.
 */
static void select_lowest(Point *points, size_t count, size_t rank, Extent extent) {
    for (size_t round = 0; count > 0 && rank > 0 && rank < count; round++) {
        float even = extent.low + (extent.high - extent.low) * ((float)rank / (float)count);
        bool guessed = round % 2 == 0;
        if (guessed && round > 0) {
            even += (extent.high - extent.low) * (2 * rank < count ? 0.05F : -0.05F);
        }
        size_t pick = (count / 2 + round * 2654435761U) % count;
        float pivot = guessed || round == 1 ? even : points[pick].at[extent.axis];
        size_t below = partition(points, count, extent.axis, pivot);
        if (below == 0 && !guessed && round > 1) {
            /* The pivot is the lowest value: all that equal it may stand in any order. */
            below = partition(points, count, extent.axis, nextafterf(pivot, FLT_MAX));
            if (below >= rank || below == 0) {
                return;
            }
        }
        if (below > rank) {
            count = below;
            extent.high = pivot;
        } else {
            points += below;
            count -= below;
            rank -= below;
            extent.low = pivot;
        }
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): each call halves the points. */
static void cut(const Cutter *cutter, Point *points, size_t count) {
    size_t unit = cutter->group;
    if (count <= unit) {
        return;
    }
    while (unit * cutter->fan < count) {
        unit *= cutter->fan;
    }
    size_t rank = unit;
    while (2 * rank < count) {
        rank += unit;
    }
    Extent extent = longest_extent(points, count);
    if (extent.high - extent.low < extent.largest * 0x1p-14F) {
        recentre(cutter->source, points, count);
        extent = longest_extent(points, count);
    }
    select_lowest(points, count, rank, extent);
    cut(cutter, points, rank);
    cut(cutter, points + rank, count - rank);
}

Point *cut_into_groups(const BallSource *source, size_t group, size_t fan, size_t *count) {
    Point *points = pages_resize(NULL, source->count, sizeof *points);
    *count = 0;
    for (uint32_t number = 0; number < source->count; number++) {
        Ball ball;
        uint32_t item = 0;
        if (source->get(source->context, number, &ball, &item)) {
            points[*count].number = number;
            set_point(&points[(*count)++], ball.centre);
        }
    }
    cut(&(Cutter){source, group, fan}, points, *count);
    return points;
}

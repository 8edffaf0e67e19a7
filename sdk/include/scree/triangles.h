/* Any wall as triangles: cut to a region if it is infinite, and found from `nearest` if its plugin
   gives none. */
#ifndef SCREE_TRIANGLES_H
#define SCREE_TRIANGLES_H

#include <scree/bounds.h>

#include <string.h>

#define SCREE_WRAP_CELLS 80

typedef struct ScreeClip_ {
    const ScreeBounds *region;
    ScreeTriangleSink sink;
    void *context;
} ScreeClip_;

/* Keeps the part of a convex polygon where normal . point - limit is not positive. Triangles
   that share an edge cut it at the same bits, so no crack opens. */
static inline int scree_slice_polygon_(ScreeVec *points, int count, ScreeVec normal, double limit) {
    ScreeVec kept[12];
    int kept_count = 0;
    for (int i = 0; i < count && kept_count < 11; i++) {
        ScreeVec ends[2] = {points[i], points[(i + 1) % count]};
        double beyond[2] = {scree_dot(ends[0], normal) - limit, scree_dot(ends[1], normal) - limit};
        if (beyond[0] <= 0) {
            kept[kept_count++] = ends[0];
        }
        if ((beyond[0] <= 0) != (beyond[1] <= 0)) {
            int in = beyond[0] > 0;
            kept[kept_count++] = scree_add_scaled(ends[in], scree_sub(ends[1 - in], ends[in]),
                                                  beyond[in] / (beyond[in] - beyond[1 - in]));
        }
    }
    memcpy(points, kept, (size_t)kept_count * sizeof(ScreeVec));
    return kept_count;
}

/* The same for side * (coordinate - limit). */
static inline int scree_cut_polygon_(ScreeVec *points, int count, int axis, double limit,
                                     double side) {
    return scree_slice_polygon_(
        points, count, scree_scale(scree_vec(axis == 0, axis == 1, axis == 2), side), side * limit);
}

static inline void scree_clip_triangle_(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    const ScreeClip_ *clip = (const ScreeClip_ *)context;
    ScreeVec points[12] = {a, b, c};
    int count = 3;
    for (int axis = 0; axis < 3; axis++) {
        count = scree_cut_polygon_(points, count, axis, clip->region->low[axis], -1);
        count = scree_cut_polygon_(points, count, axis, clip->region->high[axis], 1);
    }
    for (int i = 2; i < count; i++) {
        clip->sink(clip->context, points[0], points[i - 1], points[i]);
    }
}

/* The cells of a grid that the wall may pass through make a solid. Its faces, pulled tight, wrap
   the wall in a thin skin, which serves for sheets, rims, wires and points alike. */
typedef struct ScreeWrap_ {
    const ScreeWallView *wall;
    ScreeVec corner;
    double cell;
    ScreeTriangleSink sink;
    void *context;
} ScreeWrap_;

static inline ScreeVec scree_wrap_point_(const ScreeWrap_ *wrap, const int at[3], double shift) {
    return scree_add_scaled(wrap->corner, scree_vec(at[0] + shift, at[1] + shift, at[2] + shift),
                            wrap->cell);
}

/* How many cells lie between a cell and the solid; negative inside. */
static inline double scree_wrap_clearance_(const ScreeWrap_ *wrap, const int at[3]) {
    ScreeVec centre = scree_wrap_point_(wrap, at, 0.5);
    return scree_distance(centre, wrap->wall->nearest(wrap->wall, centre)) / wrap->cell - 0.9;
}

static inline void scree_wrap_face_(const ScreeWrap_ *wrap, const int cell[3], int axis, int side) {
    ScreeVec points[4];
    for (int i = 0; i < 4; i++) {
        int at[3] = {cell[0], cell[1], cell[2]};
        at[axis] += side;
        at[(axis + 1 + side) % 3] += i >= 2;
        at[(axis + 2 - side) % 3] += i == 1 || i == 2;
        ScreeVec point = scree_wrap_point_(wrap, at, 0);
        ScreeVec foot = wrap->wall->nearest(wrap->wall, point);
        ScreeVec out = scree_unit_or(scree_sub(point, foot), scree_vec(0, 0, 0));
        points[i] = scree_add_scaled(foot, out, 0.15 * wrap->cell);
    }
    wrap->sink(wrap->context, points[0], points[1], points[2]);
    wrap->sink(wrap->context, points[0], points[2], points[3]);
}

static inline void scree_wrap_cell_(const ScreeWrap_ *wrap, const int cell[3]) {
    for (int face = 0; face < 6; face++) {
        int beside[3] = {cell[0], cell[1], cell[2]};
        beside[face / 2] += face % 2 ? 1 : -1;
        if (scree_wrap_clearance_(wrap, beside) >= 0) {
            scree_wrap_face_(wrap, cell, face / 2, face % 2);
        }
    }
}

static inline void scree_wrap_wall_(const ScreeWallView *wall, ScreeBounds bounds, double cell,
                                    ScreeTriangleSink sink, void *context) {
    scree_bounds_pad(&bounds, 2.3 * cell);
    ScreeWrap_ wrap = {wall, scree_bounds_corner(&bounds, 0), cell, sink, context};
    int counts[3];
    for (int axis = 0; axis < 3; axis++) {
        double cells = ceil((bounds.high[axis] - bounds.low[axis]) / cell);
        counts[axis] = (int)fmax(0, fmin(cells, 2 * SCREE_WRAP_CELLS));
    }
    for (int row = 0; row < counts[1] * counts[2]; row++) {
        for (int at[3] = {0, row % counts[1], row / counts[1]}; at[0] < counts[0]; at[0]++) {
            double clearance = scree_wrap_clearance_(&wrap, at);
            if (clearance < 0) {
                scree_wrap_cell_(&wrap, at);
            } else {
                at[0] += (int)fmin(clearance, counts[0]);
            }
        }
    }
}

/* The opacity to give the wall's triangles, which come in two layers if they wrap it. */
static inline double scree_layer_opacity(const ScreeWallView *wall) {
    return wall->tessellate ? wall->opacity : 1 - sqrt(1 - wall->opacity);
}

/* All of a finite wall, or the part of an infinite one that lies in the region. */
static inline void scree_wall_triangles(const ScreeWallView *wall, const ScreeBounds *region,
                                        ScreeTriangleSink sink, void *context) {
    double size = scree_bounds_size(region);
    ScreeVec centre = scree_bounds_centre(region);
    ScreeBounds own = scree_no_bounds();
    bool finite = scree_bounds_add_wall(&own, wall, centre, size) || isfinite(wall->bound);
    ScreeClip_ clip = {region, sink, context};
    if (!finite) {
        own = *region;
        sink = scree_clip_triangle_;
        context = &clip;
    }
    if (wall->tessellate) {
        double reach = scree_distance(wall->origin, centre) + size;
        wall->tessellate(wall, isfinite(wall->bound) ? fmax(reach, wall->bound) : reach, sink,
                         context);
        return;
    }
    /* Cells no finer than a picture of the region shows, so that a wire stays visible. */
    double own_size = scree_bounds_size(&own) > 1e-6 * size ? scree_bounds_size(&own) : 4 * size;
    double cell = fmax(own_size, fmin(8 * own_size, size / 2)) / SCREE_WRAP_CELLS;
    scree_wrap_wall_(wall, own, cell, sink, context);
}

#endif

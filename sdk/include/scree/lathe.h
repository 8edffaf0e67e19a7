/* The surface that a line segment sweeps about an axis: a disk, a ring, a tube or a cone. */
#ifndef SCREE_LATHE_H
#define SCREE_LATHE_H

#include <scree/march.h>

#define SCREE_LATHE_SIDES 96

/* A place in a half-plane through the axis. */
typedef struct ScreeProfilePoint {
    double radius, height;
} ScreeProfilePoint;

typedef struct ScreeLathe {
    ScreeVec axis;
    ScreeProfilePoint first, last;
    ScreeProfilePoint slant; /* unit, from first to last */
} ScreeLathe;

static inline ScreeLathe scree_lathe(ScreeVec axis, double first_radius, double first_height,
                                     double last_radius, double last_height) {
    ScreeLathe lathe = {axis, {first_radius, first_height}, {last_radius, last_height}, {0, 1}};
    double length = hypot(last_radius - first_radius, last_height - first_height);
    if (length > 0) {
        lathe.slant.radius = (last_radius - first_radius) / length;
        lathe.slant.height = (last_height - first_height) / length;
    }
    return lathe;
}

/* The unit vector from the axis toward a point, and any such vector for a point on the axis. */
static inline ScreeVec scree_outward(ScreeVec point, ScreeVec axis) {
    ScreeVec across = scree_across(point, axis);
    double across_squared = scree_dot(across, across);
    double whole_squared = scree_dot(point, point);
    if (across_squared <= 0.1 * whole_squared) {
        /* Near the axis, round-off leaves a part along it that is not small beside the rest. */
        across = scree_across(across, axis);
        across_squared = scree_dot(across, across);
        if (across_squared <= DBL_EPSILON * DBL_EPSILON * whole_squared) {
            return scree_perpendicular(axis);
        }
    }
    return scree_scale(across, 1 / sqrt(across_squared));
}

/* This and the next three serve as callbacks of a wall whose instance begins with a ScreeLathe. */
static inline ScreeVec scree_lathe_nearest(const void *self, ScreeVec point) {
    const ScreeLathe *lathe = (const ScreeLathe *)self;
    ScreeVec outward = scree_outward(point, lathe->axis);
    double radius = scree_dot(point, outward);
    double height = scree_dot(point, lathe->axis);
    ScreeProfilePoint slant = lathe->slant;
    ScreeProfilePoint end = lathe->first;
    if ((radius - end.radius) * slant.radius + (height - end.height) * slant.height > 0) {
        end = lathe->last;
        if ((radius - end.radius) * slant.radius + (height - end.height) * slant.height < 0) {
            double off =
                (radius - end.radius) * slant.height - (height - end.height) * slant.radius;
            ScreeVec normal =
                scree_add_scaled(scree_scale(outward, slant.height), lathe->axis, -slant.radius);
            return scree_add_scaled(point, normal, -off);
        }
    }
    return scree_add_scaled(scree_scale(outward, end.radius), lathe->axis, end.height);
}

static inline void scree_lathe_describe(const void *self, ScreeShape *shape) {
    const ScreeLathe *lathe = (const ScreeLathe *)self;
    shape->axis = lathe->axis;
    shape->bound = fmax(hypot(lathe->first.radius, lathe->first.height),
                        hypot(lathe->last.radius, lathe->last.height));
    shape->symmetric = true;
}

/* A sphere that comes along the axis meets a whole circle at once, and bounces as from a plane. */
static inline void scree_lathe_resolve(const void *self, const ScreeFlight *flight,
                                       ScreeTouch *touch) {
    ScreeVec axis = ((const ScreeLathe *)self)->axis;
    scree_resolve(scree_lathe_nearest, self, flight, touch);
    double lean = scree_dot(touch->normal, axis);
    if (lean * scree_dot(flight->velocity, axis) < 0 &&
        scree_norm(scree_across(flight->position, axis)) <= SCREE_GRAZE * flight->radius) {
        touch->normal = scree_scale(axis, lean > 0 ? 1 : -1);
        touch->surface_velocity = scree_vec(0, 0, 0);
    }
}

/* The triangles of the band between two circles. */
static inline void scree_band(ScreeVec axis, ScreeProfilePoint first, ScreeProfilePoint last,
                              ScreeTriangleSink sink, void *context) {
    ScreeVec first_centre = scree_scale(axis, first.height);
    ScreeVec last_centre = scree_scale(axis, last.height);
    ScreeVec start = scree_perpendicular(axis);
    ScreeVec from = start;
    for (int side = 1; side <= SCREE_LATHE_SIDES; side++) {
        double angle = 2 * SCREE_PI * (side % SCREE_LATHE_SIDES) / SCREE_LATHE_SIDES;
        ScreeVec to = scree_rotate(start, axis, angle);
        ScreeVec first_from = scree_add_scaled(first_centre, from, first.radius);
        ScreeVec last_to = scree_add_scaled(last_centre, to, last.radius);
        if (first.radius > 0) {
            sink(context, first_from, scree_add_scaled(first_centre, to, first.radius), last_to);
        }
        if (last.radius > 0) {
            sink(context, first_from, last_to, scree_add_scaled(last_centre, from, last.radius));
        }
        from = to;
    }
}

/* The triangles that a circle about `centre`, or its outer half, sweeps: a torus or a ball. */
static inline void scree_bead(ScreeVec axis, ScreeProfilePoint centre, double radius, int bands,
                              ScreeTriangleSink sink, void *context) {
    double arc = centre.radius > 0 ? 2 * SCREE_PI : SCREE_PI;
    ScreeProfilePoint from = {centre.radius, centre.height - radius};
    for (int band = 1; band <= bands; band++) {
        double angle = arc * band / bands;
        ScreeProfilePoint to = {centre.radius + (band < bands ? radius * sin(angle) : 0),
                                centre.height - radius * cos(angle)};
        scree_band(axis, from, to, sink, context);
        from = to;
    }
}

/* A circle, a line or a point has no area, so it is drawn as a wire. */
static inline void scree_lathe_tessellate(const void *self, double reach, ScreeTriangleSink sink,
                                          void *context) {
    const ScreeLathe *lathe = (const ScreeLathe *)self;
    ScreeProfilePoint first = lathe->first;
    ScreeProfilePoint last = lathe->last;
    double length = fabs(last.height - first.height);
    if (first.radius == last.radius && length == 0) {
        double wire = 0.01 * (first.radius > 0 ? first.radius : reach);
        scree_bead(lathe->axis, first, wire, 8, sink, context);
        return;
    }
    if (first.radius == 0 && last.radius == 0) {
        first.radius = last.radius = 0.003 * length;
    }
    scree_band(lathe->axis, first, last, sink, context);
}

#endif

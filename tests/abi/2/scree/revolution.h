/* The surface of revolution of a line segment: a disk, a ring, a tube or a cone. */
#ifndef SCREE_REVOLUTION_H
#define SCREE_REVOLUTION_H

#include <scree/march.h>

#define SCREE_REVOLUTION_SIDES 96

/* A place in a half-plane through the axis. */
typedef struct ScreeProfilePoint {
    double radius, height;
} ScreeProfilePoint;

typedef struct ScreeRevolution {
    ScreeVec axis;
    ScreeProfilePoint first, last;
    ScreeProfilePoint slant; /* unit, from first to last */
} ScreeRevolution;

static inline ScreeRevolution scree_revolution(ScreeVec axis, double first_radius,
                                               double first_height, double last_radius,
                                               double last_height) {
    ScreeRevolution surface = {
        axis, {first_radius, first_height}, {last_radius, last_height}, {0, 1}};
    double length = hypot(last_radius - first_radius, last_height - first_height);
    if (length > 0) {
        surface.slant.radius = (last_radius - first_radius) / length;
        surface.slant.height = (last_height - first_height) / length;
    }
    return surface;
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

/* The nearest point of the segment on one side of the axis, in the plane that holds the point. */
static inline ScreeVec scree_segment_nearest(const ScreeRevolution *surface, ScreeVec point,
                                             ScreeVec outward) {
    double radius = scree_dot(point, outward);
    double height = scree_dot(point, surface->axis);
    ScreeProfilePoint slant = surface->slant;
    ScreeProfilePoint end = surface->first;
    if ((radius - end.radius) * slant.radius + (height - end.height) * slant.height > 0) {
        end = surface->last;
        if ((radius - end.radius) * slant.radius + (height - end.height) * slant.height < 0) {
            double off =
                (radius - end.radius) * slant.height - (height - end.height) * slant.radius;
            ScreeVec normal =
                scree_add_scaled(scree_scale(outward, slant.height), surface->axis, -slant.radius);
            return scree_add_scaled(point, normal, -off);
        }
    }
    return scree_add_scaled(scree_scale(outward, end.radius), surface->axis, end.height);
}

/* Each scree_revolution_* is a callback for a wall whose instance begins with a ScreeRevolution. */
static inline ScreeVec scree_revolution_nearest(const void *self, ScreeVec point) {
    const ScreeRevolution *surface = (const ScreeRevolution *)self;
    return scree_segment_nearest(surface, point, scree_outward(point, surface->axis));
}

/* A sphere that sits in a narrow cone, or in a hoop, touches it on both sides of the axis. */
static inline void scree_revolution_nearby(const void *self, ScreeVec point, double reach,
                                           ScreePointSink sink, void *context) {
    const ScreeRevolution *surface = (const ScreeRevolution *)self;
    ScreeVec outward = scree_outward(point, surface->axis);
    sink(context, scree_segment_nearest(surface, point, outward));
    if (scree_dot(point, outward) < reach) {
        sink(context, scree_segment_nearest(surface, point, scree_scale(outward, -1)));
    }
}

static inline void scree_revolution_describe(const void *self, ScreeShape *shape) {
    const ScreeRevolution *surface = (const ScreeRevolution *)self;
    shape->axis = surface->axis;
    shape->bound = fmax(hypot(surface->first.radius, surface->first.height),
                        hypot(surface->last.radius, surface->last.height));
    shape->symmetric = true;
}

/* A sphere that comes along the axis meets a whole circle at once, and bounces as from a plane. */
static inline void scree_revolution_resolve(const void *self, const ScreeFlight *flight,
                                            ScreeTouch *touch) {
    ScreeVec axis = ((const ScreeRevolution *)self)->axis;
    scree_resolve(scree_revolution_nearest, self, flight, touch);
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
    for (int side = 1; side <= SCREE_REVOLUTION_SIDES; side++) {
        double angle = 2 * SCREE_PI * (side % SCREE_REVOLUTION_SIDES) / SCREE_REVOLUTION_SIDES;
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
static inline void scree_revolution_tessellate(const void *self, double reach,
                                               ScreeTriangleSink sink, void *context) {
    const ScreeRevolution *surface = (const ScreeRevolution *)self;
    ScreeProfilePoint first = surface->first;
    ScreeProfilePoint last = surface->last;
    double length = fabs(last.height - first.height);
    if (first.radius == last.radius && length == 0) {
        double wire = 0.01 * (first.radius > 0 ? first.radius : reach);
        scree_bead(surface->axis, first, wire, 8, sink, context);
        return;
    }
    if (first.radius == 0 && last.radius == 0) {
        first.radius = last.radius = 0.003 * length;
    }
    scree_band(surface->axis, first, last, sink, context);
}

#endif

/* Three-vectors. Every function fixes its order of operations, so results repeat bit for bit. */
#ifndef SCREE_VEC_H
#define SCREE_VEC_H

#include <math.h>
#include <stdbool.h>

#define SCREE_PI 3.14159265358979323846

typedef struct ScreeVec {
    double x, y, z;
} ScreeVec;

static inline ScreeVec scree_vec(double x, double y, double z) {
    ScreeVec v = {x, y, z};
    return v;
}

static inline ScreeVec scree_add(ScreeVec a, ScreeVec b) {
    return scree_vec(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline ScreeVec scree_sub(ScreeVec a, ScreeVec b) {
    return scree_vec(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline ScreeVec scree_scale(ScreeVec a, double factor) {
    return scree_vec(a.x * factor, a.y * factor, a.z * factor);
}

/* a + factor * b */
static inline ScreeVec scree_add_scaled(ScreeVec a, ScreeVec b, double factor) {
    return scree_add(a, scree_scale(b, factor));
}

static inline double scree_dot(ScreeVec a, ScreeVec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline ScreeVec scree_cross(ScreeVec a, ScreeVec b) {
    return scree_vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double scree_norm(ScreeVec a) { return sqrt(scree_dot(a, a)); }

static inline double scree_distance(ScreeVec a, ScreeVec b) { return scree_norm(scree_sub(a, b)); }

static inline bool scree_is_zero(ScreeVec a) { return a.x == 0 && a.y == 0 && a.z == 0; }

static inline bool scree_is_finite(ScreeVec a) {
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

/* Component 0, 1 or 2. */
static inline double scree_component(ScreeVec a, int axis) {
    return axis == 0 ? a.x : axis == 1 ? a.y : a.z;
}

/* The direction of `a`, or `fallback` where `a` has none. */
static inline ScreeVec scree_unit_or(ScreeVec a, ScreeVec fallback) {
    double length = scree_norm(a);
    return length > 0 ? scree_vec(a.x / length, a.y / length, a.z / length) : fallback;
}

/* The part of `a` at right angles to a unit axis. */
static inline ScreeVec scree_across(ScreeVec a, ScreeVec axis) {
    return scree_add_scaled(a, axis, -scree_dot(a, axis));
}

/* Some unit vector at right angles to a unit axis. */
static inline ScreeVec scree_perpendicular(ScreeVec axis) {
    ScreeVec other = fabs(axis.x) < 0.9 ? scree_vec(1, 0, 0) : scree_vec(0, 1, 0);
    return scree_unit_or(scree_across(other, axis), other);
}

/* `a` turned right-handedly about a unit axis. */
static inline ScreeVec scree_rotate(ScreeVec a, ScreeVec axis, double angle) {
    if (angle == 0) {
        return a;
    }
    ScreeVec along = scree_scale(axis, scree_dot(a, axis));
    ScreeVec turned = scree_add_scaled(along, scree_sub(a, along), cos(angle));
    return scree_add_scaled(turned, scree_cross(axis, a), sin(angle));
}

static inline double scree_clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

#endif

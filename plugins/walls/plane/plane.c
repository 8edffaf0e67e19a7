/* The infinite plane of Richardson et al. (Icarus, 2011), section 2.2.1. */
#include <scree/scree.h>

typedef struct {
    ScreeVec normal;
} Plane;

static const ScreeParam params[] = {
    SCREE_PARAM(Plane, normal, SCREE_DIRECTION, NULL, NULL, "at right angles to the plane"),
    SCREE_PARAMS_END,
};

static ScreeVec nearest(const void *self, ScreeVec point) {
    return scree_across(point, ((const Plane *)self)->normal);
}

static void describe(const void *self, ScreeShape *shape) {
    shape->axis = ((const Plane *)self)->normal;
    shape->symmetric = true;
}

static double predict(const void *self, const ScreeFlight *flight) {
    ScreeVec normal = ((const Plane *)self)->normal;
    /* Most flights end well short of the plane, and one test that says so is easy to predict. */
    double height = scree_dot(flight->position, normal);
    double closing = -copysign(1, height) * scree_dot(flight->velocity, normal);
    double pull = fabs(scree_dot(flight->acceleration, normal));
    double travel =
        (closing + 1e-3 * fabs(closing) + 0.501 * pull * flight->horizon) * flight->horizon;
    double gap = fabs(height) - flight->radius;
    if ((gap > travel) & (gap > 0)) {
        return INFINITY;
    }
    return scree_enters_slab(flight->position, flight->velocity, flight->acceleration, normal,
                             flight->radius);
}

static void resolve(const void *self, const ScreeFlight *flight, ScreeTouch *touch) {
    ScreeVec normal = ((const Plane *)self)->normal;
    double height = scree_dot(flight->position, normal);
    touch->normal = scree_scale(normal, height < 0 ? -1 : 1);
    touch->distance = fabs(height);
    touch->surface_velocity = scree_surface_velocity(flight, flight->position);
}

static void tessellate(const void *self, double reach, ScreeTriangleSink sink, void *context) {
    ScreeVec normal = ((const Plane *)self)->normal;
    ScreeVec along = scree_scale(scree_perpendicular(normal), reach);
    scree_parallelogram(along, scree_cross(normal, along), sink, context);
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = nearest,
    .describe = describe,
    .predict = predict,
    .resolve = resolve,
    .tessellate = tessellate,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "plane",
    .table = &wall,
    .instance_size = sizeof(Plane),
    .params = params,
};

#include <scree/scree.h>

typedef struct {
    double radius;
    ScreeVec axis;
} Sphere;

static const ScreeParam params[] = {
    SCREE_PARAM(Sphere, radius, SCREE_NUMBER, "[0, inf)", NULL, "about the origin"),
    SCREE_PARAM(Sphere, axis, SCREE_DIRECTION, NULL, "[0, 0, 1]", "of spin and oscillation"),
    SCREE_PARAMS_END,
};

static ScreeVec nearest(const void *self, ScreeVec point) {
    const Sphere *sphere = self;
    return scree_scale(scree_unit_or(point, sphere->axis), sphere->radius);
}

static void describe(const void *self, ScreeShape *shape) {
    const Sphere *sphere = self;
    shape->axis = sphere->axis;
    shape->bound = sphere->radius;
    shape->symmetric = true;
}

static double predict(const void *self, const ScreeFlight *flight) {
    double radius = ((const Sphere *)self)->radius;
    if (!scree_is_zero(flight->acceleration)) {
        return scree_march(nearest, self, flight);
    }
    if (scree_dot(flight->position, flight->position) < radius * radius) {
        return scree_leaves_ball(flight->position, flight->velocity,
                                 fmax(radius - flight->radius, 0));
    }
    return scree_enters_ball_from_afar(flight->position, flight->velocity, radius + flight->radius);
}

/* The normal comes from the centre, which stays exact on a shell far larger than the particle. */
static void resolve(const void *self, const ScreeFlight *flight, ScreeTouch *touch) {
    const Sphere *sphere = self;
    ScreeVec outward = scree_unit_or(flight->position, sphere->axis);
    double height = scree_norm(flight->position) - sphere->radius;
    touch->normal = scree_scale(outward, height < 0 ? -1 : 1);
    touch->distance = fabs(height);
    touch->surface_velocity = scree_surface_velocity(flight, scree_scale(outward, sphere->radius));
}

static void tessellate(const void *self, double reach, ScreeTriangleSink sink, void *context) {
    const Sphere *sphere = self;
    double radius = sphere->radius > 0 ? sphere->radius : 0.01 * reach;
    scree_bead(sphere->axis, (ScreeProfilePoint){0, 0}, radius, 32, sink, context);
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
    .name = "sphere",
    .table = &wall,
    .instance_size = sizeof(Sphere),
    .params = params,
};

/* The cylinders of Richardson et al. (Icarus, 2011), sections 2.2.3 and 2.2.4. */
#include <scree/scree.h>

typedef struct {
    ScreeRevolution surface;
    ScreeVec axis;
    double radius, length;
    double half_length; /* INFINITY where it has no ends */
} Cylinder;

static const ScreeParam params[] = {
    SCREE_PARAM(Cylinder, axis, SCREE_DIRECTION, NULL, NULL, "through the origin"),
    SCREE_PARAM(Cylinder, radius, SCREE_NUMBER, "[0, inf)", NULL, "0 is a line or a rod"),
    SCREE_PARAM(Cylinder, length, SCREE_NUMBER, "[0, inf)", "none",
                "centred on the origin; infinite if absent, and 0 is a ring"),
    SCREE_PARAMS_END,
};

static ScreeRevolution cut(const Cylinder *cylinder, double half_length) {
    return scree_revolution(cylinder->axis, cylinder->radius, -half_length, cylinder->radius,
                            half_length);
}

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    Cylinder *cylinder = self;
    cylinder->half_length = isnan(cylinder->length) ? INFINITY : cylinder->length / 2;
    cylinder->surface = cut(cylinder, isnan(cylinder->length) ? 0 : cylinder->half_length);
    return true;
}

static bool between_ends(const Cylinder *cylinder, ScreeVec point) {
    return fabs(scree_dot(point, cylinder->axis)) <= cylinder->half_length;
}

static ScreeVec nearest(const void *self, ScreeVec point) {
    const Cylinder *cylinder = self;
    if (!isinf(cylinder->half_length)) {
        return scree_revolution_nearest(self, point);
    }
    ScreeVec centre = scree_scale(cylinder->axis, scree_dot(point, cylinder->axis));
    return scree_add_scaled(centre, scree_outward(point, cylinder->axis), cylinder->radius);
}

static void nearby(const void *self, ScreeVec point, double reach, ScreePointSink sink,
                   void *context) {
    const Cylinder *cylinder = self;
    ScreeRevolution surface = cylinder->surface;
    if (isinf(cylinder->half_length)) {
        surface.first.height = surface.last.height = scree_dot(point, cylinder->axis);
    }
    scree_revolution_nearby(&surface, point, reach, sink, context);
}

static void describe(const void *self, ScreeShape *shape) {
    const Cylinder *cylinder = self;
    scree_revolution_describe(self, shape);
    shape->bound = hypot(cylinder->radius, cylinder->half_length);
}

/* Whether the flight, seen along the axis, is straight to round-off. */
static bool looks_straight(const Cylinder *cylinder, const ScreeFlight *flight) {
    if (scree_is_zero(flight->acceleration)) {
        return true;
    }
    ScreeVec bend = scree_across(flight->acceleration, cylinder->axis);
    return scree_dot(bend, bend) <= 1e-30 * scree_dot(flight->acceleration, flight->acceleration);
}

/* The contact with the endless tube, for a flight that looks straight. */
static double meets_tube(const Cylinder *cylinder, const ScreeFlight *flight) {
    ScreeVec position = scree_across(flight->position, cylinder->axis);
    ScreeVec velocity = scree_across(flight->velocity, cylinder->axis);
    if (scree_dot(position, position) < cylinder->radius * cylinder->radius) {
        double room = cylinder->radius - flight->radius;
        return scree_leaves_ball(position, velocity, room > 0 ? room : 0);
    }
    return scree_enters_ball_from_afar(position, velocity, cylinder->radius + flight->radius);
}

/* Nothing is touched before the endless tube is, and only the ends need the march. */
static double predict(const void *self, const ScreeFlight *flight) {
    const Cylinder *cylinder = self;
    if (!looks_straight(cylinder, flight)) {
        return scree_march(nearest, self, flight);
    }
    if (isinf(cylinder->half_length)) {
        return meets_tube(cylinder, flight);
    }
    double time = 0;
    double off_tube = scree_norm(scree_across(flight->position, cylinder->axis)) - cylinder->radius;
    if (fabs(off_tube) > flight->radius || between_ends(cylinder, flight->position)) {
        time = meets_tube(cylinder, flight);
        if (isinf(time) || time > flight->horizon ||
            between_ends(cylinder, scree_flight_position(flight, time))) {
            return time;
        }
    }
    return scree_march_from(scree_revolution_nearest, self, flight, time);
}

static void resolve(const void *self, const ScreeFlight *flight, ScreeTouch *touch) {
    const Cylinder *cylinder = self;
    if (!between_ends(cylinder, flight->position)) {
        scree_revolution_resolve(self, flight, touch);
        return;
    }
    ScreeVec outward = scree_outward(flight->position, cylinder->axis);
    double off_tube = scree_dot(flight->position, outward) - cylinder->radius;
    touch->normal = scree_scale(outward, off_tube < 0 ? -1 : 1);
    touch->distance = fabs(off_tube);
    touch->surface_velocity =
        scree_surface_velocity(flight, scree_scale(outward, cylinder->radius));
}

static void tessellate(const void *self, double reach, ScreeTriangleSink sink, void *context) {
    const Cylinder *cylinder = self;
    ScreeRevolution surface =
        isinf(cylinder->half_length) ? cut(cylinder, reach) : cylinder->surface;
    scree_revolution_tessellate(&surface, reach, sink, context);
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = nearest,
    .describe = describe,
    .predict = predict,
    .resolve = resolve,
    .tessellate = tessellate,
    .nearby = nearby,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "cylinder",
    .table = &wall,
    .instance_size = sizeof(Cylinder),
    .params = params,
    .init = init,
};

#include <scree/scree.h>

typedef struct {
    ScreeVec normal, along;
    double length, width;
    ScreeVec across;
} Rectangle;

static const ScreeParam params[] = {
    SCREE_PARAM(Rectangle, normal, SCREE_DIRECTION, NULL, NULL, "at right angles to the plate"),
    SCREE_PARAM(Rectangle, along, SCREE_DIRECTION, NULL, "none",
                "of the length, projected on the plate; if absent x, or y for a normal near x"),
    SCREE_PARAM(Rectangle, length, SCREE_NUMBER, "(0, inf)", NULL, "centred on the origin"),
    SCREE_PARAM(Rectangle, width, SCREE_NUMBER, "(0, inf)", NULL, "centred on the origin"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    Rectangle *plate = self;
    if (!scree_is_finite(plate->along)) {
        plate->along = scree_perpendicular(plate->normal);
    }
    if (scree_norm(scree_across(plate->along, plate->normal)) < 1e-6) {
        return host->fail(host, "along",
                          "`along` is parallel to `normal`: give a direction in the plate");
    }
    plate->along = scree_outward(plate->along, plate->normal);
    plate->across = scree_cross(plate->normal, plate->along);
    return true;
}

static ScreeVec nearest(const void *self, ScreeVec point) {
    const Rectangle *plate = self;
    double x = scree_clamp(scree_dot(point, plate->along), -plate->length / 2, plate->length / 2);
    double y = scree_clamp(scree_dot(point, plate->across), -plate->width / 2, plate->width / 2);
    return scree_add_scaled(scree_scale(plate->along, x), plate->across, y);
}

static void describe(const void *self, ScreeShape *shape) {
    const Rectangle *plate = self;
    shape->axis = plate->normal;
    shape->bound = hypot(plate->length, plate->width) / 2;
}

static bool over_face(const Rectangle *plate, const ScreeFlight *flight, double time) {
    ScreeVec point = scree_flight_position(flight, time);
    if (flight->turned) {
        point = scree_rotate(point, flight->axis, -(flight->angle + flight->spin * time));
    }
    return fabs(scree_dot(point, plate->along)) <= plate->length / 2 &&
           fabs(scree_dot(point, plate->across)) <= plate->width / 2;
}

/* The plate turns within its plane. Nothing is touched before that is, and only edges need the
   march. */
static double predict(const void *self, const ScreeFlight *flight) {
    const Rectangle *plate = self;
    double time = 0;
    if (fabs(scree_dot(flight->position, plate->normal)) >= flight->radius ||
        over_face(plate, flight, 0)) {
        time = scree_enters_slab(flight->position, flight->velocity, flight->acceleration,
                                 plate->normal, flight->radius);
        if (isinf(time) || time > flight->horizon || over_face(plate, flight, time)) {
            return time;
        }
    }
    return scree_march_from(nearest, self, flight, time);
}

static void tessellate(const void *self, double reach, ScreeTriangleSink sink, void *context) {
    (void)reach;
    const Rectangle *plate = self;
    scree_parallelogram(scree_scale(plate->along, plate->length / 2),
                        scree_scale(plate->across, plate->width / 2), sink, context);
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = nearest,
    .describe = describe,
    .predict = predict,
    .tessellate = tessellate,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "rectangle",
    .table = &wall,
    .instance_size = sizeof(Rectangle),
    .params = params,
    .init = init,
};

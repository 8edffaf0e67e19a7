/* The ring of Richardson et al. (Icarus, 2011), section 2.2.5. A march takes the place of their
   quartic, which is ill-conditioned at a graze. */
#include <scree/scree.h>

typedef struct {
    ScreeRevolution surface;
    ScreeVec axis;
    double radius;
} Ring;

static const ScreeParam params[] = {
    SCREE_PARAM(Ring, axis, SCREE_DIRECTION, NULL, "[0, 0, 1]", "at right angles to the ring"),
    SCREE_PARAM(Ring, radius, SCREE_NUMBER, "[0, inf)", NULL, "about the origin; 0 is a point"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    Ring *ring = self;
    ring->surface = scree_revolution(ring->axis, ring->radius, 0, ring->radius, 0);
    return true;
}

static double predict(const void *self, const ScreeFlight *flight) {
    if (((const Ring *)self)->radius == 0 && scree_is_zero(flight->acceleration)) {
        return scree_enters_ball_from_afar(flight->position, flight->velocity, flight->radius);
    }
    return scree_march(scree_revolution_nearest, self, flight);
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = scree_revolution_nearest,
    .describe = scree_revolution_describe,
    .predict = predict,
    .resolve = scree_revolution_resolve,
    .tessellate = scree_revolution_tessellate,
    .nearby = scree_revolution_nearby,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "ring",
    .table = &wall,
    .instance_size = sizeof(Ring),
    .params = params,
    .init = init,
};

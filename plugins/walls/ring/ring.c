#include <scree/scree.h>

typedef struct {
    ScreeLathe lathe;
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
    ring->lathe = scree_lathe(ring->axis, ring->radius, 0, ring->radius, 0);
    return true;
}

static double predict(const void *self, const ScreeFlight *flight) {
    if (((const Ring *)self)->radius == 0 && scree_is_zero(flight->acceleration)) {
        return scree_enters_ball_from_afar(flight->position, flight->velocity, flight->radius);
    }
    return scree_march(scree_lathe_nearest, self, flight);
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = scree_lathe_nearest,
    .describe = scree_lathe_describe,
    .predict = predict,
    .resolve = scree_lathe_resolve,
    .tessellate = scree_lathe_tessellate,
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

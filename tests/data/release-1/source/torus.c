/* A wall that gives only its nearest point: a doughnut about the z axis. */
#include <scree/scree.h>

typedef struct {
    double radius, tube;
} Torus;

static const ScreeParam params[] = {
    SCREE_PARAM(Torus, radius, SCREE_NUMBER, "(0, inf)", NULL, "from the axis to the tube's core"),
    SCREE_PARAM(Torus, tube, SCREE_NUMBER, "(0, inf)", NULL, "the radius of the tube"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    const Torus *torus = self;
    return torus->tube <= torus->radius || host->fail(host, "tube", "must not exceed the radius");
}

static ScreeVec nearest(const void *self, ScreeVec point) {
    const Torus *torus = self;
    ScreeVec outward = scree_unit_or(scree_vec(point.x, point.y, 0), scree_vec(1, 0, 0));
    ScreeVec core = scree_scale(outward, torus->radius);
    return scree_add_scaled(core, scree_unit_or(scree_sub(point, core), outward), torus->tube);
}

static const ScreeWall wall = {.size = sizeof wall, .nearest = nearest};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "torus",
    .table = &wall,
    .instance_size = sizeof(Torus),
    .params = params,
    .init = init,
};

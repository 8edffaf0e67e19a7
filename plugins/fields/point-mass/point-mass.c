#include <scree/scree.h>

typedef struct {
    ScreeVec origin;
    double gm, softening;
} PointMass;

static const ScreeParam params[] = {
    SCREE_PARAM(PointMass, origin, SCREE_VECTOR, NULL, "[0, 0, 0]", "where the mass is"),
    SCREE_PARAM(PointMass, gm, SCREE_NUMBER, "(0, inf)", NULL,
                "the mass times the constant of gravitation"),
    SCREE_PARAM(PointMass, softening, SCREE_NUMBER, "[0, inf)", "0",
                "Plummer length, which keeps the pull finite near the mass"),
    SCREE_PARAMS_END,
};

static double softened_distance(const PointMass *mass, ScreeVec position) {
    ScreeVec offset = scree_sub(position, mass->origin);
    return sqrt(scree_dot(offset, offset) + mass->softening * mass->softening);
}

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    (void)time;
    const PointMass *mass = self;
    double distance = softened_distance(mass, position);
    return scree_scale(scree_sub(mass->origin, position),
                       mass->gm / (distance * distance * distance));
}

static double potential(const void *self, ScreeVec position, double time) {
    (void)time;
    const PointMass *mass = self;
    return -mass->gm / softened_distance(mass, position);
}

static const ScreeField field = {
    .size = sizeof field,
    .acceleration = acceleration,
    .potential = potential,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "point-mass",
    .table = &field,
    .instance_size = sizeof(PointMass),
    .params = params,
};

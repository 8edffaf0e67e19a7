#include <scree/scree.h>

typedef struct {
    ScreeVec acceleration;
} Uniform;

static const ScreeParam params[] = {
    SCREE_PARAM(Uniform, acceleration, SCREE_VECTOR, NULL, NULL, "of every free particle"),
    SCREE_PARAMS_END,
};

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    (void)position;
    (void)time;
    return ((const Uniform *)self)->acceleration;
}

static double potential(const void *self, ScreeVec position, double time) {
    return -scree_dot(acceleration(self, position, time), position);
}

static const ScreeField field = {
    .size = sizeof field,
    .acceleration = acceleration,
    .potential = potential,
    .uniform = true,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "uniform",
    .table = &field,
    .instance_size = sizeof(Uniform),
    .params = params,
};

/* The field `uniform` as a later release might have it, with more parameters. */
#include <scree/scree.h>

typedef struct {
    double factor;
} Gain;

typedef struct {
    double strength;
    ScreeVec acceleration;
    Gain gain;
    ScreeList unused;
} Uniform;

static const ScreeParam gain_params[] = {
    SCREE_PARAM(Gain, factor, SCREE_NUMBER, NULL, "1", "added, in a group"),
    SCREE_PARAMS_END,
};

static const ScreeParam params[] = {
    SCREE_PARAM(Uniform, strength, SCREE_NUMBER, NULL, "1", "added, before the old one"),
    SCREE_PARAM(Uniform, acceleration, SCREE_VECTOR, NULL, NULL, "of every free particle"),
    SCREE_PARAM_GROUP(Uniform, gain, gain_params, "{}", "added"),
    SCREE_PARAM(Uniform, unused, SCREE_NUMBERS, NULL, "none", "added, and optional"),
    SCREE_PARAMS_END,
};

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    (void)position, (void)time;
    const Uniform *uniform = self;
    return scree_scale(uniform->acceleration, uniform->strength * uniform->gain.factor);
}

static const ScreeField field = {
    .size = sizeof field, .acceleration = acceleration, .uniform = true};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "uniform",
    .table = &field,
    .instance_size = sizeof(Uniform),
    .params = params,
};

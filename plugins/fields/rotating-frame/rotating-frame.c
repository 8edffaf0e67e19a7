/* The Coriolis force has no potential and does no work, so the energy that a run reports is
   Jacobi's constant. */
#include <scree/scree.h>

typedef struct {
    ScreeVec spin, origin;
} Frame;

static const ScreeParam params[] = {
    SCREE_PARAM(Frame, spin, SCREE_VECTOR, NULL, NULL, "the frame's angular velocity"),
    SCREE_PARAM(Frame, origin, SCREE_VECTOR, NULL, "[0, 0, 0]", "a point on its axis"),
    SCREE_PARAMS_END,
};

static ScreeVec velocity_at(const Frame *frame, ScreeVec position) {
    return scree_cross(frame->spin, scree_sub(position, frame->origin));
}

static ScreeVec centrifugal(const void *self, ScreeVec position, double time) {
    (void)time;
    const Frame *frame = self;
    return scree_cross(velocity_at(frame, position), frame->spin);
}

static double potential(const void *self, ScreeVec position, double time) {
    (void)time;
    ScreeVec velocity = velocity_at(self, position);
    return -0.5 * scree_dot(velocity, velocity);
}

static ScreeVec coriolis(const void *self, const ScreeParticle *particle, double time) {
    (void)time;
    return scree_scale(scree_cross(particle->velocity, ((const Frame *)self)->spin), 2);
}

static void describe(const void *self, ScreeFieldTraits *traits) {
    traits->spin = ((const Frame *)self)->spin;
}

static const ScreeField field = {
    .size = sizeof field,
    .acceleration = centrifugal,
    .potential = potential,
    .acceleration_of = coriolis,
    .describe = describe,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "rotating-frame",
    .table = &field,
    .instance_size = sizeof(Frame),
    .params = params,
};

/* A field gives the acceleration at a place and a time, or of a particle. */
#include <scree/scree.h>

typedef struct {
    ScreeVec center;
    double frequency, viscosity;
} Spring;

static const ScreeParam params[] = {
    SCREE_PARAM(Spring, center, SCREE_VECTOR, NULL, "[0, 0, 0]", "where the pull is zero"),
    SCREE_PARAM(Spring, frequency, SCREE_NUMBER, "(0, inf)", "1", "in radians per unit time"),
    SCREE_PARAM(Spring, viscosity, SCREE_NUMBER, "[0, inf)", "0", "of a fluid at rest"),
    SCREE_PARAMS_END,
};

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    const Spring *spring = self;
    (void)time;
    return scree_scale(scree_sub(spring->center, position), spring->frequency * spring->frequency);
}

/* Optional: the energy per unit mass, whose gradient is minus the acceleration. */
static double potential(const void *self, ScreeVec position, double time) {
    const Spring *spring = self;
    double speed = spring->frequency * scree_distance(spring->center, position);
    (void)time;
    return speed * speed / 2;
}

/* Optional, and slower: a part that depends on the particle's velocity, radius, mass or material.
 */
static ScreeVec acceleration_of(const void *self, const ScreeParticle *particle, double time) {
    const Spring *spring = self;
    double rate = 6 * SCREE_PI * spring->viscosity * particle->radius / particle->mass;
    (void)time;
    return scree_scale(particle->velocity, -rate);
}

static const ScreeField field = {
    .size = sizeof field,
    .acceleration = acceleration,
    .potential = potential,
    .acceleration_of = acceleration_of,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "@NAME@",
    .table = &field,
    .instance_size = sizeof(Spring),
    .params = params,
};

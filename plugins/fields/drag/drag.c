/* Stokes's drag on a sphere, times the correction of Clift and Gauvin (Can. J. Chem. Eng., 1971),
   which holds up to a Reynolds number of 3e5. */
#include <scree/scree.h>

typedef struct {
    double viscosity, fluid_density;
    ScreeVec velocity;
} Drag;

static const ScreeParam params[] = {
    SCREE_PARAM(Drag, viscosity, SCREE_NUMBER, "(0, inf)", NULL, "the fluid's dynamic viscosity"),
    SCREE_PARAM(Drag, fluid_density, SCREE_NUMBER, "[0, inf)", "0",
                "adds the quadratic regime, but no buoyancy; with 0 the drag is Stokes's"),
    SCREE_PARAM(Drag, velocity, SCREE_VECTOR, NULL, "[0, 0, 0]", "of the fluid"),
    SCREE_PARAMS_END,
};

static ScreeVec acceleration_of(const void *self, const ScreeParticle *particle, double time) {
    (void)time;
    const Drag *drag = self;
    ScreeVec wind = scree_sub(drag->velocity, particle->velocity);
    double rate = 6 * SCREE_PI * drag->viscosity * particle->radius / particle->mass;
    double reynolds =
        2 * particle->radius * drag->fluid_density * scree_norm(wind) / drag->viscosity;
    if (reynolds > 0) {
        rate *= 1 + 0.15 * pow(reynolds, 0.687) +
                0.0175 * reynolds / (1 + 42500 * pow(reynolds, -1.16));
    }
    return scree_scale(wind, rate);
}

static const ScreeField field = {.size = sizeof field, .acceleration_of = acceleration_of};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = SCREE_FIELD,           .name = "drag",
    .table = &field,   .instance_size = sizeof(Drag), .params = params,
};

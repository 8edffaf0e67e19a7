/* Restitution as a power of the speed, as Bridges, Hatzes and Lin (Nature, 1984) found for ice. */
#include <scree/scree.h>

typedef struct {
    double normal_restitution, reference_speed, exponent;
    double min_restitution, max_restitution;
    double tangential_restitution;
    ScreeGuard guard;
} SpeedDependent;

static const ScreeParam params[] = {
    SCREE_PARAM(SpeedDependent, reference_speed, SCREE_NUMBER, "(0, inf)", NULL,
                "a closing speed at which the restitution is known"),
    SCREE_PARAM(SpeedDependent, normal_restitution, SCREE_NUMBER, "(0, 1]", "1",
                "at the reference speed"),
    SCREE_PARAM(SpeedDependent, exponent, SCREE_NUMBER, "[0, inf)", "0.234",
                "restitution goes as speed^-exponent; the default is for frosty ice"),
    SCREE_PARAM(SpeedDependent, min_restitution, SCREE_NUMBER, "[0, 1]", "0",
                "the limit for fast impacts"),
    SCREE_PARAM(SpeedDependent, max_restitution, SCREE_NUMBER, "[0, 1]", "1",
                "the limit for slow impacts"),
    SCREE_PARAM(SpeedDependent, tangential_restitution, SCREE_NUMBER, "[-1, 1]", "1",
                "the slip after over the slip before, at any speed"),
    SCREE_GUARD_PARAMS(SpeedDependent),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    const SpeedDependent *model = self;
    if (model->min_restitution > model->max_restitution) {
        return host->fail(host, "min_restitution", "min_restitution %g exceeds max_restitution %g",
                          model->min_restitution, model->max_restitution);
    }
    return true;
}

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    const SpeedDependent *model = self;
    double closing = scree_closing_speed(contact);
    double law =
        model->normal_restitution * pow(fabs(closing) / model->reference_speed, -model->exponent);
    scree_bounce(contact, &model->guard, closing,
                 scree_clamp(law, model->min_restitution, model->max_restitution),
                 model->tangential_restitution);
    return SCREE_BOUNCE;
}

static const ScreeCollision collision = {.size = sizeof collision, .collide = collide};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_COLLISION,
    .name = "speed-dependent",
    .table = &collision,
    .instance_size = sizeof(SpeedDependent),
    .params = params,
    .init = init,
};

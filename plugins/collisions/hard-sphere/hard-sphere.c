/* Normal and tangential restitution, as in section 2.1 of Richardson et al. (Icarus, 2011). */
#include <scree/scree.h>

typedef struct {
    double normal_restitution, tangential_restitution;
    ScreeGuard guard;
} HardSphere;

static const ScreeParam params[] = {
    /* `init` checks the range, to tell those who write a code for a wall where to look. */
    SCREE_PARAM(HardSphere, normal_restitution, SCREE_NUMBER, NULL, "1",
                "0 to 1: the speed of parting over the speed of closing"),
    SCREE_PARAM(HardSphere, tangential_restitution, SCREE_NUMBER, "[-1, 1]", "1",
                "the slip after over the slip before: 1 is smooth, 0 grips, -1 reverses it"),
    SCREE_GUARD_PARAMS(HardSphere),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    double restitution = ((const HardSphere *)self)->normal_restitution;
    if (restitution < 0 || restitution > 1) {
        return host->fail(host, "normal_restitution",
                          "normal_restitution must lie in [0, 1], and is %g%s", restitution,
                          restitution < 0 ? "; for a wall that removes particles, give it "
                                            "`collisions: {type: absorbing}`"
                                          : "");
    }
    if (restitution == 0 && host->on_wall) {
        return host->fail(
            host, "normal_restitution",
            "a wall's normal_restitution must be above 0; for a wall that holds "
            "particles, give it `collisions: {type: sticky}`, and for a dead bounce write 1e-9");
    }
    return true;
}

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    const HardSphere *model = self;
    scree_bounce(contact, &model->guard, scree_closing_speed(contact), model->normal_restitution,
                 model->tangential_restitution);
    return SCREE_BOUNCE;
}

static const ScreeCollision collision = {.size = sizeof collision, .collide = collide};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_COLLISION,
    .name = "hard-sphere",
    .table = &collision,
    .instance_size = sizeof(HardSphere),
    .params = params,
    .init = init,
};

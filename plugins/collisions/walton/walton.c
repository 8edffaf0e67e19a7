#include <scree/scree.h>

typedef struct {
    double normal_restitution, friction, tangential_restitution;
    ScreeGuard guard;
} Walton;

static const ScreeParam params[] = {
    SCREE_PARAM(Walton, normal_restitution, SCREE_NUMBER, "[0, 1]", "1",
                "the speed of parting over the speed of closing"),
    SCREE_PARAM(Walton, friction, SCREE_NUMBER, "[0, inf)", NULL,
                "the largest tangential impulse, over the normal one"),
    SCREE_PARAM(
        Walton, tangential_restitution, SCREE_NUMBER, "[-1, 1]", "0",
        "the slip after over the slip before, where the contact grips: minus Walton's beta"),
    SCREE_GUARD_PARAMS(Walton),
    SCREE_PARAMS_END,
};

/* The guard judges closing and slip apart. A sphere that slides on a floor closes on it slowly,
   and friction must still bring it to roll. */
static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    const Walton *model = self;
    double closing = scree_closing_speed(contact);
    bool slow = scree_guard_holds(&model->guard, contact, closing);
    double normal_change = (1 + (slow ? 1 : model->normal_restitution)) * closing;
    contact->guarded = slow && model->normal_restitution != 1;

    ScreeVec slip = scree_slip(contact);
    double slip_speed = scree_norm(slip);
    double gripping = (1 - model->tangential_restitution) * slip_speed;
    double sliding = 3.5 * model->friction * normal_change;
    double slip_change = gripping < sliding ? gripping : sliding;
    if (slip_change > 0) {
        if (slow && scree_guard_holds(&model->guard, contact, slip_speed)) {
            contact->guarded = true;
        } else {
            scree_rub(contact, scree_scale(slip, -slip_change / slip_speed));
        }
    }
    scree_push(contact, normal_change);
    return SCREE_BOUNCE;
}

static const ScreeCollision collision = {.size = sizeof collision, .collide = collide};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,         .name = "walton",
    .table = &collision, .instance_size = sizeof(Walton), .params = params,
};

/* Restitution with Coulomb friction: Walton (in Particulate Two-Phase Flow, 1993). */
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

/* Friction acts at any speed. Where the guard forbids the loss that it causes, that energy goes
   into the rebound, so a bed grips a slow belt and still cannot cool into a collapse. */
static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    const Walton *model = self;
    double closing = scree_closing_speed(contact);
    double kept = scree_guard_keeps(&model->guard, contact, closing);
    contact->guarded = kept > model->normal_restitution;
    double change = (1 + (contact->guarded ? kept : model->normal_restitution)) * closing;
    change = closing + contact->lift > change ? closing + contact->lift : change;

    ScreeVec slip = scree_slip(contact);
    double slip_speed = scree_norm(slip);
    double gripping = (1 - model->tangential_restitution) * slip_speed;
    double sliding = 3.5 * model->friction * change;
    double slip_change = gripping < sliding ? gripping : sliding;
    if (slip_change > 0) {
        double least = kept > 0 && !scree_hops_alone(contact)
                           ? slip_speed * scree_guard_keeps(&model->guard, contact, slip_speed)
                           : 0;
        double left = slip_speed - slip_change;
        if (least > fabs(left)) {
            contact->guarded = true;
            double rebound = change - closing;
            change = closing + sqrt(rebound * rebound + (2.0 / 7) * (least * least - left * left));
        }
        scree_rub(contact, scree_scale(slip, -slip_change / slip_speed));
    }
    scree_push(contact, change);
    return SCREE_BOUNCE;
}

static const ScreeCollision collision = {.size = sizeof collision, .collide = collide};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,         .name = "walton",
    .table = &collision, .instance_size = sizeof(Walton), .params = params,
};

/* A collision model turns a contact into new velocities and spins. */
#include <scree/scree.h>

typedef struct {
    double restitution;
    ScreeGuard guard;
} Model;

static const ScreeParam params[] = {
    SCREE_PARAM(Model, restitution, SCREE_NUMBER, "[0, 1]", "0.8",
                "the speed of parting over the speed of closing"),
    SCREE_GUARD_PARAMS(Model),
    SCREE_PARAMS_END,
};

/* scree_push, and scree_rub for friction, keep momentum and angular momentum. */
static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    const Model *model = self;
    double closing = scree_closing_speed(contact);

    /* Without the guard, a settling bed would collide infinitely often. */
    double least = scree_guard_keeps(&model->guard, contact, closing);
    contact->guarded = least > model->restitution;
    scree_push(contact, (1 + (contact->guarded ? least : model->restitution)) * closing);
    return SCREE_BOUNCE;
}

/* Add `.needs_meeting = true`, and `contact->meeting` gives the ids, materials, place and time. */
static const ScreeCollision collision = {.size = sizeof collision, .collide = collide};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,        .name = "@NAME@",
    .table = &collision, .instance_size = sizeof(Model), .params = params,
};

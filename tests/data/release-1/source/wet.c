/* A collision model for wet grains. A film of liquid swallows a slow impact whole, and takes the
   same speed from every faster one. */
#include <scree/scree.h>

typedef struct {
    double dry_restitution, film_speed;
    ScreeGuard guard;
} Wet;

static const ScreeParam params[] = {
    SCREE_PARAM(Wet, dry_restitution, SCREE_NUMBER, "[0, 1]", "0.9", "of a very fast impact"),
    SCREE_PARAM(Wet, film_speed, SCREE_NUMBER, "[0, inf)", NULL, "slower impacts do not rebound"),
    SCREE_GUARD_PARAMS(Wet),
    SCREE_PARAMS_END,
};

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    const Wet *wet = self;
    double closing = scree_closing_speed(contact);
    double left = closing > wet->film_speed ? 1 - wet->film_speed / closing : 0;
    scree_bounce(contact, &wet->guard, closing, wet->dry_restitution * left, 1);
    return SCREE_BOUNCE;
}

static const ScreeCollision collision = {.size = sizeof collision, .collide = collide};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,      .name = "wet",
    .table = &collision, .instance_size = sizeof(Wet), .params = params,
};

#include <scree/scree.h>

/* Never called in a run. */
static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    (void)self;
    (void)contact;
    return SCREE_BOUNCE;
}

static const ScreeCollision collision = {
    .size = sizeof collision,
    .collide = collide,
    .transparent = true,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_COLLISION,
    .name = "transparent",
    .table = &collision,
};

#include <scree/scree.h>

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    (void)self;
    (void)contact;
    return SCREE_REMOVE;
}

static const ScreeCollision collision = {
    .size = sizeof collision,
    .collide = collide,
    .walls_only = true,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_COLLISION,
    .name = "absorbing",
    .table = &collision,
};

/* For the headers of release 1. It hands back a copy of a particle, with the frame's `size`. */
#include <scree/source.h>

#include <string.h>

typedef struct {
    double material;
} Mirror;

static const ScreeParam params[] = {
    SCREE_PARAM(Mirror, material, SCREE_NUMBER, NULL, NULL, "the mass of the image"),
    SCREE_PARAMS_END,
};

static bool produce(void *self, ScreeSink *sink) {
    struct {
        ScreeParticle image;
        char beyond[64];
    } held = {*sink->frame->next(sink->frame), ""};
    memset(held.beyond, 0x55, sizeof held.beyond);
    held.image.id = SCREE_NO_ID;
    held.image.position.x *= -1;
    held.image.mass = ((const Mirror *)self)->material;
    return sink->add(sink, &held.image, NULL, 0);
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "mirror",
    .table = &source,
    .instance_size = sizeof(Mirror),
    .params = params,
};

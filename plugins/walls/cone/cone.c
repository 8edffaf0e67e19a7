#include <scree/scree.h>

typedef struct {
    ScreeRevolution surface;
    ScreeVec axis;
    double bottom_radius, top_radius, length;
} Cone;

static const ScreeParam params[] = {
    SCREE_PARAM(Cone, axis, SCREE_DIRECTION, NULL, NULL, "from the bottom to the top"),
    SCREE_PARAM(Cone, bottom_radius, SCREE_NUMBER, "[0, inf)", NULL, "0 closes the bottom"),
    SCREE_PARAM(Cone, top_radius, SCREE_NUMBER, "[0, inf)", NULL, "0 closes the top"),
    SCREE_PARAM(Cone, length, SCREE_NUMBER, "[0, inf)", NULL,
                "along the axis, centred on the origin; 0 is a flat plate with a hole"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    Cone *cone = self;
    cone->surface = scree_revolution(cone->axis, cone->bottom_radius, -cone->length / 2,
                                     cone->top_radius, cone->length / 2);
    return true;
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = scree_revolution_nearest,
    .describe = scree_revolution_describe,
    .resolve = scree_revolution_resolve,
    .tessellate = scree_revolution_tessellate,
    .nearby = scree_revolution_nearby,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "cone",
    .table = &wall,
    .instance_size = sizeof(Cone),
    .params = params,
    .init = init,
};

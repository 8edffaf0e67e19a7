/* A wall needs only its nearest point. Scree moves it, turns it and finds the contacts. */
#include <scree/scree.h>

typedef struct {
    ScreeVec axis;
    double length, radius;
} Bar;

static const ScreeParam params[] = {
    SCREE_PARAM(Bar, axis, SCREE_DIRECTION, NULL, "[1, 0, 0]", "along the bar"),
    SCREE_PARAM(Bar, length, SCREE_NUMBER, "[0, inf)", "1", "between the centres of its ends"),
    SCREE_PARAM(Bar, radius, SCREE_NUMBER, "(0, inf)", "0.25", "half its thickness"),
    SCREE_PARAMS_END,
};

/* `point` is measured from the wall's origin, and may lie on either side of the surface. */
static ScreeVec nearest(const void *self, ScreeVec point) {
    const Bar *bar = self;
    double along = scree_clamp(scree_dot(point, bar->axis), -bar->length / 2, bar->length / 2);
    ScreeVec core = scree_scale(bar->axis, along);
    ScreeVec outward = scree_unit_or(scree_sub(point, core), scree_perpendicular(bar->axis));
    return scree_add_scaled(core, outward, bar->radius);
}

/* Optional, but it makes a far or spinning wall cheap. */
static void describe(const void *self, ScreeShape *shape) {
    const Bar *bar = self;
    shape->axis = bar->axis;
    shape->bound = bar->length / 2 + bar->radius;
    shape->symmetric = true;
}

static const ScreeWall wall = {.size = sizeof wall, .nearest = nearest, .describe = describe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = SCREE_WALL,           .name = "my-wall",
    .table = &wall,    .instance_size = sizeof(Bar), .params = params,
};

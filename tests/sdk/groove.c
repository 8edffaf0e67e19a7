/* A stranger's wall of four flat parts, which knows nothing of how they join: a groove along y,
   whose sides rise by `slope` and are each cut at y = 0. */
#include <scree/scree.h>

enum { PARTS = 4 };

typedef struct {
    double slope;
} Groove;

static const ScreeParam params[] = {
    SCREE_PARAM(Groove, slope, SCREE_NUMBER, "[0, inf)", NULL, "of the sides"),
    SCREE_PARAMS_END,
};

static ScreeVec nearest_on(const void *self, uint32_t part, ScreeVec point) {
    ScreeVec up = scree_vec(part % 2 ? 1 : -1, 0, ((const Groove *)self)->slope);
    up = scree_unit_or(up, up);
    ScreeVec found = scree_scale(up, scree_clamp(scree_dot(point, up), 0, 1));
    found.y = part < 2 ? scree_clamp(point.y, -1, 0) : scree_clamp(point.y, 0, 1);
    return found;
}

static ScreeVec nearest(const void *self, ScreeVec point) {
    ScreeVec best = nearest_on(self, 0, point);
    for (uint32_t part = 1; part < PARTS; part++) {
        ScreeVec found = nearest_on(self, part, point);
        best = scree_distance(found, point) < scree_distance(best, point) ? found : best;
    }
    return best;
}

static void nearby(const void *self, ScreeVec point, double reach, ScreePointSink sink,
                   void *context) {
    (void)reach;
    for (uint32_t part = 0; part < PARTS; part++) {
        sink(context, nearest_on(self, part, point));
    }
}

static size_t list_parts(const void *self, ScreeVec point, double reach, uint32_t *parts,
                         size_t room) {
    size_t count = 0;
    for (uint32_t part = 0; part < PARTS && count < room; part++) {
        parts[count] = part;
        count += scree_distance(nearest_on(self, part, point), point) <= reach;
    }
    return count;
}

static const ScreeWall wall = {.size = sizeof wall,
                               .nearest = nearest,
                               .nearby = nearby,
                               .list_parts = list_parts,
                               .nearest_on = nearest_on};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "groove",
    .table = &wall,
    .instance_size = sizeof(Groove),
    .params = params,
};

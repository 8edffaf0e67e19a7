/* The finite disk of Richardson et al. (Icarus, 2011), section 2.2.2. */
#include <scree/scree.h>

typedef struct {
    ScreeRevolution surface;
    ScreeVec normal;
    double radius;
} Disk;

static const ScreeParam params[] = {
    SCREE_PARAM(Disk, normal, SCREE_DIRECTION, NULL, NULL, "at right angles to the disk"),
    SCREE_PARAM(Disk, radius, SCREE_NUMBER, "[0, inf)", NULL, "about the origin; 0 is a point"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    Disk *disk = self;
    disk->surface = scree_revolution(disk->normal, disk->radius, 0, 0, 0);
    return true;
}

static bool over_face(const Disk *disk, ScreeVec point) {
    ScreeVec across = scree_across(point, disk->normal);
    return scree_dot(across, across) <= disk->radius * disk->radius;
}

/* Nothing is touched before the disk's plane is, and only the rim needs the march. */
static double predict(const void *self, const ScreeFlight *flight) {
    const Disk *disk = self;
    double time = 0;
    if (fabs(scree_dot(flight->position, disk->normal)) >= flight->radius ||
        over_face(disk, flight->position)) {
        time = scree_enters_slab(flight->position, flight->velocity, flight->acceleration,
                                 disk->normal, flight->radius);
        if (isinf(time) || time > flight->horizon ||
            over_face(disk, scree_flight_position(flight, time))) {
            return time;
        }
    }
    return scree_march_from(scree_revolution_nearest, self, flight, time);
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = scree_revolution_nearest,
    .describe = scree_revolution_describe,
    .predict = predict,
    .resolve = scree_revolution_resolve,
    .tessellate = scree_revolution_tessellate,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "disk",
    .table = &wall,
    .instance_size = sizeof(Disk),
    .params = params,
    .init = init,
};

#include <scree/grains.h>

typedef struct {
    int64_t id;
    ScreeVec position, velocity, spin;
    double radius, mass, density;
    const char *stuck, *material;
} Row;

typedef struct {
    ScreeList rows;
} List;

static const ScreeParam row_params[] = {
    SCREE_PARAM(Row, position, SCREE_VECTOR, NULL, NULL, "of its centre"),
    SCREE_PARAM(Row, velocity, SCREE_VECTOR, NULL, "[0, 0, 0]", "of its centre"),
    SCREE_PARAM(Row, spin, SCREE_VECTOR, NULL, "[0, 0, 0]", "its angular velocity"),
    SCREE_PARAM(Row, radius, SCREE_NUMBER, "(0, inf)", NULL, "of the sphere"),
    SCREE_PARAM(Row, mass, SCREE_NUMBER, "(0, inf)", "none", "or give `density`"),
    SCREE_PARAM(Row, density, SCREE_NUMBER, "(0, inf)", "none", "or give `mass`"),
    SCREE_PARAM(Row, id, SCREE_INTEGER, "[-1, inf)", "-1", "-1 takes the next free one"),
    SCREE_PARAM(Row, stuck, SCREE_TEXT, NULL, "none", "the name of the wall that it rides"),
    SCREE_PARAM(Row, material, SCREE_TEXT, NULL, "none", "in place of the source's"),
    SCREE_PARAMS_END,
};

static const ScreeParam params[] = {
    SCREE_PARAM_ROWS(List, rows, Row, row_params, NULL, "one for each particle"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    const ScreeList *list = &((const List *)self)->rows;
    const Row *rows = list->items;
    for (size_t i = 0; i < list->count; i++) {
        if (!isnan(rows[i].mass) == !isnan(rows[i].density)) {
            return host->fail_at(host, NULL, list->lines[i], "give either `mass` or `density`");
        }
    }
    return true;
}

static bool produce(void *self, ScreeSink *sink) {
    const ScreeList *list = &((const List *)self)->rows;
    for (size_t i = 0; i < list->count; i++) {
        const Row *row = (const Row *)list->items + i;
        double mass = scree_mass(row->mass, row->density, row->radius);
        ScreeParticle particle = scree_particle(row->position, row->radius, mass);
        particle.id = row->id;
        particle.velocity = row->velocity;
        particle.spin = row->spin;
        particle.stuck = row->stuck;
        particle.material = row->material;
        if (!sink->add(sink, &particle, NULL, list->lines[i])) {
            return false;
        }
    }
    return true;
}

static bool can_repeat(const void *self) {
    (void)self;
    return true;
}

static const ScreeSource source = {
    .size = sizeof source, .produce = produce, .can_repeat = can_repeat};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = SCREE_SOURCE,          .name = "list",
    .table = &source,  .instance_size = sizeof(List), .params = params,
    .init = init,
};

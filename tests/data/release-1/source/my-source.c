/* A source hands particles to the sink, one at a time. */
#include <scree/scree.h>

typedef struct {
    int64_t count;
    double circle, radius, speed;
    uint64_t seed;
} Necklace;

static const ScreeParam params[] = {
    SCREE_PARAM(Necklace, count, SCREE_INTEGER, "[2, inf)", "12", "how many spheres"),
    SCREE_PARAM(Necklace, circle, SCREE_NUMBER, "(0, inf)", "1", "the radius of the circle"),
    SCREE_PARAM(Necklace, radius, SCREE_NUMBER, "(0, inf)", "0.1", "of each sphere"),
    SCREE_PARAM(Necklace, speed, SCREE_NUMBER, "[0, inf)", "1", "of each sphere"),
    SCREE_PARAMS_END,
};

/* Checks what the table cannot. Scree adds the config's file and line to the message. */
static bool init(void *self, const ScreeHost *host) {
    Necklace *necklace = self;
    necklace->seed = host->seed;
    if (necklace->circle * sin(SCREE_PI / (double)necklace->count) < necklace->radius) {
        return host->fail(host, "count", "so many spheres do not fit on the circle");
    }
    return true;
}

static bool produce(void *self, ScreeSink *sink) {
    const Necklace *necklace = self;
    for (int64_t i = 0; i < necklace->count; i++) {
        /* Draws that are keyed by seed and id make the run repeatable. */
        ScreeRandom random = scree_random(necklace->seed, (uint64_t)sink->next_id);
        double angle = 2 * SCREE_PI * (double)i / (double)necklace->count;
        ScreeParticle particle = {
            .size = sizeof particle,
            .id = SCREE_NO_ID,
            .position = scree_scale(scree_vec(cos(angle), sin(angle), 0), necklace->circle),
            .velocity = scree_scale(scree_random_direction(&random), necklace->speed),
            .radius = necklace->radius,
            .mass = 1,
        };
        if (!sink->add(sink, &particle, NULL, 0)) {
            return false;
        }
    }
    return true;
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "my-source",
    .table = &source,
    .instance_size = sizeof(Necklace),
    .params = params,
    .init = init,
};

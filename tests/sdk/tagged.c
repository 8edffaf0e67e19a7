/* A source that registers a property. Its spheres fly along x in a row, and each has its id plus a
   quarter as that property, except that every third is left to the default. */
#include <scree/scree.h>

typedef struct {
    const char *property;
    double fallback;
    int64_t count;
    bool late, infinite;
    int index;
    const ScreeHost *host;
} Tagged;

static const ScreeParam params[] = {
    SCREE_PARAM(Tagged, property, SCREE_TEXT, NULL, "charge", "its name"),
    SCREE_PARAM(Tagged, fallback, SCREE_NUMBER, NULL, "-1", "its default"),
    SCREE_PARAM(Tagged, count, SCREE_INTEGER, "[0, inf)", "0", "of spheres"),
    SCREE_PARAM(Tagged, late, SCREE_FLAG, NULL, "false", "a flaw: register it in `produce`"),
    SCREE_PARAM(Tagged, infinite, SCREE_FLAG, NULL, "false", "a flaw: give it no finite value"),
    SCREE_PARAMS_END,
};

static bool enrol(Tagged *tagged) {
    tagged->index = tagged->host->property(tagged->host, tagged->property, tagged->fallback);
    return tagged->index >= 0;
}

static bool init(void *self, const ScreeHost *host) {
    Tagged *tagged = self;
    tagged->host = host;
    return tagged->late || enrol(tagged);
}

static bool produce(void *self, ScreeSink *sink) {
    Tagged *tagged = self;
    bool good = !tagged->late || enrol(tagged);
    for (int64_t i = 0; good && i < tagged->count; i++) {
        double id = (double)sink->next_id;
        double values[] = {NAN, NAN, NAN, NAN};
        values[tagged->index] = tagged->infinite ? INFINITY : i % 3 ? id + 0.25 : NAN;
        ScreeRandom random = scree_random(tagged->host->seed, (uint64_t)sink->next_id);
        ScreeParticle particle = {
            .size = sizeof particle,
            .id = SCREE_NO_ID,
            .position = {1.5 * (double)i, 0, 0},
            .velocity = {scree_uniform(&random, 5, 15), 0, 0},
            .radius = 0.5,
            .mass = 1,
            .property_count = (size_t)tagged->index + 1,
            .properties = values,
        };
        good = sink->add(sink, &particle, NULL, 0);
    }
    return good;
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "tagged",
    .table = &source,
    .instance_size = sizeof(Tagged),
    .params = params,
    .init = init,
};

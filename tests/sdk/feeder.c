/* A source that feeds one particle in unit time, and can break each of the inlet's rules. */
#include <scree/grains.h>
#include <scree/scree.h>

enum { NONE, OVERLAP, OUTSIDE, LARGE, TAKEN_ID, SAME_TIME, NO_RADIUS };

typedef struct {
    int flaw;
} Feeder;

static const ScreeParam params[] = {
    SCREE_PARAM(Feeder, flaw, SCREE_CHOICE, "no|overlap|outside|large|id|time|radius", "no",
                "the rule to break"),
    SCREE_PARAMS_END,
};

static bool open_inlet(void *self, const ScreeFrame *frame, ScreeInlet *inlet) {
    inlet->smallest_radius = inlet->largest_radius = ((Feeder *)self)->flaw == NO_RADIUS ? 0 : 0.25;
    inlet->speed = 1;
    inlet->time = ceil(frame->time);
    return true;
}

static bool feed(void *self, ScreeSink *sink, ScreeInlet *inlet) {
    int flaw = ((Feeder *)self)->flaw;
    ScreeParticle particle =
        scree_particle(scree_vec(flaw == OUTSIDE, 0, 0), flaw == LARGE ? 0.3 : 0.25, 1);
    particle.velocity.x = flaw != OVERLAP;
    particle.id = flaw == TAKEN_ID ? 0 : SCREE_NO_ID;
    inlet->time += flaw != SAME_TIME;
    return sink->add(sink, &particle, NULL, 0);
}

static const ScreeSource source = {.size = sizeof source, .open_inlet = open_inlet, .feed = feed};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "feeder",
    .table = &source,
    .instance_size = sizeof(Feeder),
    .params = params,
};

/* A collision model that prints what it is told, and a field that goes by the particle. */
#include <scree/scree.h>

#include <stdio.h>
#include <string.h>

typedef struct {
    double drag, turn, lift;
} Witness;

static const ScreeParam params[] = {
    SCREE_PARAM(Witness, drag, SCREE_NUMBER, NULL, "0", "the force for unit speed and radius"),
    SCREE_PARAM(Witness, turn, SCREE_NUMBER, NULL, "0", "how fast velocities turn about z"),
    SCREE_PARAM(Witness, lift, SCREE_NUMBER, NULL, "0", "the acceleration of glass along z"),
    SCREE_PARAMS_END,
};

static const char *or_dash(const char *name) { return name ? name : "-"; }

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    const ScreeMeeting *m = contact->meeting;
    (void)self;
    fprintf(stderr, "met %d %d %s %s %s %.9f %.9f %.9f %.9f\n", (int)m->a_id, (int)m->b_id,
            or_dash(m->a_material), or_dash(m->b_material), or_dash(m->wall), m->point.x,
            m->point.y, m->point.z, m->time);
    scree_push(contact, 2 * scree_closing_speed(contact));
    return SCREE_BOUNCE;
}

static double lift_of(const Witness *witness, const ScreeParticle *particle) {
    return strcmp(or_dash(particle->material), "glass") == 0 ? witness->lift : 0;
}

static ScreeVec acceleration_of(const void *self, const ScreeParticle *particle, double time) {
    const Witness *witness = self;
    ScreeVec v = particle->velocity;
    (void)time;
    ScreeVec rest = {-witness->turn * v.y, witness->turn * v.x, lift_of(witness, particle)};
    return scree_add_scaled(rest, v, -witness->drag * particle->radius / particle->mass);
}

static double potential_of(const void *self, const ScreeParticle *particle, double time) {
    (void)time;
    return -lift_of(self, particle) * particle->position.z;
}

const ScreeCollision collision = {
    .size = sizeof collision, .collide = collide, .needs_meeting = true};
const ScreeField field = {
    .size = sizeof field, .acceleration_of = acceleration_of, .potential_of = potential_of};

#ifndef KIND
#define KIND SCREE_FIELD
#define TABLE field
#endif

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = KIND,
    .name = "witness",
    .table = &TABLE,
    .instance_size = sizeof(Witness),
    .params = params,
};

/* A plugin of each kind, chosen by KIND and TABLE, as it was written for the first release. Neither
   this file nor the headers beside it may ever change. */
#include "scree/collision.h"
#include "scree/field.h"
#include "scree/integrator.h"
#include "scree/output.h"
#include "scree/source.h"

#ifndef KIND
#define KIND SCREE_WALL
#define TABLE wall
#endif

typedef struct {
    double value;
} Frozen;

static const ScreeParam params[] = {
    SCREE_PARAM(Frozen, value, SCREE_NUMBER, "(0, inf)", "1", "its one number"),
    SCREE_PARAMS_END,
};

static double value_of(const void *self) { return ((const Frozen *)self)->value; }

static ScreeVec nearest(const void *self, ScreeVec point) {
    return scree_vec(point.x, point.y, -value_of(self));
}

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    double closing = -scree_dot(scree_contact_velocity(contact), contact->normal);
    scree_push(contact, (1 + value_of(self)) * closing);
    return SCREE_BOUNCE;
}

static bool plan_steps(void *self, ScreePlan *plan) {
    plan->step = value_of(self);
    return true;
}

static void advance(void *self, ScreeStepper *stepper, double step) {
    (void)self;
    stepper->drift(stepper, step, true);
}

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    (void)position;
    (void)time;
    return scree_vec(0, 0, -value_of(self));
}

static bool produce(void *self, ScreeSink *sink) {
    ScreeParticle particle = {.size = sizeof particle, .id = SCREE_NO_ID, .radius = 0.5, .mass = 1};
    particle.position.z = value_of(self);
    return sink->add(sink, &particle, NULL, 0);
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    FILE *file = writer->log_file(writer, "frozen.csv", "time,wall,z\n");
    const ScreeParticle *particle = frame->next(frame);
    return file && particle &&
           fprintf(file, "%.17g,%s,%.17g\n", frame->time, frame->walls[0]->name,
                   value_of(self) * particle->position.z) > 0;
}

static const ScreeWall wall = {.size = sizeof wall, .nearest = nearest};
static const ScreeCollision collision = {.size = sizeof collision, .collide = collide};
static const ScreeIntegrator integrator = {sizeof integrator, plan_steps, advance, 0};
static const ScreeField field = {sizeof field, acceleration, NULL, true};
static const ScreeSource source = {.size = sizeof source, .produce = produce};
static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = KIND,
    .name = "frozen",
    .table = &TABLE,
    .instance_size = sizeof(Frozen),
    .params = params,
};

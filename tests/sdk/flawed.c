/* A plugin of any kind but the wall, with the flaw that its parameter names. */
#include <scree/scree.h>

#include <string.h>
#include <time.h>

#ifndef KIND
#define KIND SCREE_COLLISION
#define TABLE collision
#endif

typedef struct {
    const char *flaw;
    double count;
} Flawed;

static const ScreeParam params[] = {
    SCREE_PARAM(Flawed, flaw, SCREE_TEXT, NULL, NULL, "what is wrong"),
    SCREE_PARAMS_END,
};

static bool has(const void *self, const char *flaw) {
    return strcmp(((const Flawed *)self)->flaw, flaw) == 0;
}

/* Differs from call to call, and from instance to instance. */
static double noise(const void *self) {
    struct timespec now;
    if (!has(self, "restless") || !timespec_get(&now, TIME_UTC)) {
        return 0;
    }
    return 1e-15 * (double)(now.tv_nsec % 1000000);
}

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    ScreeBody *b = contact->b;
    double restitution = has(self, "lab-frame") ? 1 / (1 + scree_norm(b->velocity)) : 0.5;
    restitution = has(self, "closing") ? -0.1 : restitution;
    scree_push(contact, (1 + restitution + noise(self)) * scree_closing_speed(contact));
    b->velocity = scree_add_scaled(b->velocity, contact->normal, has(self, "momentum") ? 1e-3 : 0);
    b->spin = scree_scale(b->spin, has(self, "angular-momentum") ? 0.99 : 1);
    b->velocity.x *= has(self, "nan") ? NAN : 1;
    contact->a->velocity.x += has(self, "moves-wall") && contact->a->inverse_mass == 0;
    return has(self, "sticks") ? SCREE_STICK : SCREE_BOUNCE;
}

static bool plan_steps(void *self, ScreePlan *plan) {
    plan->step = has(self, "no-step") ? 0 : 0.01;
    return true;
}

static void advance(void *self, ScreeStepper *stepper, double step) {
    double first = has(self, "first-order") ? step : step / 2;
    stepper->kick(stepper, has(self, "nan") ? NAN : first + noise(self));
    if (has(self, "backward")) {
        stepper->drift(stepper, -step, false);
        stepper->drift(stepper, step, false);
    }
    stepper->drift(stepper, has(self, "short-drift") ? step / 2 : step, false);
    stepper->kick(stepper, has(self, "lost-kick") ? 0 : step - first);
}

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    (void)time;
    double down = has(self, "nan") ? NAN : 1 + noise(self);
    return scree_vec(has(self, "varies") ? position.x : 0, 0, -down);
}

static double potential(const void *self, ScreeVec position, double time) {
    (void)time;
    return has(self, "gradient") ? -position.z : position.z;
}

static bool produce(void *self, ScreeSink *sink) {
    ScreeParticle particle = {.size = sizeof particle, .id = SCREE_NO_ID, .radius = 1, .mass = 1};
    for (int i = 0; i < 2 && !has(self, "empty"); i++) {
        particle.position.x = has(self, "overlap") ? i : 3 * i;
        particle.velocity.x = has(self, "nan") ? NAN : noise(self);
        if (!sink->add(sink, &particle, NULL, 0)) {
            return false;
        }
    }
    return true;
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    Flawed *flawed = self;
    FILE *file = writer->log_file(writer, "flawed.csv", "time,count\n");
    flawed->count += has(self, "forgetful");
    return file && fprintf(file, "%g,%g\n", frame->time, flawed->count + noise(self)) > 0 &&
           !has(self, "mute");
}

const ScreeCollision collision = {.size = sizeof collision, .collide = collide};
const ScreeIntegrator integrator = {sizeof integrator, plan_steps, advance, 2};
const ScreeField field = {sizeof field, acceleration, potential, true};
const ScreeSource source = {.size = sizeof source, .produce = produce};
const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = KIND,
    .name = "flawed",
    .table = &TABLE,
    .instance_size = sizeof(Flawed),
    .params = params,
};

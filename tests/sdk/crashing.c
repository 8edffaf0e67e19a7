/* A plugin of any kind that fails in the way that $HOW names, at the moment that $WHEN names. */
#include <scree/scree.h>

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef KIND
#define KIND SCREE_FIELD
#define TABLE field
#endif

static bool is(const char *variable, const char *value) {
    const char *text = getenv(variable);
    return text && strcmp(text, value) == 0;
}

static int descend(const volatile int *above) {
    volatile int here[64] = {*above + 1};
    return here[0] ? descend(here) + here[1] : 0;
}

/* The file tells a test that the moment has come. */
static void linger(void) {
    fclose(fopen("lingering", "w"));
    while (access("released", F_OK) != 0) {
        usleep(1000);
    }
}

/* NOLINTBEGIN(clang-analyzer-*): the faults are the point */
static void reach(const char *moment) {
    char *volatile nowhere = NULL;
    void (*volatile no_function)(void) = NULL;
    volatile int one = 1;
    if (!is("WHEN", moment)) {
        return;
    }
    if (is("HOW", "null")) {
        *nowhere = 1;
    } else if (is("HOW", "library")) {
        one = (int)strlen(nowhere);
    } else if (is("HOW", "overflow")) {
        descend(&one);
    } else if (is("HOW", "abort")) {
        abort();
    } else if (is("HOW", "trap")) {
        __builtin_trap();
    } else if (is("HOW", "jump")) {
        no_function();
    } else if (is("HOW", "exit")) {
        exit(0);
    } else if (is("HOW", "hang")) {
        linger();
    }
}
/* NOLINTEND(clang-analyzer-*) */

__attribute__((constructor)) static void load(void) { reach("load"); }

static bool init(void *self, const ScreeHost *host) {
    (void)self, (void)host;
    reach("init");
    return true;
}

static void destroy(void *self) {
    (void)self;
    reach("destroy");
}

static ScreeVec nearest(const void *self, ScreeVec point) {
    (void)self;
    reach("call");
    return scree_vec(point.x, point.y, 0);
}

static ScreeOutcome collide(const void *self, ScreeContact *contact) {
    (void)self;
    reach("call");
    scree_push(contact, 2 * scree_closing_speed(contact));
    return SCREE_BOUNCE;
}

static bool plan_steps(void *self, ScreePlan *plan) {
    (void)self;
    plan->step = 0.01;
    return true;
}

static void advance(void *self, ScreeStepper *stepper, double step) {
    (void)self;
    reach("call");
    stepper->drift(stepper, step, false);
}

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    (void)self, (void)position, (void)time;
    reach("call");
    return scree_vec(0, 0, 0);
}

static bool produce(void *self, ScreeSink *sink) {
    (void)self, (void)sink;
    reach("call");
    return true;
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self, (void)frame, (void)writer;
    reach("call");
    return true;
}

const ScreeWall wall = {.size = sizeof wall, .nearest = nearest};
const ScreeCollision collision = {.size = sizeof collision, .collide = collide};
const ScreeIntegrator integrator = {sizeof integrator, plan_steps, advance, 1};
const ScreeField field = {.size = sizeof field, .acceleration = acceleration};
const ScreeSource source = {.size = sizeof source, .produce = produce};
const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = KIND, .name = "crashing",
    .table = &TABLE,   .init = init, .destroy = destroy,
};

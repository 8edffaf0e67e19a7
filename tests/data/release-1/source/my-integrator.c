/* An integrator builds a step from kicks and drifts. Collisions happen inside the drifts. */
#include <scree/scree.h>

typedef struct {
    double step;
} Scheme;

static const ScreeParam params[] = {
    SCREE_PARAM(Scheme, step, SCREE_NUMBER, "(0, inf)", "0.001", "the length of a step"),
    SCREE_PARAMS_END,
};

static bool plan_steps(void *self, ScreePlan *plan) {
    plan->step = ((const Scheme *)self)->step;
    return true;
}

/* The drifts must add up to `step`, which is shorter than planned at the end of a stage. */
static void advance(void *self, ScreeStepper *stepper, double step) {
    (void)self;
    stepper->drift(stepper, step / 2, false);
    stepper->kick(stepper, step);
    stepper->drift(stepper, step / 2, false);
}

static const ScreeIntegrator integrator = {
    .size = sizeof integrator,
    .plan = plan_steps,
    .advance = advance,
    .order = 2,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,    .kind = SCREE_INTEGRATOR,        .name = "my-integrator",
    .table = &integrator, .instance_size = sizeof(Scheme), .params = params,
};

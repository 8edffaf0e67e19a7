/* Kick, drift, kick, as in section 2.1 of Richardson et al. (Icarus, 2011). */
#include <scree/scree.h>

typedef struct {
    double step;
} Leapfrog;

static const ScreeParam params[] = {
    SCREE_PARAM(Leapfrog, step, SCREE_NUMBER, "(0, inf)", NULL, "the length of a step"),
    SCREE_PARAMS_END,
};

static bool plan_steps(void *self, ScreePlan *plan) {
    plan->step = ((const Leapfrog *)self)->step;
    return true;
}

static void advance(void *self, ScreeStepper *stepper, double step) {
    (void)self;
    stepper->kick(stepper, step / 2);
    stepper->drift(stepper, step, false);
    stepper->kick(stepper, step / 2);
}

static const ScreeIntegrator integrator = {
    .size = sizeof integrator,
    .plan = plan_steps,
    .advance = advance,
    .order = 2,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,    .kind = SCREE_INTEGRATOR,          .name = "leapfrog",
    .table = &integrator, .instance_size = sizeof(Leapfrog), .params = params,
};

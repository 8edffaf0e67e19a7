/* An integrator with two drifts a step. Its outer kicks have the weight that makes the leading
   error of such a scheme least, and all its drifts go forward, as collisions need. */
#include <scree/scree.h>

typedef struct {
    double step;
} TwoStage;

static const double OUTER_WEIGHT = 0.1931833275037836;

static const ScreeParam params[] = {
    SCREE_PARAM(TwoStage, step, SCREE_NUMBER, "(0, inf)", NULL, "the length of a step"),
    SCREE_PARAMS_END,
};

static bool plan_steps(void *self, ScreePlan *plan) {
    plan->step = ((const TwoStage *)self)->step;
    return true;
}

static void advance(void *self, ScreeStepper *stepper, double step) {
    (void)self;
    stepper->kick(stepper, OUTER_WEIGHT * step);
    stepper->drift(stepper, step / 2, false);
    stepper->kick(stepper, (1 - 2 * OUTER_WEIGHT) * step);
    stepper->drift(stepper, step / 2, false);
    stepper->kick(stepper, OUTER_WEIGHT * step);
}

static const ScreeIntegrator integrator = {
    .size = sizeof integrator,
    .plan = plan_steps,
    .advance = advance,
    .order = 2,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,    .kind = SCREE_INTEGRATOR,          .name = "two-stage",
    .table = &integrator, .instance_size = sizeof(TwoStage), .params = params,
};

#include <scree/scree.h>

typedef struct {
    double step;
    const ScreeHost *host;
} Ballistic;

static const ScreeParam params[] = {
    SCREE_PARAM(Ballistic, step, SCREE_AUTO, "(0, inf)", "auto",
                "used only where walls oscillate, ramp up or carry stuck particles round"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    ((Ballistic *)self)->host = host;
    return true;
}

static bool plan_steps(void *self, ScreePlan *plan) {
    const Ballistic *ballistic = self;
    if (plan->varying_field) {
        return ballistic->host->fail(
            ballistic->host, NULL,
            "ballistic needs all particles to share one acceleration, and the field '%s' is not "
            "uniform; use {type: leapfrog, step: ...}",
            plan->varying_field);
    }
    bool chosen = isfinite(plan->chord_step) && !isnan(ballistic->step);
    plan->step = chosen ? ballistic->step : plan->chord_step;
    return true;
}

static void advance(void *self, ScreeStepper *stepper, double step) {
    (void)self;
    stepper->drift(stepper, step, true);
}

static const ScreeIntegrator integrator = {
    .size = sizeof integrator,
    .plan = plan_steps,
    .advance = advance,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,    .kind = SCREE_INTEGRATOR,           .name = "ballistic",
    .table = &integrator, .instance_size = sizeof(Ballistic), .params = params,
    .init = init,
};

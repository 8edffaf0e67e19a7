/* Kick, drift, kick, as in section 2.1 of Richardson et al. (Icarus, 2011). */
#include <scree/scree.h>

typedef struct {
    double step;
    const ScreeHost *host;
    bool falls; /* in this stage flight is exact, and needs no kicks */
} Leapfrog;

static const ScreeParam params[] = {
    SCREE_PARAM(Leapfrog, step, SCREE_AUTO, "(0, inf)", "auto",
                "the length of a step; auto is 1/30 of the shortest contact of soft spheres"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    ((Leapfrog *)self)->host = host;
    return true;
}

static bool plan_steps(void *self, ScreePlan *plan) {
    Leapfrog *leapfrog = self;
    leapfrog->falls = isnan(leapfrog->step) && isinf(plan->contact_step);
    if (leapfrog->falls && plan->varying_field) {
        return leapfrog->host->fail(leapfrog->host, "step",
                                    "hard spheres in the field '%s' need a 'step' that is a number",
                                    plan->varying_field);
    }
    plan->step = isnan(leapfrog->step) ? plan->chord_step : leapfrog->step;
    return true;
}

static void advance(void *self, ScreeStepper *stepper, double step) {
    if (((const Leapfrog *)self)->falls) {
        stepper->drift(stepper, step, true);
        return;
    }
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
    .init = init,
};

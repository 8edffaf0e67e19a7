/* Hertz's law, with the dashpot of Tsuji, Tanaka and Ishida (Powder Technology, 1992). Mindlin's
   tangential spring is built up in increments, and shrinks with its stiffness, as in Thornton,
   Cummins and Cleary (Powder Technology, 2011). So no cycle of loads can draw energy from it. */
#include <scree/friction.h>
#include <scree/scree.h>

#include <stdio.h>

typedef struct {
    ScreeList youngs_modulus, poisson_ratio;
    double cohesion;
    ScreeSurface surface;
    double normal_modulus, shear_modulus; /* of the two bodies together */
} Model;

static const ScreeParam params[] = {
    SCREE_PARAM(Model, youngs_modulus, SCREE_NUMBERS, "(0, inf)", "none",
                "of both bodies, or one for each; by default it keeps the scene's hardest blow to "
                "5% of a radius"),
    SCREE_PARAM(Model, poisson_ratio, SCREE_NUMBERS, "(-1, 0.5]", "0.3",
                "of both bodies, or one for each, in the same order"),
    SCREE_PARAM(Model, cohesion, SCREE_NUMBER, "[0, inf)", "0",
                "touching bodies attract with this times their reduced radius: 4 pi gamma"),
    SCREE_SURFACE_PARAMS(Model),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    Model *model = self;
    scree_surface_init(&model->surface);
    const char *key = model->youngs_modulus.count > 2 ? "youngs_modulus" : "poisson_ratio";
    return (model->youngs_modulus.count <= 2 &&
            (model->poisson_ratio.count == 1 || model->poisson_ratio.count == 2)) ||
           host->fail(host, key, "%s must be one number, or two: one for each body", key);
}

static double of_body(ScreeList list, size_t body) {
    return list.count ? ((const double *)list.items)[body % list.count] : 1;
}

static void fit(void *self, const ScreeBlow *blow, char *note, size_t room) {
    Model *model = self;
    double normal = 0;
    double shear = 0;
    for (size_t body = 0; body < 2; body++) {
        double ratio = of_body(model->poisson_ratio, body);
        normal += (1 - ratio * ratio) / of_body(model->youngs_modulus, body);
        shear += 2 * (2 - ratio) * (1 + ratio) / of_body(model->youngs_modulus, body);
    }
    double scale = 1;
    double cohesion = scree_cohesion_to_bear(blow, model->cohesion);
    if (model->youngs_modulus.count == 0) {
        double rate = blow->speed / blow->depth;
        scale = 15.0 / 16 * normal * blow->mass * rate * rate / sqrt(blow->radius * blow->depth);
        double strain = blow->depth / blow->radius;
        scale += cohesion > 0 ? 15.0 / 8 * normal * cohesion /
                                    (blow->smallest_radius * strain * sqrt(strain))
                              : 0;
    }
    if (model->youngs_modulus.count == 0 && model->normal_modulus == 0) {
        snprintf(note, room, "no youngs_modulus is given, so it is taken as %.3g%s", scale,
                 cohesion > 0 ? ", with cohesion allowed for" : "");
    }
    model->normal_modulus = scale / normal;
    model->shear_modulus = scale / shear;
}

/* The last compliance comes before the springs. */
static void needs(const void *self, ScreeNeeds *needs) {
    bool rolls = scree_surface_rolls(&((const Model *)self)->surface);
    needs->history = 1 + (rolls ? SCREE_ROLLING_HISTORY : SCREE_SLIDING_HISTORY);
    needs->ignores_rolling = !rolls;
}

static inline ScreeLoad law(const Model *model, const ScreePress *press, double *history,
                            bool rolls) {
    double patch = sqrt(press->radius * press->depth + DBL_MIN);
    double stiffness = 2 * model->normal_modulus * patch;
    double dashpot = model->surface.damping * sqrt(10.0 / 3 * press->mass * stiffness);
    double spring = 2.0 / 3 * stiffness * press->depth;
    double pull = model->cohesion * press->radius;
    double pressing = scree_most(spring - dashpot * scree_dot(press->velocity, press->normal), 0);
    double across = 8 * model->shear_modulus * patch;
    ScreeGrip grip = {pressing, across, 1 / across, dashpot, scree_least(across * history[0], 1)};
    history[0] = grip.compliance;
    ScreeLoad load = {.force = scree_scale(press->normal, pressing - pull),
                      .energy = (0.4 * spring - pull) * press->depth};
    scree_slide(&model->surface, press, &grip, history + 1, &load);
    if (rolls) {
        scree_roll(&model->surface, press, &grip, history + 1, &load);
    }
    return load;
}

#define SLIDING(model, press, history) law(model, press, history, false)
#define ROLLING(model, press, history) law(model, press, history, true)
SCREE_LAW(press_sliding, Model, SLIDING, 1 + SCREE_SLIDING_HISTORY)
SCREE_LAW(press_rolling, Model, ROLLING, 1 + SCREE_ROLLING_HISTORY)

static void press(const void *self, ScreeBatch *batch) {
    bool rolls = scree_surface_rolls(&((const Model *)self)->surface);
    (rolls ? press_rolling : press_sliding)(self, batch);
}

static const ScreeCollision collision = {
    .size = sizeof collision, .press = press, .needs = needs, .fit = fit};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,        .name = "hertz",
    .table = &collision, .instance_size = sizeof(Model), .params = params,
    .init = init,
};

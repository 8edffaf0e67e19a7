/* The linear spring and dashpot of Cundall and Strack (Geotechnique, 1979). */
#include <scree/friction.h>
#include <scree/scree.h>

#include <stdio.h>

typedef struct {
    double stiffness, tangential_stiffness, cohesion;
    ScreeSurface surface;
    double across, compliance; /* the tangential stiffness in use, and one over it */
} Model;

static const ScreeParam params[] = {
    SCREE_PARAM(Model, stiffness, SCREE_AUTO, "(0, inf)", "auto",
                "force per overlap; auto keeps the scene's hardest blow to 5% of a radius"),
    SCREE_PARAM(Model, tangential_stiffness, SCREE_AUTO, "(0, inf)", "auto",
                "of sliding, rolling and twisting; auto is 2/7 of stiffness"),
    SCREE_PARAM(Model, cohesion, SCREE_NUMBER, "[0, inf)", "0",
                "touching bodies attract with this times their reduced radius"),
    SCREE_SURFACE_PARAMS(Model),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    scree_surface_init(&((Model *)self)->surface);
    return true;
}

static void fit(void *self, const ScreeBlow *blow, char *note, size_t room) {
    Model *model = self;
    if (isnan(model->stiffness)) {
        double rate = blow->speed / blow->depth;
        double cohesion = scree_cohesion_to_bear(blow, model->cohesion);
        model->stiffness = blow->mass * rate * rate + 2 * cohesion * blow->radius / blow->depth;
        snprintf(note, room, "no stiffness is given, so it is taken as %.3g%s", model->stiffness,
                 cohesion > 0 ? ", with cohesion allowed for" : "");
    }
    bool is_given = !isnan(model->tangential_stiffness);
    model->across = is_given ? model->tangential_stiffness : 2.0 / 7 * model->stiffness;
    model->compliance = 1 / model->across;
}

static void needs(const void *self, ScreeNeeds *needs) {
    bool rolls = scree_surface_rolls(&((const Model *)self)->surface);
    needs->history = rolls ? SCREE_ROLLING_HISTORY : SCREE_SLIDING_HISTORY;
    needs->ignores_rolling = !rolls;
}

static inline ScreeLoad law(const Model *model, const ScreePress *press, double *history,
                            bool rolls) {
    double dashpot = 2 * model->surface.damping * sqrt(press->mass * model->stiffness);
    double spring = model->stiffness * press->depth;
    double pull = model->cohesion * press->radius;
    double pressing = scree_most(spring - dashpot * scree_dot(press->velocity, press->normal), 0);
    ScreeGrip grip = {pressing, model->across, model->compliance, dashpot, 1};
    ScreeLoad load = {.force = scree_scale(press->normal, pressing - pull),
                      .energy = (0.5 * spring - pull) * press->depth};
    scree_slide(&model->surface, press, &grip, history, &load);
    if (rolls) {
        scree_roll(&model->surface, press, &grip, history, &load);
    }
    return load;
}

#define SLIDING(model, press, history) law(model, press, history, false)
#define ROLLING(model, press, history) law(model, press, history, true)
SCREE_LAW(press_sliding, Model, SLIDING, SCREE_SLIDING_HISTORY)
SCREE_LAW(press_rolling, Model, ROLLING, SCREE_ROLLING_HISTORY)

static void press(const void *self, ScreeBatch *batch) {
    bool rolls = scree_surface_rolls(&((const Model *)self)->surface);
    (rolls ? press_rolling : press_sliding)(self, batch);
}

static const ScreeCollision collision = {
    .size = sizeof collision, .press = press, .needs = needs, .fit = fit};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,        .name = "spring-dashpot",
    .table = &collision, .instance_size = sizeof(Model), .params = params,
    .init = init,
};

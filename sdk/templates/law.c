/* A contact law gives the force between two soft spheres that overlap. */
#include <scree/friction.h>
#include <scree/scree.h>

typedef struct {
    double stiffness;
    ScreeSurface surface;
} Model;

static const ScreeParam params[] = {
    SCREE_PARAM(Model, stiffness, SCREE_NUMBER, "(0, inf)", NULL, "force per overlap"),
    SCREE_SURFACE_PARAMS(Model),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    scree_surface_init(&((Model *)self)->surface);
    return true;
}

/* One contact. `history` is zeros at first touch, and is kept until the bodies part. */
static ScreeLoad law(const Model *model, const ScreePress *press, double *history) {
    double spring = model->stiffness * press->depth;
    double dashpot = 2 * model->surface.damping * sqrt(press->mass * model->stiffness);
    double pressing = scree_most(spring - dashpot * scree_dot(press->velocity, press->normal), 0);
    ScreeLoad load = {.force = scree_scale(press->normal, pressing),
                      .energy = 0.5 * spring * press->depth};

    double across = 2.0 / 7 * model->stiffness;
    ScreeGrip grip = {pressing, across, 1 / across, dashpot, 1};
    scree_slide(&model->surface, press, &grip, history, &load);
    scree_roll(&model->surface, press, &grip, history, &load);
    return load;
}

SCREE_LAW(press, Model, law, SCREE_ROLLING_HISTORY)

static void needs(const void *self, ScreeNeeds *needs) {
    (void)self;
    needs->history = SCREE_ROLLING_HISTORY;
}

static const ScreeCollision collision = {.size = sizeof collision, .press = press, .needs = needs};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,        .name = "@NAME@",
    .table = &collision, .instance_size = sizeof(Model), .params = params,
    .init = init,
};

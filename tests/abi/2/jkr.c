/* A contact law with adhesion: Johnson, Kendall and Roberts (Proceedings of the Royal Society A,
   1971). Spheres snap together as they touch, and a neck then holds them across a small gap. */
#include <scree/friction.h>
#include <scree/scree.h>

enum { BONDED = SCREE_ROLLING_HISTORY, PATCH, HISTORY };

typedef struct {
    double youngs_modulus, poisson_ratio, surface_energy;
    ScreeSurface surface;
    double modulus, shear_modulus, work; /* of the two bodies together */
} Jkr;

static const ScreeParam params[] = {
    SCREE_PARAM(Jkr, youngs_modulus, SCREE_NUMBER, "(0, inf)", NULL, "of both bodies"),
    SCREE_PARAM(Jkr, poisson_ratio, SCREE_NUMBER, "(-1, 0.5]", "0.3", "of both bodies"),
    SCREE_PARAM(Jkr, surface_energy, SCREE_NUMBER, "(0, inf)", NULL,
                "of each surface; the pull-off force is 3 pi times this and the reduced radius"),
    SCREE_SURFACE_PARAMS(Jkr),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    Jkr *jkr = self;
    double ratio = jkr->poisson_ratio;
    jkr->modulus = jkr->youngs_modulus / (2 * (1 - ratio * ratio));
    jkr->shear_modulus = jkr->youngs_modulus / (4 * (2 - ratio) * (1 + ratio));
    jkr->work = 2 * jkr->surface_energy;
    scree_surface_init(&jkr->surface);
    return true;
}

static double breaking_gap(const Jkr *jkr, double radius) {
    double length = SCREE_PI * jkr->work / jkr->modulus;
    return 0.75 * cbrt(length * length * radius);
}

/* The radius a of the patch: depth = a^2 / R - sqrt(2 pi w a / E). Newton's method, from above. */
static double patch_radius(const Jkr *jkr, double radius, double depth) {
    double neck = radius * sqrt(2 * SCREE_PI * jkr->work / jkr->modulus);
    double root = cbrt(neck) + sqrt(sqrt(radius * scree_most(depth, 0)));
    for (int round = 0; round < 16; round++) {
        double cube = root * root * root;
        root -= ((cube - neck) * root - radius * depth) / scree_most(4 * cube - neck, 1e-3 * neck);
    }
    return root * root;
}

static ScreeLoad law(const Jkr *jkr, const ScreePress *press, double *history) {
    double radius = press->radius;
    double depth = press->depth;
    if (depth < (history[BONDED] > 0 ? -breaking_gap(jkr, radius) : 0)) {
        history[BONDED] = history[PATCH] = 0;
        return (ScreeLoad){0};
    }
    double patch = patch_radius(jkr, radius, depth);
    double bulge = patch * patch / radius;
    double spring = 2 * jkr->modulus * patch * (depth - bulge / 3);
    double dashpot = jkr->surface.damping * sqrt(20.0 / 3 * press->mass * jkr->modulus * patch);
    double force = spring - dashpot * scree_dot(press->velocity, press->normal);
    ScreeLoad load = {.force = scree_scale(press->normal, force),
                      .energy = jkr->modulus * patch *
                                    (depth * depth - (2 * depth / 3 - bulge / 5) * bulge) -
                                SCREE_PI * jkr->work * patch * patch};

    /* Adhesion presses as twice the pull-off force would (Thornton, Journal of Physics D, 1991). */
    double across = 8 * jkr->shear_modulus * patch;
    ScreeGrip grip = {scree_most(force + 3 * SCREE_PI * jkr->work * radius, 0), across, 1 / across,
                      dashpot, history[PATCH] > 0 ? scree_least(patch / history[PATCH], 1) : 0};
    scree_slide(&jkr->surface, press, &grip, history, &load);
    scree_roll(&jkr->surface, press, &grip, history, &load);
    history[BONDED] = 1;
    history[PATCH] = patch;
    return load;
}

SCREE_LAW(press, Jkr, law, HISTORY)

static void needs(const void *self, ScreeNeeds *needs) {
    needs->history = HISTORY;
    needs->reach = breaking_gap(self, needs->largest_radius);
}

static const ScreeCollision collision = {.size = sizeof collision, .press = press, .needs = needs};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,   .kind = SCREE_COLLISION,      .name = "jkr",
    .table = &collision, .instance_size = sizeof(Jkr), .params = params,
    .init = init,
};

#include "patches.h"

#include "common/mesh/solid.h"

#include <scree/grains.h>
#include <scree/scree.h>

typedef struct {
    const char *path;
    double scale, density, mass, constant, tolerance, every;
    ScreeVec origin;
    Surface surface;
} Polyhedron;

static const ScreeParam params[] = {
    SCREE_PARAM(Polyhedron, path, SCREE_PATH, NULL, NULL,
                "a closed mesh, in any format that the wall `mesh` reads"),
    SCREE_PARAM(Polyhedron, scale, SCREE_NUMBER, "(0, inf)", "1",
                "multiplies the file's coordinates"),
    SCREE_PARAM(Polyhedron, origin, SCREE_VECTOR, NULL, "[0, 0, 0]", "where the file's origin is"),
    SCREE_PARAM(Polyhedron, density, SCREE_NUMBER, "(0, inf)", "none", "or give `mass`"),
    SCREE_PARAM(Polyhedron, mass, SCREE_NUMBER, "(0, inf)", "none", "or give `density`"),
    SCREE_PARAM(Polyhedron, constant, SCREE_NUMBER, "(0, inf)", "6.6743e-11",
                "of gravitation; the default is in SI units"),
    SCREE_PARAM(Polyhedron, tolerance, SCREE_NUMBER, "[0, 0.1]", "1.0e-4",
                "the rms relative error of the acceleration stays below it; 0 is the exact sum"),
    SCREE_EVERY_PARAM(Polyhedron),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    Polyhedron *body = self;
    Solid solid = {.soup.scale = body->scale};
    bool done = scree_one_of(host, "density", !isnan(body->density), "mass", !isnan(body->mass)) &&
                solid_read(&solid, host, body->path) &&
                (surface_build(&body->surface, &solid, body->tolerance) ||
                 host->fail_at(host, body->path, 0, "out of memory"));
    body->density = isnan(body->mass) ? body->density : body->mass / solid.volume;
    free(solid.soup.triangles);
    return done;
}

static void destroy(void *self) { surface_free(&((Polyhedron *)self)->surface); }

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    (void)time;
    const Polyhedron *body = self;
    return scree_scale(surface_field(&body->surface, scree_sub(position, body->origin)).pull,
                       body->constant * body->density);
}

static double potential(const void *self, ScreeVec position, double time) {
    (void)time;
    const Polyhedron *body = self;
    return body->constant * body->density *
           surface_field(&body->surface, scree_sub(position, body->origin)).potential;
}

static void describe(const void *self, ScreeFieldTraits *traits) {
    const Polyhedron *body = self;
    double radius = cbrt(0.75 * body->surface.volume / SCREE_PI);
    traits->every = scree_every(body->every);
    traits->tide = 4 * SCREE_PI / 3 * body->constant * body->density;
    traits->depth = traits->tide * radius * radius;
}

static const ScreeField field = {
    .size = sizeof field,
    .acceleration = acceleration,
    .potential = potential,
    .slow = true,
    .describe = describe,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "polyhedron",
    .table = &field,
    .instance_size = sizeof(Polyhedron),
    .params = params,
    .init = init,
    .destroy = destroy,
};

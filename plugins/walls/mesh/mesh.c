#include "common/mesh/read.h"
#include "seams.h"
#include "sweep.h"

#include <scree/scree.h>

typedef struct {
    const char *path;
    double scale;
    ScreeVec axis;
    Tree tree;
    Seams seams;
} Mesh;

static const ScreeParam params[] = {
    SCREE_PARAM(Mesh, path, SCREE_PATH, NULL, NULL,
                "an ASCII or binary STL, an OBJ file or a plate model, gzipped or not"),
    SCREE_PARAM(Mesh, scale, SCREE_NUMBER, "(0, inf)", "1", "multiplies the file's coordinates"),
    SCREE_PARAM(Mesh, axis, SCREE_DIRECTION, NULL, "[0, 0, 1]", "of spin and oscillation"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    Mesh *mesh = self;
    Soup soup = {.scale = mesh->scale};
    bool done = read_mesh(&soup, host, mesh->path) &&
                ((tree_build(&mesh->tree, soup.triangles, soup.count) &&
                  seams_build(&mesh->seams, &mesh->tree, soup.triangles)) ||
                 host->fail_at(host, mesh->path, 0, "out of memory for %zu triangles", soup.count));
    free(soup.triangles);
    return done;
}

static void destroy(void *self) {
    Mesh *mesh = self;
    tree_free(&mesh->tree);
    seams_free(&mesh->seams);
}

static ScreeVec nearest(const void *self, ScreeVec point) {
    return tree_nearest(&((const Mesh *)self)->tree, point);
}

static void contacts(const void *self, const ScreeProximity *ball) {
    const Mesh *mesh = self;
    seams_contacts(&mesh->seams, &mesh->tree, ball);
}

static size_t list_parts(const void *self, ScreeVec point, double reach, uint32_t *parts,
                         size_t room) {
    return tree_list(&((const Mesh *)self)->tree, point, reach, parts, room);
}

/* A sphere that slides over a seam grazes the next facet's side, and one that leaves an overlap may
   close on a facet that is not the nearest. There the nearest decides, as it does in `resolve`. */
static double predict(const void *self, const ScreeFlight *flight) {
    Touch touch = tree_first_touch(&((const Mesh *)self)->tree, flight);
    return touch.doubtful ? scree_march_from(nearest, self, flight, touch.time) : touch.time;
}

static void describe(const void *self, ScreeShape *shape) {
    const Mesh *mesh = self;
    shape->axis = mesh->axis;
    shape->bound = mesh->tree.bound;
}

static void tessellate(const void *self, double reach, ScreeTriangleSink sink, void *context) {
    (void)reach;
    const Tree *tree = &((const Mesh *)self)->tree;
    for (size_t i = 0; i < tree->facet_count; i++) {
        const Facet *facet = &tree->facets[i];
        sink(context, facet->origin, facet_point(facet, facet->base, 0),
             facet_point(facet, facet->apex_x, facet->apex_y));
    }
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = nearest,
    .describe = describe,
    .predict = predict,
    .tessellate = tessellate,
    .list_parts = list_parts,
    .contacts = contacts,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "mesh",
    .table = &wall,
    .instance_size = sizeof(Mesh),
    .params = params,
    .init = init,
    .destroy = destroy,
};

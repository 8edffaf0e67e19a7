#include "hull.h"

#include <stdlib.h>

/* An ellipsoid's faces then lie within 1e-3 of its size of the true surface. */
enum { RINGS = 50 };

enum { SOUNDINGS = 256 };

static ScreeVec on_ellipsoid(ScreeVec semi_axes, int ring, int side) {
    double polar = SCREE_PI * ring / RINGS;
    double azimuth = SCREE_PI * (side % (2 * RINGS)) / RINGS;
    return scree_vec(semi_axes.x * sin(polar) * cos(azimuth),
                     semi_axes.y * sin(polar) * sin(azimuth), semi_axes.z * cos(polar));
}

static bool make_ellipsoid(Solid *solid, const ScreeHost *host, ScreeVec semi_axes) {
    for (int i = 0; i < 2 * RINGS * RINGS; i++) {
        int ring = i % RINGS;
        int side = i / RINGS;
        ScreeVec corners[] = {
            on_ellipsoid(semi_axes, ring, side), on_ellipsoid(semi_axes, ring + 1, side),
            on_ellipsoid(semi_axes, ring + 1, side + 1), on_ellipsoid(semi_axes, ring, side + 1)};
        const char *cause = soup_add(&solid->soup, corners, 4);
        if (cause != NULL) {
            return host->fail(host, "region", "%s", cause);
        }
    }
    return solid_close(solid, host, NULL);
}

static double depth_of(const Hull *hull, ScreeVec point) {
    return scree_distance(point, tree_nearest(&hull->tree, point));
}

bool hull_make(Hull *hull, const ScreeHost *host, const char *path, double scale,
               ScreeVec semi_axes) {
    Soup *soup = &hull->solid.soup;
    soup->scale = scale;
    bool done = (path != NULL ? solid_read(&hull->solid, host, path)
                              : make_ellipsoid(&hull->solid, host, semi_axes)) &&
                (tree_build(&hull->tree, soup->triangles, soup->count) ||
                 host->fail(host, "region", "out of memory"));
    free(soup->triangles);
    *soup = (Soup){0};
    ScreeVec size = scree_sub(hull->solid.high, hull->solid.low);
    if (done && hull->solid.volume < 1e-4 * size.x * size.y * size.z) {
        return host->fail(host, "region", "the mesh fills under 1e-4 of the box round it");
    }
    ScreeRandom random = scree_random(0, 0);
    for (int i = 0; done && i < SOUNDINGS; i++) {
        hull->room = fmax(hull->room, 0.95 * depth_of(hull, hull_draw(hull, 0, &random)));
    }
    return done;
}

void hull_free(Hull *hull) { tree_free(&hull->tree); }

/* `point` is in the tree's units. */
static bool ray_meets(const Node *node, int box, ScreeVec point) {
    double from = 0;
    double until = INFINITY;
    for (int i = 0; i < 3; i++) {
        ScreeVec axis = {node->axes[i][0][box], node->axes[i][1][box], node->axes[i][2][box]};
        double rate = 1 / scree_dot(axis, odd_ray());
        double middle = (node->middle[i][box] - scree_dot(axis, point)) * rate;
        from = fmax(from, middle - node->half[i][box] * fabs(rate));
        until = fmin(until, middle + node->half[i][box] * fabs(rate));
    }
    return from <= until && node->half[0][box] > 0;
}

static size_t crossings_in(const Tree *tree, uint32_t content, ScreeVec point) {
    if (content >= LEAF) {
        const Facet *facet = &tree->facets[content - LEAF];
        Triangle face = {{facet->origin, facet_point(facet, facet->base, 0),
                          facet_point(facet, facet->apex_x, facet->apex_y)}};
        return count_crossings(&face, 1, point);
    }
    const Node *node = &tree->nodes[content];
    size_t crossings = 0;
    for (int box = 0; box < BRANCHES; box++) {
        if (ray_meets(node, box, scree_scale(scree_sub(point, tree->centre), tree->zoom))) {
            crossings += crossings_in(tree, node->content[box], point);
        }
    }
    return crossings;
}

bool hull_contains(const Hull *hull, ScreeVec point) {
    return crossings_in(&hull->tree, 0, point) % 2 == 1;
}

ScreeVec hull_draw(const Hull *hull, double radius, ScreeRandom *random) {
    const Solid *solid = &hull->solid;
    for (;;) {
        ScreeVec point;
        point.x = scree_uniform(random, solid->low.x + radius, solid->high.x - radius);
        point.y = scree_uniform(random, solid->low.y + radius, solid->high.y - radius);
        point.z = scree_uniform(random, solid->low.z + radius, solid->high.z - radius);
        if (hull_contains(hull, point) && (radius == 0 || depth_of(hull, point) >= radius)) {
            return point;
        }
    }
}

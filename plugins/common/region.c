#include "region.h"

#include <float.h>

enum { BOX, CYLINDER, SPHERE, ELLIPSOID, MESH };

const ScreeParam region_params[] = {
    SCREE_PARAM(Region, type, SCREE_CHOICE, "box|cylinder|sphere|ellipsoid|mesh", "box",
                "its shape"),
    SCREE_PARAM(Region, low, SCREE_VECTOR, NULL, "none",
                "a box's lowest corner; by default the periodic box's"),
    SCREE_PARAM(Region, high, SCREE_VECTOR, NULL, "none", "a box's highest corner"),
    SCREE_PARAM(Region, origin, SCREE_VECTOR, NULL, "[0, 0, 0]",
                "the centre of a round shape; where a mesh's origin is"),
    SCREE_PARAM(Region, axis, SCREE_DIRECTION, NULL, "[0, 0, 1]", "of a cylinder"),
    SCREE_PARAM(Region, radius, SCREE_NUMBER, "(0, inf)", "none", "of a cylinder or sphere"),
    SCREE_PARAM(Region, length, SCREE_NUMBER, "(0, inf)", "none", "of a cylinder"),
    SCREE_PARAM(Region, semi_axes, SCREE_VECTOR, "(0, inf)", "none",
                "of an ellipsoid, along x, y and z"),
    SCREE_PARAM(Region, path, SCREE_PATH, NULL, "none",
                "a closed mesh, in any format that the wall `mesh` reads"),
    SCREE_PARAM(Region, scale, SCREE_NUMBER, "(0, inf)", "1", "multiplies the mesh's coordinates"),
    SCREE_PARAMS_END,
};

static ScreeVec unit(int axis) { return scree_vec(axis == 0, axis == 1, axis == 2); }

static bool is_across(const Region *region, int axis) {
    return scree_component(region->across, axis) != 0;
}

/* A box's, with 1 across the plane. */
static ScreeVec size_of(const Region *region) {
    return scree_add(scree_across(scree_sub(region->high, region->low), region->across),
                     region->across);
}

static bool has_hull(const Region *region) { return region->type >= ELLIPSOID; }

void region_free(Region *region) { hull_free(&region->hull); }

bool region_prepare(Region *region, const ScreeHost *host) {
    bool low = !isnan(region->low.x);
    bool high = !isnan(region->high.x);
    bool radius = !isnan(region->radius);
    bool length = !isnan(region->length);
    if (isnan(region->semi_axes.x) == (region->type == ELLIPSOID) ||
        (region->path == NULL) == (region->type == MESH) ||
        (region->scale != 1 && region->type != MESH) ||
        (has_hull(region) && (low || high || radius || length))) {
        return host->fail(
            host, "region",
            "the type `ellipsoid` takes `origin` and `semi_axes`, and the type `mesh` "
            "takes `origin`, `path` and `scale`");
    }
    if (has_hull(region)) {
        return region_dimensions(region) == 3
                   ? hull_make(&region->hull, host, region->path, region->scale, region->semi_axes)
                   : host->fail(host, "plane", "an ellipsoid or a mesh cannot have a `plane`");
    }
    if (region->type == BOX) {
        ScreeVec size = size_of(region);
        if (low != high || radius || length || !scree_is_zero(region->origin)) {
            return host->fail(host, "region", "a box takes `low` and `high`, and nothing else");
        }
        return !low || (size.x > 0 && size.y > 0 && size.z > 0) ||
               host->fail(host, "region", "`high` must be above `low` in x, y and z");
    }
    if (region->type == CYLINDER && !scree_is_zero(scree_cross(region->axis, region->across))) {
        return host->fail(host, "plane",
                          "a cylinder's `axis` must be at right angles to the plane");
    }
    return (!low && !high && radius && length == (region->type == CYLINDER)) ||
           host->fail(host, "region", "%s",
                      region->type == CYLINDER
                          ? "a cylinder takes `origin`, `axis`, `radius` and `length`"
                          : "a sphere takes `origin` and `radius`");
}

static double half_width(const Region *region, int axis) {
    if (region->type == SPHERE) {
        return region->radius;
    }
    double along = fabs(scree_component(region->axis, axis));
    return along * region->length / 2 + sqrt(fmax(0, 1 - along * along)) * region->radius;
}

bool region_settle(Region *region, const ScreeFrame *frame, const ScreeHost *host) {
    if (has_hull(region)) {
        region->low = scree_add(region->origin, region->hull.solid.low);
        region->high = scree_add(region->origin, region->hull.solid.high);
    } else if (region->type != BOX) {
        ScreeVec half =
            scree_vec(half_width(region, 0), half_width(region, 1), half_width(region, 2));
        region->low = scree_sub(region->origin, half);
        region->high = scree_add(region->origin, half);
    } else if (isnan(region->low.x)) {
        for (int axis = 0; axis < 3; axis++) {
            if (!frame->periodic[axis] && !is_across(region, axis)) {
                return host->fail(host, "region",
                                  "give a `region`, or a box that is periodic in %s",
                                  region_dimensions(region) == 3 ? "x, y and z" : "the plane");
            }
        }
        region->low = scree_vec(frame->low[0], frame->low[1], frame->low[2]);
        region->high = scree_vec(frame->high[0], frame->high[1], frame->high[2]);
    }
    for (int axis = 0; axis < 3; axis++) {
        double width = scree_component(scree_sub(region->high, region->low), axis);
        bool flat = region->type == BOX ||
                    (region->type == CYLINDER && fabs(scree_component(region->axis, axis)) == 1);
        region->seamless[axis] = flat && frame->periodic[axis] &&
                                 width >= (frame->high[axis] - frame->low[axis]) * (1 - 1e-12);
    }
    return true;
}

static bool has_ends(const Region *region) {
    return !region->seamless[0] && !region->seamless[1] && !region->seamless[2];
}

double region_volume(const Region *region) {
    if (has_hull(region)) {
        return region->hull.solid.volume;
    }
    ScreeVec size = size_of(region);
    if (region->type == BOX) {
        return size.x * size.y * size.z;
    }
    return region->type == SPHERE || region_dimensions(region) == 2
               ? region_taken_by(region, region->radius)
               : SCREE_PI * region->radius * region->radius * region->length;
}

double region_taken_by(const Region *region, double radius) {
    return region_dimensions(region) == 3 ? scree_sphere_volume(radius)
                                          : SCREE_PI * radius * radius;
}

double region_edge(const Region *region, double parts) {
    return pow(region_volume(region) / parts, 1.0 / region_dimensions(region));
}

double region_room(const Region *region) {
    if (has_hull(region)) {
        return region->hull.room;
    }
    if (region->type == BOX) {
        ScreeVec size = scree_add_scaled(size_of(region), region->across, DBL_MAX);
        return fmin(size.x, fmin(size.y, size.z)) / 2;
    }
    return region->type == SPHERE || region_dimensions(region) == 2
               ? region->radius
               : fmin(region->radius, region->length / 2);
}

bool region_contains(const Region *region, ScreeVec point) {
    if (has_hull(region)) {
        return hull_contains(&region->hull, scree_sub(point, region->origin));
    }
    if (region->type == BOX) {
        ScreeVec above = scree_sub(point, region->low);
        ScreeVec below = scree_sub(region->high, point);
        return fmin(above.x, fmin(above.y, above.z)) >= 0 &&
               fmin(below.x, fmin(below.y, below.z)) >= 0;
    }
    ScreeVec offset = scree_sub(point, region->origin);
    if (region->type == SPHERE) {
        return scree_norm(offset) <= region->radius;
    }
    return fabs(scree_dot(offset, region->axis)) <= region->length / 2 &&
           scree_norm(scree_across(offset, region->axis)) <= region->radius;
}

static ScreeVec draw_in_box(const Region *region, double radius, ScreeRandom *random) {
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        double margin = region->seamless[axis] ? 0 : radius;
        at[axis] = scree_uniform(random, scree_component(region->low, axis) + margin,
                                 scree_component(region->high, axis) - margin);
        if (is_across(region, axis)) {
            at[axis] = scree_component(scree_add(region->low, region->high), axis) / 2;
        }
    }
    return scree_vec(at[0], at[1], at[2]);
}

/* In the unit ball, or with a height of 0 in the unit disk. */
static ScreeVec draw_round(double height, ScreeRandom *random) {
    for (;;) {
        double x = scree_uniform(random, -1, 1);
        double y = scree_uniform(random, -1, 1);
        ScreeVec point = scree_vec(x, y, scree_uniform(random, -height, height));
        if (scree_dot(point, point) <= 1) {
            return point;
        }
    }
}

ScreeVec region_draw(const Region *region, double radius, ScreeRandom *random) {
    if (has_hull(region)) {
        return scree_add(region->origin, hull_draw(&region->hull, radius, random));
    }
    if (region->type == BOX) {
        return draw_in_box(region, radius, random);
    }
    if (region_dimensions(region) == 2) {
        ScreeVec disk = draw_round(0, random);
        disk = is_across(region, 0)   ? scree_vec(0, disk.x, disk.y)
               : is_across(region, 1) ? scree_vec(disk.x, 0, disk.y)
                                      : disk;
        return scree_add_scaled(region->origin, disk, region->radius - radius);
    }
    if (region->type == SPHERE) {
        return scree_add_scaled(region->origin, draw_round(1, random), region->radius - radius);
    }
    ScreeVec disk = scree_scale(draw_round(0, random), region->radius - radius);
    double half = region->length / 2 - (has_ends(region) ? radius : 0);
    ScreeVec first = scree_perpendicular(region->axis);
    ScreeVec point =
        scree_add_scaled(region->origin, region->axis, scree_uniform(random, -half, half));
    point = scree_add_scaled(point, first, disk.x);
    return scree_add_scaled(point, scree_cross(region->axis, first), disk.y);
}

size_t region_faces(const Region *region, ScreeVec point, Face *faces) {
    size_t count = 0;
    if (region->type == BOX) {
        for (int axis = 0; axis < 3; axis++) {
            if (!region->seamless[axis] && !is_across(region, axis)) {
                double above = scree_component(scree_sub(point, region->low), axis);
                double below = scree_component(scree_sub(region->high, point), axis);
                faces[count++] = (Face){above, unit(axis), true};
                faces[count++] = (Face){below, scree_scale(unit(axis), -1), true};
            }
        }
        return count;
    }
    if (has_hull(region)) {
        ScreeVec local = scree_sub(point, region->origin);
        ScreeVec away = scree_sub(local, tree_nearest(&region->hull.tree, local));
        faces[0] = (Face){scree_norm(away), scree_unit_or(away, away), false};
        return 1;
    }
    ScreeVec inwards = scree_sub(region->origin, point);
    if (region->type == CYLINDER) {
        double along = scree_dot(inwards, region->axis);
        inwards = scree_across(inwards, region->axis);
        if (has_ends(region) && region_dimensions(region) == 3) {
            faces[count++] = (Face){region->length / 2 - along, region->axis, true};
            faces[count++] =
                (Face){region->length / 2 + along, scree_scale(region->axis, -1), true};
        }
    }
    faces[count++] =
        (Face){region->radius - scree_norm(inwards), scree_unit_or(inwards, inwards), false};
    return count;
}

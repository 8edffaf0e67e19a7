/* A triangle in a frame of its own. Its longest side is the base, so a sliver, a line or a point
   is as exact as any other triangle. */
#ifndef MESH_FACET_H
#define MESH_FACET_H

#include "soup.h"

#include <scree/revolution.h>

/* The corners are (0, 0), (base, 0) and (apex_x, apex_y), with the apex above the base. */
typedef struct {
    ScreeVec origin, x_axis, y_axis;
    double base, apex_x, apex_y;
} Facet;

static inline Facet facet_from(const Triangle *triangle) {
    const ScreeVec *corners = triangle->corners;
    Facet facet = {.base = 0};
    size_t first = 0;
    for (size_t i = 0; i < 3; i++) {
        double side = scree_distance(corners[i], corners[(i + 1) % 3]);
        if (side > facet.base) {
            facet.base = side;
            first = i;
        }
    }
    facet.origin = corners[first];
    ScreeVec apex = scree_sub(corners[(first + 2) % 3], facet.origin);
    facet.x_axis =
        scree_unit_or(scree_sub(corners[(first + 1) % 3], facet.origin), scree_vec(1, 0, 0));
    facet.y_axis = scree_outward(apex, facet.x_axis);
    facet.apex_x = scree_clamp(scree_dot(apex, facet.x_axis), 0, facet.base);
    facet.apex_y = fmax(scree_dot(apex, facet.y_axis), 0);
    return facet;
}

static inline ScreeVec facet_point(const Facet *facet, double x, double y) {
    return scree_add_scaled(scree_add_scaled(facet->origin, facet->x_axis, x), facet->y_axis, y);
}

/* The nearest point in the facet's plane, and the way from it to the point that was asked for. */
typedef struct {
    double x, y, away_x, away_y;
} Foot;

static inline Foot facet_foot(const Facet *facet, ScreeVec offset) {
    double x = scree_dot(offset, facet->x_axis);
    double y = scree_dot(offset, facet->y_axis);
    if (y <= 0) {
        double along = scree_clamp(x, 0, facet->base);
        return (Foot){along, 0, x - along, y};
    }
    /* The angles at the base are acute, so the apex's x tells which other side can be nearest. */
    double corner = x < facet->apex_x ? 0 : facet->base;
    double side_x = facet->apex_x - corner;
    double side_y = facet->apex_y;
    if (y < side_y && x > 0 && x < facet->base && y * fabs(side_x) <= side_y * fabs(x - corner)) {
        return (Foot){x, y, 0, 0};
    }
    x -= corner;
    double reach = x * side_x + y * side_y;
    double whole = side_x * side_x + side_y * side_y;
    if (reach <= 0) {
        return (Foot){corner, 0, x, y};
    }
    if (reach >= whole) {
        return (Foot){facet->apex_x, side_y, x - side_x, y - side_y};
    }
    double part = reach / whole;
    double aside = (x * side_y - y * side_x) / whole;
    return (Foot){corner + part * side_x, part * side_y, aside * side_y, -aside * side_x};
}

static inline ScreeVec facet_nearest(const Facet *facet, ScreeVec point) {
    Foot foot = facet_foot(facet, scree_sub(point, facet->origin));
    return facet_point(facet, foot.x, foot.y);
}

/* From the nearest point to `point`: square to the face or side, however near it is. */
static inline ScreeVec facet_away(const Facet *facet, ScreeVec point) {
    ScreeVec offset = scree_sub(point, facet->origin);
    Foot foot = facet_foot(facet, offset);
    ScreeVec normal = scree_cross(facet->x_axis, facet->y_axis);
    ScreeVec away = scree_scale(normal, scree_dot(offset, normal));
    return scree_add_scaled(scree_add_scaled(away, facet->x_axis, foot.away_x), facet->y_axis,
                            foot.away_y);
}

#endif

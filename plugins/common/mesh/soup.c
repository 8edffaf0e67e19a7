#include "soup.h"

#include <stdlib.h>
#include <string.h>

/* Fourth powers of lengths must stay finite. */
#define COORDINATE_LIMIT 1e60

void *with_room(void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity) {
        return items;
    }
    size_t wanted = 2 * count + 64;
    void *grown = realloc(items, wanted * item_size);
    if (grown != NULL) {
        *capacity = wanted;
    }
    return grown;
}

static const char *add_triangle(Soup *soup, ScreeVec a, ScreeVec b, ScreeVec c) {
    if (soup->count == TRIANGLE_LIMIT) {
        return "a mesh may have at most 50 million triangles";
    }
    Triangle *triangles =
        with_room(soup->triangles, soup->count, &soup->capacity, sizeof *triangles);
    if (triangles == NULL) {
        return "out of memory";
    }
    soup->triangles = triangles;
    triangles[soup->count++] = (Triangle){{a, b, c}};
    return NULL;
}

/* Positive where a, b and c run anticlockwise about `normal`. */
static double turn(ScreeVec a, ScreeVec b, ScreeVec c, ScreeVec normal) {
    return scree_dot(scree_cross(scree_sub(b, a), scree_sub(c, a)), normal);
}

static bool same_point(ScreeVec a, ScreeVec b) { return scree_is_zero(scree_sub(a, b)); }

/* Whether the triangle at corner `tip` lies within the face. */
static bool is_ear(const ScreeVec *corners, size_t count, size_t tip, ScreeVec normal) {
    ScreeVec a = corners[(tip + count - 1) % count];
    ScreeVec b = corners[tip];
    ScreeVec c = corners[(tip + 1) % count];
    double area = turn(a, b, c, normal);
    for (size_t i = 0; area > 0 && i < count; i++) {
        ScreeVec p = corners[i];
        if (turn(c, a, p, normal) >= 0 && turn(a, b, p, normal) >= 0 &&
            turn(b, c, p, normal) >= 0 && !same_point(p, a) && !same_point(p, b) &&
            !same_point(p, c)) {
            return false;
        }
    }
    return area >= 0;
}

/* Clips ears, since a fan would cover the notch of a face that is not convex. Only a face that
   crosses itself has none, and what is left of that becomes a fan. */
static const char *add_face(Soup *soup, ScreeVec *corners, size_t count) {
    ScreeVec normal = {0, 0, 0};
    for (size_t i = 2; i < count; i++) {
        normal = scree_add(normal, scree_cross(scree_sub(corners[i - 1], corners[0]),
                                               scree_sub(corners[i], corners[0])));
    }
    const char *cause = NULL;
    size_t tip = 1;
    for (size_t tried = 0; cause == NULL && count > 3 && tried < count; tip %= count) {
        if (is_ear(corners, count, tip, normal)) {
            cause = add_triangle(soup, corners[(tip + count - 1) % count], corners[tip],
                                 corners[(tip + 1) % count]);
            memmove(corners + tip, corners + tip + 1, (--count - tip) * sizeof *corners);
            tried = 0;
        } else {
            tried++;
        }
        tip++;
    }
    for (size_t i = 2; cause == NULL && i < count; i++) {
        cause = add_triangle(soup, corners[0], corners[i - 1], corners[i]);
    }
    return cause;
}

const char *soup_add(Soup *soup, ScreeVec *corners, size_t count) {
    if (count < 3) {
        return "a face needs at least three vertices";
    }
    for (size_t i = 0; i < count; i++) {
        if (!scree_is_finite(corners[i])) {
            return "a coordinate is not a finite number";
        }
        corners[i] = scree_scale(corners[i], soup->scale);
        if (scree_norm(corners[i]) > COORDINATE_LIMIT) {
            return "a vertex, once scaled, lies further than 1e60 from the origin";
        }
    }
    return add_face(soup, corners, count);
}

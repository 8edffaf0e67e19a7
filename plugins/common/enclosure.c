#include "enclosure.h"

#include <scree/random.h>

#include <stdlib.h>

/* The first six run both ways along the wall's axis, and four ways across it. */
enum { RAYS = 14, MAIN_RAYS = 6, MAJORITY = 4 };

/* A ray that needs more steps than this runs alongside the wall. */
enum { MOST_STEPS = 4000 };

/* An empty ball. Any other that overlaps it is on the same side. */
struct SideMemo {
    ScreeVec centre;
    double radius;
    Side side;
};

void enclosure_free(Enclosure *enclosure) { free(enclosure->memos); }

static ScreeVec ray_direction(const ScreeWallView *wall, int ray) {
    /* At an odd angle, so as not to run along the faces of a box. */
    double angle = 0.3 + SCREE_PI / 2 * ray + (ray < MAIN_RAYS ? 0 : SCREE_PI / 4);
    ScreeVec across = scree_rotate(scree_perpendicular(wall->axis), wall->axis, angle);
    if (ray < 2) {
        return scree_scale(wall->axis, ray == 0 ? 1 : -1);
    }
    double rise = ray < MAIN_RAYS ? 0 : ray < MAIN_RAYS + 4 ? 0.7 : -0.7;
    return scree_unit_or(scree_add_scaled(across, wall->axis, rise), across);
}

static bool is_barred(const Enclosure *enclosure, ScreeVec point, ScreeVec direction,
                      double length) {
    const ScreeWallView *wall = enclosure->wall;
    ScreeVec before = {0, 0, 0};
    bool has_touched = false;
    bool is_odd = false;
    double gone = 0;
    for (int step = 0; step < MOST_STEPS && gone < length; step++) {
        ScreeVec at = scree_add_scaled(point, direction, gone);
        ScreeVec away = scree_sub(at, wall->nearest(wall, at));
        double distance = scree_norm(away);
        if (distance >= enclosure->thickness) {
            is_odd ^= has_touched && scree_dot(before, away) < 0;
            before = away;
        }
        has_touched = distance < enclosure->thickness;
        /* Never right across the wall's thickness, so that each crossing is seen. */
        gone += fmax(distance, enclosure->thickness);
    }
    return is_odd;
}

static Side cast_rays(const Enclosure *enclosure, ScreeVec point, double clearance) {
    const ScreeWallView *wall = enclosure->wall;
    bool is_endless = isinf(wall->bound);
    double length = scree_distance(point, wall->origin);
    length = is_endless ? 4 * (length + clearance + enclosure->span)
                        : length + wall->bound + 4 * enclosure->thickness;
    int open = 0;
    for (int ray = 0; ray < (open == 0 ? RAYS : MAIN_RAYS); ray++) {
        /* Nothing leaves an endless tube along its axis. */
        open += !(is_endless && ray < 2) &&
                !is_barred(enclosure, point, ray_direction(wall, ray), length);
        if (open > (is_endless ? 0 : MAIN_RAYS - MAJORITY)) {
            return SIDE_OUT;
        }
    }
    return open == 0 ? SIDE_SEALED : SIDE_IN;
}

static SideMemo *memo_at(Enclosure *enclosure, ScreeVec point) {
    if (enclosure->memos == NULL) {
        enclosure->memos = calloc(enclosure->memo_count, sizeof *enclosure->memos);
    }
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        double cell = floor(scree_component(point, axis) / enclosure->cell);
        hash = scree_random(hash, (uint64_t)(int64_t)scree_clamp(cell, -1e18, 1e18)).state;
    }
    return enclosure->memos == NULL ? NULL : &enclosure->memos[hash % enclosure->memo_count];
}

Side enclosure_side(Enclosure *enclosure, ScreeVec point) {
    const ScreeWallView *wall = enclosure->wall;
    if (is_plane(wall)) {
        return SIDE_OUT;
    }
    point = wall->image(wall, point);
    if (scree_distance(point, wall->origin) > wall->bound) {
        return SIDE_OUT;
    }
    double clearance = scree_distance(point, wall->nearest(wall, point));
    SideMemo *memo = memo_at(enclosure, point);
    /* At the mouth of a tube or a cup the side changes with no wall between, so it must be near. */
    if (memo != NULL && memo->radius > 0 &&
        scree_distance(point, memo->centre) < fmin(clearance + memo->radius, 2 * enclosure->cell)) {
        return memo->side;
    }
    Side side = cast_rays(enclosure, point, clearance);
    if (memo != NULL &&
        (clearance > memo->radius || scree_distance(point, memo->centre) >= 2 * enclosure->cell)) {
        *memo = (SideMemo){point, clearance, side};
    }
    return side;
}

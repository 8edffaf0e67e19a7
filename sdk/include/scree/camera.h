/* A camera that frames the scene, unless the config places it. */
#ifndef SCREE_CAMERA_H
#define SCREE_CAMERA_H

#include <scree/bounds.h>

/* The members of a `camera` group. An absent vector is NaN. */
typedef struct ScreeCameraParams {
    ScreeVec from, up, position, target, low, high;
    double zoom, field_of_view;
} ScreeCameraParams;

#define SCREE_CAMERA_VECTOR_(field, help)                                                          \
    SCREE_PARAM(ScreeCameraParams, field, SCREE_VECTOR, NULL, "none", help)

/* The rows of that group's table. */
#define SCREE_CAMERA_PARAMS                                                                        \
    SCREE_CAMERA_VECTOR_(from, "the direction from the scene toward the camera"),                  \
        SCREE_CAMERA_VECTOR_(up, "upward in the picture; if absent, against gravity, or z"),       \
        SCREE_CAMERA_VECTOR_(position, "where the camera stands, in place of `from`"),             \
        SCREE_CAMERA_VECTOR_(target, "the point in the middle of the picture"),                    \
        SCREE_CAMERA_VECTOR_(low, "one corner of the box to frame, where infinite walls end"),     \
        SCREE_CAMERA_VECTOR_(high, "the opposite corner"),                                         \
        SCREE_PARAM(ScreeCameraParams, zoom, SCREE_NUMBER, "[1e-6, 1e6]", "1", "magnification"),   \
        SCREE_PARAM(ScreeCameraParams, field_of_view, SCREE_NUMBER, "[0.001, 3]", "0.4",           \
                    "from top to bottom, in radians; a small one has no perspective")

/* Only doubles, for an output's `save`. All zeros is a camera that has seen nothing yet. */
typedef struct ScreeCamera {
    ScreeBounds region;
    ScreeVec eye, right, up, forward; /* the last three are unit vectors */
    double half_height;               /* of the picture, at distance 1 */
} ScreeCamera;

/* For `init`. */
static inline bool scree_check_camera(const ScreeCameraParams *params, const ScreeHost *host) {
    ScreeVec sides = scree_sub(params->high, params->low);
    const char *fault = NULL;
    if (scree_is_zero(params->from) || scree_is_zero(params->up)) {
        fault = "`from` and `up` must not be zero";
    } else if (scree_is_finite(params->from) && scree_is_finite(params->position)) {
        fault = "`from` and `position` cannot both be given";
    } else if (scree_is_zero(scree_sub(params->position, params->target))) {
        fault = "`position` and `target` must differ";
    } else if (scree_is_finite(params->low) != scree_is_finite(params->high)) {
        fault = "`low` and `high` must be given together";
    } else if (sides.x <= 0 || sides.y <= 0 || sides.z <= 0) {
        fault = "`low` must be below `high` in x, y and z";
    }
    return !fault || host->fail(host, "camera", "the camera's %s", fault);
}

/* From the front and a little aside and above; more squarely for a thin scene. */
static inline ScreeVec scree_flattering_side_(const ScreeBounds *region, ScreeVec up) {
    ScreeVec sides = scree_sub(scree_bounds_corner(region, 7), scree_bounds_corner(region, 0));
    ScreeVec right = scree_perpendicular(up);
    ScreeVec front = scree_cross(right, up);
    double width = fabs(scree_dot(sides, right));
    double depth = fabs(scree_dot(sides, front));
    double height = fabs(scree_dot(sides, up));
    if (width < 0.4 * depth) {
        front = right;
        right = scree_cross(up, front);
    }
    bool thin = fmin(width, depth) < 0.25 * fmin(fmax(width, depth), height);
    double rise = thin ? 0.1 : height < 0.25 * fmin(width, depth) ? 0.7 : 0.32;
    return scree_add_scaled(scree_add_scaled(front, right, thin ? 0.15 : 0.45), up, rise);
}

static inline void scree_turn_camera_(ScreeCamera *camera, const ScreeCameraParams *params,
                                      ScreeVec gravity, ScreeVec target) {
    ScreeVec up = scree_is_finite(params->up) ? params->up : scree_scale(gravity, -1);
    up = scree_unit_or(up, scree_vec(0, 0, 1));
    ScreeVec from = scree_flattering_side_(&camera->region, up);
    if (scree_is_finite(params->position)) {
        from = scree_sub(params->position, target);
    } else if (scree_is_finite(params->from)) {
        from = params->from;
    }
    camera->forward = scree_unit_or(scree_scale(from, -1), scree_vec(0, 1, 0));
    ScreeVec right = scree_cross(camera->forward, up);
    camera->right = scree_norm(right) > 1e-9 ? scree_unit_or(right, right)
                                             : scree_perpendicular(camera->forward);
    camera->up = scree_cross(camera->right, camera->forward);
}

/* Call for each frame. `aspect` is the picture's width over its height. The camera never turns,
   and it moves only when the region has to widen, which it does not if the config aims it. */
static inline void scree_aim_camera(ScreeCamera *camera, const ScreeCameraParams *params,
                                    ScreeFrame *frame, double aspect) {
    bool first = camera->half_height == 0;
    if (scree_is_finite(params->low)) {
        camera->region = scree_no_bounds();
        scree_bounds_add(&camera->region, params->low);
        scree_bounds_add(&camera->region, params->high);
    } else if (first || !(scree_is_finite(params->position) || scree_is_finite(params->target))) {
        scree_keep_bounds(&camera->region, frame);
    }
    ScreeVec target =
        scree_is_finite(params->target) ? params->target : scree_bounds_centre(&camera->region);
    if (first) {
        scree_turn_camera_(camera, params, frame->gravity, target);
    }
    double half_height = tan(params->field_of_view / 2);
    double distance = 0;
    for (unsigned corner = 0; corner < 8; corner++) {
        ScreeVec offset = scree_sub(scree_bounds_corner(&camera->region, corner), target);
        double aside = fmax(fabs(scree_dot(offset, camera->right)) / aspect,
                            fabs(scree_dot(offset, camera->up)));
        distance = fmax(distance, 1.03 * aside / half_height - scree_dot(offset, camera->forward));
    }
    camera->eye = scree_is_finite(params->position)
                      ? params->position
                      : scree_add_scaled(target, camera->forward, -distance);
    camera->half_height = half_height / params->zoom;
}

/* A point as the camera sees it: x to the right, y up, z away. */
static inline ScreeVec scree_camera_view(const ScreeCamera *camera, ScreeVec point) {
    ScreeVec offset = scree_sub(point, camera->eye);
    return scree_vec(scree_dot(offset, camera->right), scree_dot(offset, camera->up),
                     scree_dot(offset, camera->forward));
}

#endif

/* A shape that stands off its wall's axis, or that an earlier stage has tipped. Its plugin is asked
   in the shape's own frame, and so need know nothing of this. */
#include "physics/wall.h"

static ScreeVec to_shape(const Wall *wall, double angle, ScreeVec vector) {
    const ScreeVec *axes = wall->mount.axes;
    vector = scree_rotate(vector, wall->shape.axis, -angle);
    return scree_vec(scree_dot(vector, axes[0]), scree_dot(vector, axes[1]),
                     scree_dot(vector, axes[2]));
}

ScreeVec mount_turn(const Wall *wall, double angle, ScreeVec vector) {
    const ScreeVec *axes = wall->mount.axes;
    if (wall->is_mounted) {
        ScreeVec two = scree_add_scaled(scree_scale(axes[0], vector.x), axes[1], vector.y);
        vector = scree_add_scaled(two, axes[2], vector.z);
    }
    return scree_rotate(vector, wall->shape.axis, angle);
}

ScreeVec mount_locate(const Wall *wall, double angle, ScreeVec point) {
    return wall->is_mounted ? scree_add(to_shape(wall, angle, point), wall->mount.pivot)
                            : scree_rotate(point, wall->shape.axis, -angle);
}

ScreeVec mount_nearest(const void *self, ScreeVec point) {
    const Wall *wall = self;
    ScreeVec local = mount_locate(wall, 0, point);
    return mount_place(wall, 0, wall->plugin->wall.nearest(wall->plugin->self, local));
}

static bool lies_along(ScreeVec vector, ScreeVec axis) {
    return scree_norm(scree_cross(vector, axis)) <= 1e-14 * scree_norm(vector);
}

ScreeVec mount_enter(Wall *wall, const Wall *before, ScreeVec place) {
    const WallSetup *setup = wall->setup;
    Mount *mount = &wall->mount;
    bool is_same = before && scree_is_zero(scree_sub(before->mount.own_axis, mount->own_axis));
    bool goes_on = before && !setup->motion_changed;
    for (int i = 0; i < 3; i++) {
        ScreeVec unit = scree_vec(i == 0, i == 1, i == 2);
        mount->axes[i] = is_same ? mount_turn(before, before->angle, unit) : unit;
    }
    ScreeVec own_axis = mount_turn(wall, 0, mount->own_axis);
    wall->line = goes_on && is_same ? before->line : own_axis;
    ScreeVec pivot = !setup->has_centre ? place : goes_on ? before->origin : setup->centre;
    ScreeVec axis = scree_is_zero(setup->axis) ? wall->line : setup->axis;
    mount->pivot = to_shape(wall, 0, scree_sub(pivot, place));
    wall->shape.axis = axis;
    wall->shape.bound += scree_norm(mount->pivot);
    wall->shape.symmetric &=
        lies_along(own_axis, axis) && lies_along(scree_sub(pivot, place), axis);
    return pivot;
}

/* As the shape sees it at the flight's start. */
static ScreeFlight own_flight(const Wall *wall, const ScreeFlight *flight) {
    double angle = flight->turned ? flight->angle : 0;
    ScreeVec velocity = flight->velocity;
    if (flight->turned) {
        velocity = scree_sub(velocity, scree_surface_velocity(flight, flight->position));
    }
    return (ScreeFlight){
        .size = sizeof(ScreeFlight),
        .position = mount_locate(wall, angle, flight->position),
        .velocity = to_shape(wall, angle, velocity),
        .acceleration = to_shape(wall, angle, flight->acceleration),
        .radius = flight->radius,
        .horizon = flight->horizon,
        .axis = wall->mount.own_axis,
    };
}

double mount_predict(const Wall *wall, const ScreeFlight *flight) {
    if (flight->turned && flight->spin != 0) {
        /* In the shape's frame this flight is no parabola, which is all that a plugin can take. */
        return scree_march(mount_nearest, wall, flight);
    }
    ScreeFlight own = own_flight(wall, flight);
    return wall_predict(wall->plugin, &own);
}

ScreeTouch mount_resolve(const Wall *wall, const ScreeFlight *flight) {
    double angle = flight->turned ? flight->angle : 0;
    ScreeFlight own = own_flight(wall, flight);
    ScreeTouch touch = shape_resolve(wall->plugin, &own);
    touch.normal = mount_turn(wall, angle, touch.normal);
    ScreeVec point = scree_add_scaled(flight->position, touch.normal, -touch.distance);
    touch.surface_velocity = scree_add(mount_turn(wall, angle, touch.surface_velocity),
                                       scree_surface_velocity(flight, point));
    return touch;
}

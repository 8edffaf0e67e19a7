/* A wall as it moves through a run, and a sphere's flight as the wall's plugin sees it. */
#ifndef KERNEL_PHYSICS_WALL_H
#define KERNEL_PHYSICS_WALL_H

#include "physics/scene.h"
#include "physics/space.h"

typedef struct {
    const WallSetup *setup; /* NULL while the wall is not in the stage */
    const Instance *plugin;
    ScreeShape shape;
    int images[3]; /* 1 where it repeats with the period, 0 where it is open or runs through */
    bool repeats;
    double middle[3]; /* from its origin, of a wall that repeats and lies far from that */
    bool moves;       /* its origin does */
    bool curves;      /* not at one velocity */

    /* Its poses count from these. */
    ScreeVec base;
    double base_angle, motion_start;

    /* Its chord through the present drift. */
    double begin; /* in the epoch */
    ScreeVec origin, velocity;
    double angle, spin, cosine[2], sine[2]; /* the last two at the drift's start and end */
} Wall;

/* A sphere in the laboratory's frame, at a time in the epoch. */
typedef struct {
    ScreeVec position, velocity, acceleration;
    double radius, time;
} Sphere;

/* Puts a stage's wall in place at the stage's start. `wall` holds its past, if it has one. */
bool wall_enter(Wall *wall, const WallSetup *setup, const Space *space, double time, Error *error);

/* Sets the chord for a drift. With length 0 it is the true pose and velocity. */
void wall_begin_drift(Wall *wall, double start, double length, double begin);

static inline bool wall_is_moving(const Wall *wall) { return wall->moves || wall->spin != 0; }

static inline ScreeVec wall_origin(const Wall *wall, double time) {
    return scree_add_scaled(wall->origin, wall->velocity, time - wall->begin);
}

static inline double wall_angle(const Wall *wall, double time) {
    return wall->angle + wall->spin * (time - wall->begin);
}

/* At a time from the run's start. */
static inline ScreeVec wall_belt(const Wall *wall, double time) {
    double ramp = wall->setup->motion.ramp;
    double elapsed = time - wall->motion_start;
    return scree_scale(wall->setup->belt, elapsed < ramp ? elapsed / ramp : 1);
}

/* The velocity of a point that the wall carries. */
static inline ScreeVec wall_carries(const Wall *wall, ScreeVec from_origin) {
    return scree_add_scaled(wall->velocity, scree_cross(wall->shape.axis, from_origin), wall->spin);
}

/* Where a point, relative to the origin, is on the wall before that has turned. */
static inline ScreeVec wall_seat(const Wall *wall, ScreeVec point, double time) {
    return scree_rotate(point, wall->shape.axis, -wall_angle(wall, time));
}

/* A point relative to the origin, as the wall's nearest image sees it. */
ScreeVec wall_nearest_image(const Wall *wall, const Space *space, double angle, ScreeVec point);

/* The wall's nearest point, both relative to its origin, when it has turned by `angle`. */
ScreeVec wall_nearest(const Wall *wall, double angle, ScreeVec point);

/* The distance from a point, relative to the origin, to the wall's nearest image. */
double wall_distance(const Wall *wall, const Space *space, double angle, ScreeVec point);

double wall_march(const Instance *plugin, const ScreeFlight *flight);

static inline ScreeFlight wall_flight(const Wall *wall, const Sphere *sphere, double horizon) {
    double angle = wall_angle(wall, sphere->time);
    return (ScreeFlight){
        .size = sizeof(ScreeFlight),
        .position = scree_sub(sphere->position, wall_origin(wall, sphere->time)),
        .velocity = scree_sub(sphere->velocity, wall->velocity),
        .acceleration = sphere->acceleration,
        .radius = sphere->radius,
        .horizon = horizon,
        .axis = wall->shape.axis,
        .angle = angle,
        .spin = wall->spin,
        .turned = !wall->shape.symmetric && (angle != 0 || wall->spin != 0),
    };
}

static inline double wall_predict(const Instance *plugin, const ScreeFlight *flight) {
    return plugin->wall.predict ? plugin->wall.predict(plugin->self, flight)
                                : wall_march(plugin, flight);
}

/* For a wall that repeats: the delay to the first contact with the images around the place `near`.
   Whatever the plugin returns comes through if it is not a valid delay. */
double wall_images_delay(const Wall *wall, const Space *space, const Sphere *sphere, ScreeVec near,
                         double horizon);

/* The contact of a sphere that touches the wall. `flight` gets the sphere as the touched image sees
 * it. */
ScreeTouch wall_touch(const Wall *wall, const Space *space, const Sphere *sphere,
                      ScreeFlight *flight);

ScreeTouch wall_resolve(const Wall *wall, const ScreeFlight *flight);

#endif

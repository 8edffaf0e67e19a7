/* A wall as it moves through a run, and a sphere's flight as the wall's plugin sees it. */
#ifndef KERNEL_PHYSICS_WALL_H
#define KERNEL_PHYSICS_WALL_H

#include "physics/scene.h"
#include "physics/space.h"

/* How a shape sits on its wall, before that has turned. */
typedef struct {
    ScreeVec axes[3];  /* where its x, y and z point */
    ScreeVec pivot;    /* the wall's origin, in its coordinates */
    ScreeVec own_axis; /* likewise */
} Mount;

/* How far a free wall has gone in this stage. Times are in the epoch, and 0 between drifts. */
typedef struct {
    double travel, since; /* at its last answer */
    double speed, middle; /* of its chord, and when that is its true speed */
    double due;           /* its next kick */

    /* An answer comes after the blows that it takes up, so the wall has fallen behind. Its chord
       makes that travel up within this time from `since`, which is 0 if there is none. */
    double owed, repay;

    double pull;       /* of the fields that are not uniform, as of the last kick */
    double attraction; /* of the particles, as the slow fields last found it */
} Slide;

static inline double slide_catch_up(const Slide *slide) {
    return slide->repay > 0 ? slide->owed / slide->repay : 0;
}

/* The wall answers at this time at the latest. */
static inline double slide_next_answer(const Slide *slide) {
    return slide->repay > 0 ? fmin(slide->due, slide->since + slide->repay) : slide->due;
}

/* A wall turns about its origin. That is also its shape's, unless it is mounted. */
typedef struct Wall {
    const WallSetup *setup; /* NULL while the wall is not in the stage */
    const Instance *plugin;
    ScreeShape shape; /* as mounted: the axis is that of the spin */
    int images[3];    /* 1 where it repeats with the period, 0 where it is open or runs through */
    bool repeats;
    double middle[3]; /* from its origin, of a wall that repeats and lies far from that */
    bool moves;       /* its origin does */
    bool curves;      /* not at one velocity */
    bool spins;
    bool conveys; /* it is a belt that can carry stuck particles */
    bool is_mounted;
    bool is_plain; /* it is none of mounted, repeated and free */

    /* Its poses count from these. */
    ScreeVec base;
    double base_angle, motion_start;

    /* Its chord through the present drift. */
    double begin; /* in the epoch */
    ScreeVec origin, velocity;
    double angle, spin, cosine[2], sine[2]; /* the last two at the drift's start and end */
    ScreeVec carried, carry;                /* how far it has conveyed, and how fast */

    Mount mount;
    ScreeVec line; /* along which it oscillates or is free */
    Slide slide;
    double mass; /* of a free wall, with what is stuck to it */
} Wall;

#define BELT_RIDERS                                                                                \
    "only a belt that is a plane, and does not spin, can carry stuck particles; they would ride "  \
    "off any other"

/* A sphere in the laboratory's frame, at a time in the epoch. */
typedef struct {
    ScreeVec position, velocity, acceleration;
    double radius, time;
} Sphere;

/* Puts a stage's wall in place at the stage's start. `wall` holds its past, if it has one. */
bool wall_enter(Wall *wall, const WallSetup *setup, const Space *space, double time, Error *error);

/* Sets the chord for a drift. With length 0 it is the true pose and velocity. */
void wall_begin_drift(Wall *wall, double start, double length, double begin);

/* Within a drift, at a time from the run's start: the true velocity of a point that the wall
   carries, less that which the wall's chord gives it. */
ScreeVec wall_chord_error(const Wall *wall, double time, ScreeVec from_origin);

static inline bool wall_is_moving(const Wall *wall) { return wall->moves || wall->spin != 0; }

static inline bool wall_is_free(const Wall *wall) { return wall->setup && wall->setup->mass > 0; }

/* It moves, and does not give way. */
static inline bool wall_is_driven(const Wall *wall) {
    return wall_is_moving(wall) && wall->setup->mass == 0;
}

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
    return wall->conveys ? scree_add(wall->velocity, wall->carry)
                         : scree_add_scaled(wall->velocity,
                                            scree_cross(wall->shape.axis, from_origin), wall->spin);
}

/* Where a point, relative to the origin, is on the wall before that has turned. */
static inline ScreeVec wall_seat(const Wall *wall, ScreeVec point, double time) {
    point = scree_sub(point, scree_add_scaled(wall->carried, wall->carry, time - wall->begin));
    return scree_rotate(point, wall->shape.axis, -wall_angle(wall, time));
}

enum { MOST_IMAGES = 27 };

/* The shifts to the wall's images around a point, which is relative to its origin. */
int wall_image_shifts(const Wall *wall, const Space *space, ScreeVec point, ScreeVec *shifts);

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

/* For any wall: the delay to the first contact with its images around the place `near`.
   Whatever the plugin returns comes through if it is not a valid delay. */
double wall_images_delay(const Wall *wall, const Space *space, const Sphere *sphere, ScreeVec near,
                         double horizon);

/* The contact of a sphere that touches the wall. `flight` gets the sphere as the touched image sees
 * it. */
ScreeTouch wall_touch(const Wall *wall, const Space *space, const Sphere *sphere,
                      ScreeFlight *flight);

/* A plugin's callbacks, or the SDK's stand-ins. */
ScreeShape shape_of(const Instance *plugin);
ScreePose shape_move(const Instance *plugin, const ScreeMotion *motion, ScreeVec axis, double time);
ScreeTouch shape_resolve(const Instance *plugin, const ScreeFlight *flight);

/* mount.c */

/* Mounts the shape, whose origin is at `place`, as `before` leaves it. Returns the wall's origin.
 */
ScreeVec mount_enter(Wall *wall, const Wall *before, ScreeVec place);

/* A direction and a point of any wall's shape, on the world's axes and from the wall's origin. */
ScreeVec mount_turn(const Wall *wall, double angle, ScreeVec vector);

static inline ScreeVec mount_place(const Wall *wall, double angle, ScreeVec point) {
    return mount_turn(wall, angle, scree_sub(point, wall->mount.pivot));
}

/* The inverse of that. */
ScreeVec mount_locate(const Wall *wall, double angle, ScreeVec point);

ScreeVec mount_nearest(const void *self, ScreeVec point);
double mount_predict(const Wall *wall, const ScreeFlight *flight);
ScreeTouch mount_resolve(const Wall *wall, const ScreeFlight *flight);

static inline ScreeTouch wall_resolve(const Wall *wall, const ScreeFlight *flight) {
    return wall->is_mounted ? mount_resolve(wall, flight) : shape_resolve(wall->plugin, flight);
}

/* Where the shape's origin is. */
static inline ScreeVec wall_place(const Wall *wall, double time) {
    ScreeVec origin = wall_origin(wall, time);
    return wall->is_mounted
               ? scree_add(origin, mount_place(wall, wall_angle(wall, time), scree_vec(0, 0, 0)))
               : origin;
}

#endif

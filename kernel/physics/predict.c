#include "physics/predict.h"

#include "physics/pair.h"

/* A little beyond the horizon, so that rounding cannot hide a contact that ties with it. */
static double span_to(double horizon, double stamp) {
    return greater(horizon * (1 + 4 * DBL_EPSILON) - stamp, 0);
}

double wall_time(const World *world, const Track *track, size_t wall, double now, double horizon) {
    const Wall *target = &world->walls[wall];
    double start = greater(track->stamp, world->frame.time);
    Flyer flyer = free_flyer(world, track, start);
    ScreeVec near = {0, 0, 0};
    if (target->repeats) {
        near = scree_sub(free_flyer(world, track, now).position, wall_origin(target, now));
    }
    double delay = wall_delay(target, &world->space, &flyer, near, span_to(horizon, start));
    return delay >= 0 ? after_tick(start, delay) : NAN;
}

static ScreeVec centre(const void *self, ScreeVec point) {
    (void)self;
    (void)point;
    return scree_vec(0, 0, 0);
}

double stuck_time_of_image(const World *world, const Track *track, const Grain *stuck,
                           ScreeVec turns, double horizon) {
    double start = greater(track->stamp, stuck->track.stamp);
    Flyer a = stuck_flyer(world, &stuck->track, &stuck->body, start);
    Flyer b = free_flyer(world, track, start);
    ScreeVec offset =
        scree_sub(scree_sub(b.position, a.position), space_shift(&world->space, turns));
    ScreeVec velocity = scree_sub(b.velocity, a.velocity);
    ScreeVec acceleration = scree_sub(b.acceleration, a.acceleration);
    double reach = a.radius + b.radius;
    bool near = scree_dot(offset, offset) < FAR_SQUARED * reach * reach;
    if (near && scree_is_zero(acceleration)) {
        return after_tick(start, scree_enters_ball(offset, velocity, reach));
    }
    ScreeFlight flight = {
        .size = sizeof flight,
        .position = offset,
        .velocity = velocity,
        .acceleration = acceleration,
        .radius = reach,
        .horizon = span_to(horizon, start),
    };
    return after_tick(start, scree_march(centre, NULL, &flight));
}

double stuck_time(const World *world, const Track *track, const Grain *stuck, double now,
                  double horizon) {
    ScreeVec turns = {0, 0, 0};
    if (world->space.periodic) {
        ScreeVec seat = stuck_flyer(world, &stuck->track, &stuck->body, now).position;
        turns = space_turns(&world->space, scree_sub(free_flyer(world, track, now).position, seat));
    }
    return stuck_time_of_image(world, track, stuck, turns, horizon);
}

double grains_time(const World *world, const Grain *a, const Grain *b, double now, double horizon) {
    if (is_stuck(&a->body)) {
        return is_stuck(&b->body) ? INFINITY : stuck_time(world, &b->track, a, now, horizon);
    }
    return is_stuck(&b->body) ? stuck_time(world, &a->track, b, now, horizon)
                              : pair_time(&world->space, &a->track, &b->track, now);
}

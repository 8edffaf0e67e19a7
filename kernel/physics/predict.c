#include "physics/predict.h"

#include "physics/pair.h"

/* A layer that meets a free wall at one instant is spread over so many ticks, for the wall to
   answer in between; but over no greater depth than this, in radii. */
enum { TICKS_FOR_A_TIE = 1024 };
static const double DEPTH_FOR_A_TIE = 1e-10;

__attribute__((noinline)) double odd_wall_time(const World *world, const Track *track,
                                               const Wall *wall, double now, double horizon) {
    double start = greater(track->stamp, wall->begin);
    Sphere sphere = free_sphere(world, track, start);
    ScreeVec near = scree_sub(free_sphere(world, track, now).position, wall_origin(wall, now));
    double delay = wall_images_delay(wall, &world->space, &sphere, near, span_to(horizon, start));
    double time = delay >= 0 ? after_tick(start, delay) : NAN;
    if (wall_is_free(wall) && isfinite(time)) {
        double speed = scree_distance(sphere.velocity, wall->velocity);
        time += track_lot(track) * lesser(TICKS_FOR_A_TIE * DBL_EPSILON * time,
                                          DEPTH_FOR_A_TIE * track->radius / speed);
    }
    return time;
}

static ScreeVec centre(const void *self, ScreeVec point) {
    (void)self;
    (void)point;
    return scree_vec(0, 0, 0);
}

/* For a stuck particle that curves, or a free one that does, or a distant pair. */
__attribute__((noinline)) static double stuck_time_by_march(const World *world, const Track *track,
                                                            const Track *stuck, const Body *body,
                                                            ScreeVec shift, double horizon) {
    double start = greater(track->stamp, stuck->stamp);
    Sphere a = stuck_sphere(world, stuck, body, start);
    Sphere b = free_sphere(world, track, start);
    ScreeFlight flight = {
        .size = sizeof flight,
        .position = scree_sub(scree_sub(b.position, a.position), shift),
        .velocity = scree_sub(b.velocity, a.velocity),
        .acceleration = scree_sub(b.acceleration, a.acceleration),
        .radius = a.radius + b.radius,
        .horizon = span_to(horizon, start),
    };
    return after_tick(start, scree_march(centre, NULL, &flight));
}

double stuck_time_of_image(const World *world, const Track *track, const Track *stuck,
                           const Body *body, ScreeVec turns, double horizon) {
    double start = greater(track->stamp, stuck->stamp);
    Sphere sphere = free_sphere(world, track, start);
    ScreeVec shift = space_shift(&world->space, turns);
    ScreeVec offset = scree_sub(scree_sub(sphere.position, track_at(stuck, start)), shift);
    ScreeVec velocity = scree_sub(sphere.velocity, stuck->velocity);
    double reach = stuck->radius + track->radius;
    double gap = scree_dot(offset, offset) - reach * reach;
    if (world->drift.falling || world->quartic || gap > FAR_SQUARED * (reach * reach)) {
        return stuck_time_by_march(world, track, stuck, body, shift, horizon);
    }
    double closing = scree_dot(offset, velocity);
    if (gap + 2.001 * closing * span_to(horizon, start) > 0 && gap > 0) {
        return INFINITY;
    }
    return after_tick(start, scree_gap_closes(gap, closing, scree_dot(velocity, velocity)));
}

__attribute__((flatten)) double stuck_time(const World *world, const Track *track,
                                           const Track *stuck, const Body *body, double now,
                                           double horizon) {
    ScreeVec turns = {0, 0, 0};
    if (world->space.periodic) {
        ScreeVec seat = stuck_sphere(world, stuck, body, now).position;
        turns =
            space_turns(&world->space, scree_sub(free_sphere(world, track, now).position, seat));
    }
    return stuck_time_of_image(world, track, stuck, body, turns, horizon);
}

double grains_time(const World *world, const Grain *a, const Grain *b, double now, double horizon) {
    if (is_stuck(&a->body)) {
        return is_stuck(&b->body) ? INFINITY
                                  : stuck_time(world, &b->track, &a->track, &a->body, now, horizon);
    }
    return is_stuck(&b->body) ? stuck_time(world, &a->track, &b->track, &b->body, now, horizon)
                              : pair_time(&world->space, &a->track, &b->track, now);
}

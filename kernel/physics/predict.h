/* When a free particle touches a wall or a stuck particle. Each time is computed from the later
   stamp or the drift's start, and neither `now`, which picks the periodic image, nor `horizon`
   changes a bit of it. */
#ifndef KERNEL_PHYSICS_PREDICT_H
#define KERNEL_PHYSICS_PREDICT_H

#include "physics/world.h"

/* A little beyond the horizon, so that rounding cannot hide a contact that ties with it. */
static inline double span_to(double horizon, double stamp) {
    return greater(horizon * (1 + 4 * DBL_EPSILON) - stamp, 0);
}

double odd_wall_time(const World *world, const Track *track, const Wall *wall, double now,
                     double horizon);

/* A time after `horizon` means none before it. NaN means that the wall's plugin failed. */
static inline double wall_time(const World *world, const Track *track, size_t wall, double now,
                               double horizon) {
    const Wall *target = &world->walls[wall];
    if (!target->is_plain) {
        return odd_wall_time(world, track, target, now, horizon);
    }
    double start = greater(track->stamp, target->begin);
    Sphere sphere = free_sphere(world, track, start);
    ScreeFlight flight = wall_flight(target, &sphere, span_to(horizon, start));
    double delay = wall_predict(target->plugin, &flight);
    return delay >= 0 ? after_tick(start, delay) : NAN;
}

double stuck_time_of_image(const World *world, const Track *track, const Track *stuck,
                           const Body *body, ScreeVec turns, double horizon);

double stuck_time(const World *world, const Track *track, const Track *stuck, const Body *body,
                  double now, double horizon);

/* For any two particles that are not gone. */
double grains_time(const World *world, const Grain *a, const Grain *b, double now, double horizon);

#endif

/* When a free particle touches a wall or a stuck particle. Each time is computed from the later
 * stamp or the drift's start, and neither `now`, which picks the periodic image, nor `horizon`
 * changes a bit of it. */
#ifndef KERNEL_PHYSICS_PREDICT_H
#define KERNEL_PHYSICS_PREDICT_H

#include "physics/world.h"

/* A time after `horizon` means none before it. NaN means that the wall's plugin failed. */
double wall_time(const World *world, const Track *track, size_t wall, double now, double horizon);

double stuck_time_of_image(const World *world, const Track *track, const Track *stuck,
                           const Body *body, ScreeVec turns, double horizon);

double stuck_time(const World *world, const Track *track, const Track *stuck, const Body *body,
                  double now, double horizon);

/* For any two particles that are not gone. */
double grains_time(const World *world, const Grain *a, const Grain *b, double now, double horizon);

#endif

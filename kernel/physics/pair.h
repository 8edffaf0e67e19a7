/* When two free particles touch. These operations, in this order, define the trajectory: the vector
   scans repeat them lane by lane, and they give the same bits whichever particle asks. */
#ifndef KERNEL_PHYSICS_PAIR_H
#define KERNEL_PHYSICS_PAIR_H

#include "physics/grain.h"
#include "physics/space.h"

/* Beyond this squared distance, in contact distances, the usual discriminant loses too much. */
#define FAR_SQUARED 4096.0

/* The contact with the image of `b` that lies `turns` periods back, or INFINITY. */
static inline double pair_time_of_image(const Space *space, const Track *a, const Track *b,
                                        ScreeVec turns) {
    double start = greater(a->stamp, b->stamp);
    ScreeVec offset = scree_sub(track_at(b, start), track_at(a, start));
    ScreeVec velocity = scree_sub(b->velocity, a->velocity);
    if (space->periodic) {
        offset = scree_sub(offset, space_shift(space, turns));
    }
    double closing = scree_dot(offset, velocity);
    if (!(closing < 0)) {
        return INFINITY;
    }
    double reach = a->radius + b->radius;
    double gap = scree_dot(offset, offset) - reach * reach;
    double speed_squared = scree_dot(velocity, velocity);
    double discriminant = closing * closing - speed_squared * gap;
    if (gap > FAR_SQUARED * (reach * reach)) {
        ScreeVec moment = scree_cross(offset, velocity);
        discriminant = speed_squared * (reach * reach) - scree_dot(moment, moment);
    }
    /* A pair that overlaps gets a negative delay, and so collides at the next tick. */
    return discriminant > 0 ? after_tick(start, gap / (sqrt(discriminant) - closing)) : INFINITY;
}

/* The contact with the image that is nearest at `now`. No bit of it depends on `now` otherwise. */
static inline double pair_time(const Space *space, const Track *a, const Track *b, double now) {
    ScreeVec turns = space_turns(space, scree_sub(track_at(b, now), track_at(a, now)));
    return pair_time_of_image(space, a, b, turns);
}

#endif

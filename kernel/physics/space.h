/* Open and periodic directions. Within an epoch positions are not wrapped. */
#ifndef KERNEL_PHYSICS_SPACE_H
#define KERNEL_PHYSICS_SPACE_H

#include <scree/vec.h>

/* In an open direction every member is zero, which makes each shift below zero. */
typedef struct {
    ScreeVec period, inverse, low;
    bool periodic; /* in any direction */
} Space;

/* Adding and taking away this rounds to the nearest integer, on any processor and in any lane. */
#define ROUNDER 0x1.8p52

static inline double nearest_integer(double value) { return (value + ROUNDER) - ROUNDER; }

/* The whole periods in an offset, counted to the nearest. */
static inline ScreeVec space_turns(const Space *space, ScreeVec offset) {
    return scree_vec(nearest_integer(offset.x * space->inverse.x),
                     nearest_integer(offset.y * space->inverse.y),
                     nearest_integer(offset.z * space->inverse.z));
}

static inline ScreeVec space_shift(const Space *space, ScreeVec turns) {
    return scree_vec(turns.x * space->period.x, turns.y * space->period.y,
                     turns.z * space->period.z);
}

/* The shortest offset that leads to an image of the same point. */
static inline ScreeVec space_shortest(const Space *space, ScreeVec offset) {
    return space->periodic ? scree_sub(offset, space_shift(space, space_turns(space, offset)))
                           : offset;
}

/* What to take from a position to bring it into the box. */
static inline ScreeVec space_excess(const Space *space, ScreeVec position) {
    ScreeVec offset = scree_sub(position, space->low);
    return space_shift(space, scree_vec(floor(offset.x * space->inverse.x),
                                        floor(offset.y * space->inverse.y),
                                        floor(offset.z * space->inverse.z)));
}

static inline ScreeVec space_wrap(const Space *space, ScreeVec position) {
    return space->periodic ? scree_sub(position, space_excess(space, position)) : position;
}

#endif

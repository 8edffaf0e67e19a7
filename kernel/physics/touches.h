#ifndef KERNEL_PHYSICS_TOUCHES_H
#define KERNEL_PHYSICS_TOUCHES_H

#include "base/memory.h"
#include "physics/wall.h"

typedef ARRAY(ScreeTouch) Touches;

enum { MOST_PARTS = 13 };

/* Those of a wall that a sphere can reach. With a count of 0 they are not known. */
typedef struct {
    uint32_t count;
    uint32_t items[MOST_PARTS];
} Parts;

/* Whether a wall at `angle` comes within `reach` of a point that is given from its origin. NaN
   counts as near. */
bool wall_is_near(const Wall *wall, const Space *space, double angle, ScreeVec point, double reach,
                  Parts *parts);

/* Sets `touches` to one for each separate surface within `gap` of the sphere, the nearest first.
   False if the plugin gave NaN. */
bool wall_touches(const Wall *wall, const Space *space, const Sphere *sphere, double gap,
                  const Parts *parts, Touches *touches);

#endif

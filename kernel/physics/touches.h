#ifndef KERNEL_PHYSICS_TOUCHES_H
#define KERNEL_PHYSICS_TOUCHES_H

#include "base/memory.h"
#include "physics/wall.h"

typedef ARRAY(ScreeTouch) Touches;

/* Sets `touches` to one for each separate surface within `gap` of the sphere, the nearest first.
   False if the plugin gave NaN. */
bool wall_touches(const Wall *wall, const Space *space, const Sphere *sphere, double gap,
                  Touches *touches);

#endif

/* Dense packings: particles start small, and grow while they fly and collide (Lubachevsky and
   Stillinger, Journal of Statistical Physics, 1990). */
#ifndef FILL_GROW_H
#define FILL_GROW_H

#include "common/site.h"

/* Places grains, which come largest first and leave in another order. Returns the share of their
   radii that they have reached: 1 or more unless they jam, 0 if they found no start, and NaN
   without memory. */
double grow(Site *site, Grain *grains, size_t count);

#endif

/* Testing pairs, four at a time. */
#ifndef KERNEL_SOFT_CLOSE_H
#define KERNEL_SOFT_CLOSE_H

#include "soft/quad.h"
#include "soft/soft.h"

/* Which directions may be periodic. Loops are compiled for each case, since most beds are open in
 * z. */
typedef enum { OPEN, FLAT, PERIODIC } Seams;

static inline Seams seams_of(const Space *space) {
    return space->period.z > 0 ? PERIODIC : space->periodic ? FLAT : OPEN;
}

INLINE Quad shortest_along(Quad offset, double inverse, double period) {
    return offset - ((offset * inverse + ROUNDER) - ROUNDER) * period;
}

/* As `space_shortest`. */
INLINE Quads shortest(const Space *space, Quads offset, Seams seams) {
    if (seams != OPEN) {
        offset.x = shortest_along(offset.x, space->inverse.x, space->period.x);
        offset.y = shortest_along(offset.y, space->inverse.y, space->period.y);
    }
    if (seams == PERIODIC) {
        offset.z = shortest_along(offset.z, space->inverse.z, space->period.z);
    }
    return offset;
}

/* A bit for each of 64 pairs whose balls come within `gap`. */
INLINE uint64_t find_close(const Soft *soft, const Ball *balls, const Couple *couples, double gap,
                           Seams seams) {
    const Space space = soft->world->space;
    const Quad signs = {-1, -1, -1, 1};
    QuadBits found = {0};
    for (int first = 0; first < 64; first += 4, couples += 4) {
#define APART(i) (QUAD(&balls[couples[i].b]) + signs * QUAD(&balls[couples[i].a]))
        Quads offset = quads_turn((Quads){APART(0), APART(1), APART(2), APART(3)});
        Quad reach = offset.w + gap;
        offset = shortest(&space, offset, seams);
        Quad excess = QUADS_DOT(offset, offset) - reach * (Quad)((QuadBits)reach & INT64_MAX);
        found = found >> 4U | ((QuadBits)excess & ~(uint64_t)INT64_MAX);
    }
    return found[0] >> 3U | found[1] >> 2U | found[2] >> 1U | found[3];
}

#endif

/* Testing pairs, four at a time. */
#ifndef KERNEL_SOFT_CLOSE_H
#define KERNEL_SOFT_CLOSE_H

#include "soft/quad.h"
#include "soft/soft.h"

/* As `space_shortest`. */
INLINE Quads shortest(const Space *space, Quads offset) {
    Quads turns = QUADS_XYZ(offset, *, space->inverse);
    Quads whole = {.x = (turns.x + ROUNDER) - ROUNDER,
                   .y = (turns.y + ROUNDER) - ROUNDER,
                   .z = (turns.z + ROUNDER) - ROUNDER};
    Quads shift = QUADS_XYZ(whole, *, space->period);
    return QUADS_XYZ(offset, -, shift);
}

/* A bit for each of 64 pairs whose balls come within `gap`. */
INLINE uint64_t find_close(const Soft *soft, const Ball *balls, const Couple *couples, double gap,
                           bool is_periodic) {
    const Space space = soft->world->space;
    const Quad signs = {-1, -1, -1, 1};
    QuadBits found = {0};
    for (int first = 0; first < 64; first += 4, couples += 4) {
#define APART(i) (QUAD(&balls[couples[i].b]) + signs * QUAD(&balls[couples[i].a]))
        Quads offset = quads_turn((Quads){APART(0), APART(1), APART(2), APART(3)});
        Quad reach = offset.w + gap;
        offset = is_periodic ? shortest(&space, offset) : offset;
        Quad excess = QUADS_DOT(offset, offset) - reach * (Quad)((QuadBits)reach & INT64_MAX);
        found = found >> 4U | ((QuadBits)excess & ~(uint64_t)INT64_MAX);
    }
    return found[0] >> 3U | found[1] >> 2U | found[2] >> 1U | found[3];
}

#endif

/* A particle's skin: how thick it should be, where to anchor it, and when it is left. */
#ifndef KERNEL_SEARCH_SKIN_H
#define KERNEL_SEARCH_SKIN_H

#include "search/neighbours.h"

/* Work within one skin beyond which a thinner one is tried, though it was not left. */
enum { SKIN_WORK_LIMIT = 4096 };

double skin_first_length(const Neighbours *near, double radius);

/* Whether a thinner skin would save work. */
bool skin_can_shrink(const Neighbours *near, uint32_t index);

/* The thickness of the next skin, from what this one cost. */
double skin_next_length(const Neighbours *near, uint32_t index);

/* Anchors a skin of at most `length` for a particle that is at `sphere`. */
void skin_anchor(Neighbours *near, uint32_t index, const Sphere *sphere, double length);

/* All that the particle can touch while within its skin, with a margin for round-off. */
static inline Ball skin_ball(const Neighbours *near, uint32_t index) {
    const Vicinity *vicinity = &near->vicinities[index];
    double size = fabs(vicinity->anchor.x) + fabs(vicinity->anchor.y) + fabs(vicinity->anchor.z);
    double reach = near->world->tracks[index].radius + 1.001 * vicinity->skin;
    return (Ball){vicinity->anchor, reach * (1 + 1e-9) + 64 * DBL_EPSILON * size};
}

static inline ScreeVec skin_offset(const Neighbours *near, const Vicinity *vicinity,
                                   ScreeVec position) {
    return space_shortest(&near->world->space, scree_sub(position, vicinity->anchor));
}

/* How long the sphere is sure to stay within the skin. */
static inline double skin_delay(const Neighbours *near, const Vicinity *vicinity,
                                const Sphere *sphere, bool curved) {
    ScreeVec offset = skin_offset(near, vicinity, sphere->position);
    double length = vicinity->skin;
    double outward = scree_dot(offset, sphere->velocity);
    double curve = scree_dot(sphere->velocity, sphere->velocity);
    double most = INFINITY;
    if (curved) {
        /* The squared offset is a quartic in time. Up to `most`, a parabola lies above it. */
        ScreeVec pull = sphere->acceleration;
        double pull_squared = scree_dot(pull, pull);
        most = 2 * length / sqrt(curve + sqrt(pull_squared) * length);
        curve += scree_dot(offset, pull) + greater(scree_dot(sphere->velocity, pull), 0) * most +
                 0.25 * pull_squared * most * most;
        curve = greater(curve, 1e-3 * length * length / (most * most));
    }
    double slack = length * length - scree_dot(offset, offset);
    double delay = (sqrt(greater(outward * outward + curve * slack, 0)) - outward) / curve;
    return curve > 0 ? lesser(delay, most) : INFINITY;
}

#endif

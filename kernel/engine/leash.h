/* A particle's leash: how long it should be, where to anchor it, and when it runs out. */
#ifndef KERNEL_ENGINE_LEASH_H
#define KERNEL_ENGINE_LEASH_H

#include "engine/engine.h"

/* Work on one leash beyond which a shorter one is tried, though its end was not reached. */
enum { LEASH_WORK_LIMIT = 4096 };

double leash_first_length(const Engine *engine, double radius);

/* Whether a shorter leash would save work. */
bool leash_can_shrink(const Engine *engine, uint32_t index);

/* The length for the next leash, from what this one cost. */
double leash_next_length(const Engine *engine, uint32_t index);

/* Anchors a leash of at most `length` for a particle that is at `flyer`. */
void leash_anchor(Engine *engine, uint32_t index, const Flyer *flyer, double length);

/* All that the particle can touch while on its leash, with a margin for round-off. */
static inline Ball leash_ball(const Engine *engine, uint32_t index) {
    const Plan *plan = &engine->plans[index];
    double size = fabs(plan->anchor.x) + fabs(plan->anchor.y) + fabs(plan->anchor.z);
    double reach = engine->world->tracks[index].radius + 1.001 * plan->leash;
    return (Ball){plan->anchor, reach * (1 + 1e-9) + 64 * DBL_EPSILON * size};
}

static inline ScreeVec leash_offset(const Engine *engine, const Plan *plan, ScreeVec position) {
    return space_shortest(&engine->world->space, scree_sub(position, plan->anchor));
}

/* How long the flyer is sure to stay on the leash. */
static inline double leash_delay(const Engine *engine, const Plan *plan, const Flyer *flyer,
                                 bool curved) {
    ScreeVec offset = leash_offset(engine, plan, flyer->position);
    double length = plan->leash;
    double outward = scree_dot(offset, flyer->velocity);
    double curve = scree_dot(flyer->velocity, flyer->velocity);
    double most = INFINITY;
    if (curved) {
        /* The squared offset is a quartic in time. Up to `most`, a parabola lies above it. */
        ScreeVec pull = flyer->acceleration;
        double pull_squared = scree_dot(pull, pull);
        most = 2 * length / sqrt(curve + sqrt(pull_squared) * length);
        curve += scree_dot(offset, pull) + greater(scree_dot(flyer->velocity, pull), 0) * most +
                 0.25 * pull_squared * most * most;
        curve = greater(curve, 1e-3 * length * length / (most * most));
    }
    double slack = length * length - scree_dot(offset, offset);
    double delay = (sqrt(greater(outward * outward + curve * slack, 0)) - outward) / curve;
    return curve > 0 ? lesser(delay, most) : INFINITY;
}

#endif

/* Boulders among grains.

   A giant has thousands of neighbours and is struck all the time, yet each blow hardly moves it. So
   it promises to stay close to a straight line for a while, and until then tests only a shortlist:
   those that come near that line, and those that have changed course since. */
#ifndef KERNEL_ENGINE_GIANT_H
#define KERNEL_ENGINE_GIANT_H

#include "engine/engine.h"

/* Makes the particle a giant if it is large enough. */
void giant_consider(Engine *engine, uint32_t index);
void giants_free(Engine *engine);

static inline Giant *giant_of(const Engine *engine, uint32_t index) {
    return &engine->giants.items[engine->plans[index].giant - 1];
}

/* For when the particle's neighbours have changed other than by their own schedules. */
static inline void giant_forget(const Engine *engine, uint32_t index) {
    if (engine->plans[index].giant) {
        giant_of(engine, index)->until = -INFINITY;
    }
}

/* A neighbour has a new course or a new leash. A list that is too long will be drawn up anew. */
static inline void giant_notice(Giant *giant, uint32_t neighbour) {
    if (giant->shortlist.count <= giant->longest) {
        *ARRAY_PUSH(giant->shortlist) = neighbour;
    }
}

/* Draws up a new shortlist, unless the old one still holds all that the giant can touch. */
const Giant *giant_review(Engine *engine, uint32_t index);

#endif

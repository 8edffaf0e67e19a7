/* Large particles: boulders among grains.

   One has thousands of neighbours and is struck all the time, yet each blow hardly moves it. So it
   promises to stay close to a straight line for a while, and until then tests only a shortlist:
   those that come near that line, and those that have changed course since. */
#ifndef KERNEL_EVENTS_LARGE_H
#define KERNEL_EVENTS_LARGE_H

#include "events/engine.h"

/* Gives one to each large particle that the search has gained. */
void shortlists_reserve(Engine *engine);
void shortlists_free(Engine *engine);

static inline Shortlist *shortlist_of(const Engine *engine, uint32_t index) {
    return &engine->shortlists.items[engine->near->vicinities[index].number];
}

/* A neighbour has a new course or a new skin. A list that is too long will be drawn up anew. */
static inline void shortlist_notice(Shortlist *shortlist, uint32_t neighbour) {
    if (shortlist->entries.count <= shortlist->longest) {
        *ARRAY_PUSH(shortlist->entries) = neighbour;
    }
}

/* Draws up a new one, unless the old still holds all that the particle can touch. */
const Shortlist *shortlist_review(Engine *engine, uint32_t index);

#endif

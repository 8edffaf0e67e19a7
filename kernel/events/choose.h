/* What the predictions by lists and by the grid have in common. */
#ifndef KERNEL_EVENTS_CHOOSE_H
#define KERNEL_EVENTS_CHOOSE_H

#include "events/engine.h"

static inline Scanned scanned(const Engine *engine, uint32_t index) {
    List pairs = engine->near->vicinities[index].pairs;
    return (Scanned){list_items(&engine->near->lists, pairs), pairs.count, index};
}

/* The event is the contact `first`, unless `end` comes before it. */
static inline void choose(Engine *engine, uint32_t index, Meeting first, Meeting end) {
    const World *world = engine->world;
    Vicinity *vicinity = &engine->near->vicinities[index];
    end.time = end.time < world->drift.end ? end.time : INFINITY;
    uint32_t misses = 0 - (uint32_t)(first.time > end.time);
    vicinity->partner_stamp = world->tracks[first.partner].stamp;
    vicinity->time = lesser(first.time, end.time);
    vicinity->partner = (first.partner & ~misses) | (end.partner & misses);
}

static inline void end_sooner(const Engine *engine, Vicinity *vicinity, double end, uint32_t kind) {
    if (end < vicinity->time && end < engine->world->drift.end) {
        vicinity->time = end;
        vicinity->partner = kind;
    }
}

/* An event that is stale from the start. */
static inline void look_again(Vicinity *vicinity, uint32_t index, double time) {
    vicinity->time = time;
    vicinity->partner = index;
    vicinity->partner_stamp = NAN;
}

static inline void enqueue(Engine *engine, uint32_t index) {
    queue_push(&engine->queue, engine->near->vicinities[index].time, index);
}

#endif

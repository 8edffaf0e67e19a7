/* When a particle needs a new skin. */
#ifndef KERNEL_EVENTS_SKIN_END_H
#define KERNEL_EVENTS_SKIN_END_H

#include "events/engine.h"
#include "search/skin.h"

/* Most skins outlast a short step, which shows without a root. */
static inline bool outlasts_drift(const Engine *engine, uint32_t index) {
    const World *world = engine->world;
    const Vicinity *vicinity = &engine->near->vicinities[index];
    const Track *track = &world->tracks[index];
    if (world->space.periodic) {
        /* A long flight could end within the skin too, by way of its image. */
        ScreeVec chord = scree_add_scaled(scree_sub(world->drift.last_shift, world->frame.shift),
                                          track->velocity, drift_length(world));
        double most = 2 * engine->near->scales.longest_skin;
        if (!(scree_dot(chord, chord) < most * most)) {
            return false;
        }
    }
    ScreeVec last = scree_add(track_at(track, world->drift.end), world->drift.last_shift);
    ScreeVec offset = skin_offset(engine->near, vicinity, last);
    return scree_dot(offset, offset) < vicinity->skin * (double)vicinity->skin &&
           world->drift.sag < 2e-4 * vicinity->skin;
}

static inline double skin_end(const Engine *engine, uint32_t index) {
    const World *world = engine->world;
    const Vicinity *vicinity = &engine->near->vicinities[index];
    double delay;
    if (vicinity->flags & IS_STUCK) {
        Sphere sphere = world_sphere(world, index, engine->near->now);
        delay = skin_delay(engine->near, vicinity, &sphere, !scree_is_zero(sphere.acceleration));
    } else {
        if (world->frame.time > 0 && outlasts_drift(engine, index)) {
            return INFINITY;
        }
        Sphere sphere = free_sphere(world, &world->tracks[index], engine->near->now);
        delay = skin_delay(engine->near, vicinity, &sphere, world->drift.falling);
    }
    return after_tick(engine->near->now, delay);
}

/* A skin that is seldom left may still be too thick, so one that has cost much ends early. */
static inline double cut_if_costly(const Engine *engine, uint32_t index, double end) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    if (vicinity->work <= SKIN_WORK_LIMIT + 64U * vicinity->pairs.count) {
        return end;
    }
    vicinity->work = SKIN_WORK_LIMIT;
    if (skin_can_shrink(engine->near, index)) {
        return after_tick(engine->near->now, 0);
    }
    vicinity->work = SKIN_WORK_LIMIT / 2;
    return end;
}

#endif

#include "events/schedule.h"

#include "events/large.h"
#include "events/prefetch.h"
#include "physics/pair.h"
#include "physics/predict.h"
#include "search/skin.h"

/* What a scalar test costs, in neighbours of a vector scan. */
enum { OTHER_WORK = 8 };

static double time_of_other(Engine *engine, uint32_t index, uint32_t entry, double horizon) {
    const World *world = engine->world;
    const Track *track = &world->tracks[index];
    if (entry & WALL_BIT) {
        double time = wall_time(world, track, entry & ~WALL_BIT, engine->near->now, horizon);
        if (isnan(time)) {
            const Instance *plugin = world->walls[entry & ~WALL_BIT].plugin;
            engine_halt(engine, index, (Fault){plugin, "predicted NaN or a time in the past"});
        }
        return time;
    }
    Vicinity *other = &engine->near->vicinities[entry];
    if (other->flags & IS_STUCK) {
        other->work += other->work < UINT32_MAX / 2 ? OTHER_WORK : 0;
        return stuck_time(world, track, &world->tracks[entry], &world->bodies[entry],
                          engine->near->now, horizon);
    }
    if (other->large) {
        shortlist_notice(shortlist_of(engine, entry), index);
    }
    return other->flags & IS_GONE
               ? INFINITY
               : pair_time(&world->space, track, &world->tracks[entry], engine->near->now);
}

static Meeting meet_each(Engine *engine, uint32_t index, const uint32_t *entries, size_t count,
                         Meeting first) {
    const World *world = engine->world;
    for (size_t i = 0; i < count; i++) {
        uint32_t entry = entries[i];
        double time = time_of_other(engine, index, entry, lesser(first.time, world->drift.end));
        if (!(time < world->drift.end)) {
            continue;
        }
        if (time < first.time || (time == first.time && (first.partner == SKIN_END ||
                                                         partner_rank(world, entry) <
                                                             partner_rank(world, first.partner)))) {
            first = (Meeting){time, entry};
        }
    }
    return first;
}

__attribute__((noinline, flatten)) static void meet_others(Engine *engine, uint32_t index) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    Meeting first = {vicinity->time, vicinity->partner};
    double until = INFINITY;
    size_t count = engine->near->others[index].count;
    const uint32_t *entries = list_items(&engine->near->lists, engine->near->others[index]);
    if (vicinity->large) {
        const Shortlist *shortlist = shortlist_review(engine, index);
        entries = shortlist->entries.items;
        count = shortlist->entries.count;
        until = shortlist->until;
    } else {
        vicinity->work += OTHER_WORK * (uint32_t)count;
    }
    first = meet_each(engine, index, entries, count, first);
    vicinity->time = first.time;
    if (first.partner < WALL_BIT && first.partner != vicinity->partner) {
        vicinity->partner_stamp = engine->world->tracks[first.partner].stamp;
    }
    vicinity->partner = first.partner;
    if (first.time >= until && until < engine->world->drift.end) {
        /* An event that is stale from the start, so that the particle looks again then. */
        vicinity->time = until;
        vicinity->partner = index;
        vicinity->partner_stamp = NAN;
    }
}

/* Most skins outlast a short step, which shows without a root. */
static inline bool outlasts_drift(const Engine *engine, uint32_t index) {
    const World *world = engine->world;
    const Vicinity *vicinity = &engine->near->vicinities[index];
    const Track *track = &world->tracks[index];
    if (world->space.periodic) {
        /* A flight of a whole period would end within the skin too, by way of its image. */
        ScreeVec chord = scree_add_scaled(scree_sub(world->drift.last_shift, world->frame.shift),
                                          track->velocity, drift_length(world));
        double most = 4 * engine->near->scales.longest_skin;
        if (!(scree_dot(chord, chord) < most * most)) {
            return false;
        }
    }
    ScreeVec last = scree_add(track_at(track, world->drift.end), world->drift.last_shift);
    ScreeVec offset = skin_offset(engine->near, vicinity, last);
    return scree_dot(offset, offset) < vicinity->skin * (double)vicinity->skin &&
           world->drift.sag < 2e-4 * vicinity->skin;
}

static double skin_end(const Engine *engine, uint32_t index) {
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

static inline Scanned scanned(const Engine *engine, uint32_t index) {
    List pairs = engine->near->vicinities[index].pairs;
    return (Scanned){list_items(&engine->near->lists, pairs), pairs.count, index};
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

static inline void decide(Engine *engine, uint32_t index, Meeting first, double end) {
    const World *world = engine->world;
    Vicinity *vicinity = &engine->near->vicinities[index];
    vicinity->work += vicinity->pairs.count + 2U;
    end = cut_if_costly(engine, index, end);
    end = end < world->drift.end ? end : INFINITY;
    uint32_t misses = 0 - (uint32_t)(first.time > end);
    vicinity->partner_stamp = world->tracks[first.partner].stamp;
    vicinity->time = lesser(first.time, end);
    vicinity->partner = first.partner | misses;
    if (vicinity->flags == HAS_OTHERS) {
        meet_others(engine, index);
    }
}

static inline void enqueue(Engine *engine, uint32_t index) {
    queue_push(&engine->queue, engine->near->vicinities[index].time, index);
}

__attribute__((flatten)) void schedule(Engine *engine, uint32_t index) {
    double end = skin_end(engine, index);
    decide(engine, index,
           engine->scans.one(engine->world, scanned(engine, index), engine->near->now), end);
    enqueue(engine, index);
}

__attribute__((flatten)) void schedule_both(Engine *engine, uint32_t first, uint32_t second) {
    Scanned pair[2] = {scanned(engine, first), scanned(engine, second)};
    Meeting meetings[2];
    engine->scans.two(engine->world, pair, engine->near->now, meetings);
    double ends[2] = {skin_end(engine, first), skin_end(engine, second)};
    decide(engine, first, meetings[0], ends[0]);
    decide(engine, second, meetings[1], ends[1]);
    enqueue(engine, first);
    enqueue(engine, second);
}

void schedule_all(Engine *engine) {
    for (uint32_t index = 0; index < engine->world->count; index++) {
        if (!(engine->near->vicinities[index].flags & IS_GONE)) {
            schedule(engine, index);
        }
    }
}

__attribute__((flatten)) void schedule_again(Engine *engine) {
    for (uint32_t index = 0; index < engine->world->count; index++) {
        Vicinity *vicinity = &engine->near->vicinities[index];
        if (index + AHEAD_VICINITY < engine->world->count) {
            prefetch_others(engine, index + AHEAD_VICINITY);
        }
        if (vicinity->flags & IS_GONE) {
            continue;
        }
        double end = skin_end(engine, index);
        end = vicinity->flags ? cut_if_costly(engine, index, end) : end;
        if (end < vicinity->time && end < engine->world->drift.end) {
            vicinity->time = end;
            vicinity->partner = SKIN_END;
        }
        if (vicinity->flags == HAS_OTHERS) {
            meet_others(engine, index);
        }
        enqueue(engine, index);
    }
}

void reschedule_around(Engine *engine, uint32_t index) {
    List list = engine->near->others[index];
    for (size_t i = 0; i < list.count; i++) {
        uint32_t other = list_items(&engine->near->lists, list)[i];
        engine->near->vicinities[other].has_new_others = true;
        reschedule(engine, other);
    }
}

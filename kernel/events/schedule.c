#include "events/schedule.h"

#include "events/others.h"
#include "events/prefetch.h"
#include "events/skin_end.h"
#include "search/dilute.h"

#include <string.h>

/* One flight takes many stays, so what else can end it is found for so many at once. */
enum { STAYS_AHEAD = 16 };

enum { LAST_WALL_KEPT = (1 << 8) - 1 };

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

static inline void enqueue(Engine *engine, uint32_t index) {
    queue_push(&engine->queue, engine->near->vicinities[index].time, index);
}

static inline void decide(Engine *engine, uint32_t index, Meeting first, double end) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    vicinity->work += vicinity->pairs.count + 2U;
    choose(engine, index, first, (Meeting){cut_if_costly(engine, index, end), SKIN_END});
    if (vicinity->flags == HAS_OTHERS) {
        meet_others(engine, index);
    }
}

/* Begins a new stay, and finds the first contact with a plain particle. The stay is cut short
   before the second, so that if the first falls through, nothing is left to look for. */
static inline Meeting meet_in_grid(Engine *engine, uint32_t index, uint32_t parted) {
    Neighbours *near = engine->near;
    const World *world = engine->world;
    Scanned listed = scanned(engine, index);
    ARRAY_RESERVE(near->found, MOST_FOUND_IN_GRID + listed.count + LIST_BLOCK);
    uint32_t *found = near->found.items;
    size_t count = near->grid.visit(&near->grid, index, parted, near->now, found);
    if (world->has_transparent_pairs) {
        count = keep_those_met(world, index, found, count);
    }
    if (listed.count) {
        memcpy(found + count, listed.neighbours, listed.count * sizeof *found);
        count += listed.count;
        near->vicinities[index].work += listed.count;
    }
    if (count == 0) {
        return (Meeting){INFINITY, index};
    }
    for (size_t i = 0; i < LIST_BLOCK; i++) {
        found[count + i] = index;
    }
    double second = 0;
    Meeting first =
        engine->scans.one(world, (Scanned){found, (uint32_t)count, index}, near->now, &second);
    Stay *stay = &near->grid.stays[index];
    stay->until =
        lesser(stay->until, greater(first.time, near->now + 0.999 * (second - near->now)));
    return first;
}

/* Finds how long a particle in the grid is clear of its skin's end and its `others`. */
static inline void look_beyond_grid(Engine *engine, uint32_t index, Stay *stay) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    double now = engine->near->now;
    double time = lesser(vicinity->time, engine->world->drift.end);
    stay->wall = 0;
    stay->clear = cut_if_costly(engine, index, skin_end(engine, index));
    end_sooner(engine, vicinity, stay->clear, SKIN_END);
    if (vicinity->flags != HAS_OTHERS) {
        return;
    }
    /* In a periodic box the nearest image changes. */
    bool looks_ahead = vicinity->partner == STAY_END && !engine->world->space.periodic;
    double horizon = after_tick(time, looks_ahead ? STAYS_AHEAD * (time - now) : 0);
    Meeting first = first_of_others(engine, index, lesser(horizon, stay->clear));
    stay->clear = first.time;
    if (first.partner - WALL_BIT < LAST_WALL_KEPT) {
        stay->wall = (first.partner - WALL_BIT + 1) & LAST_WALL_KEPT;
    } else if (first.partner != SKIN_END && first.time <= time) {
        meet_others(engine, index);
    }
}

static inline void decide_in_grid(Engine *engine, uint32_t index, Meeting first, double end,
                                  bool onward) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    Stay *stay = &engine->near->grid.stays[index];
    choose(engine, index, first, (Meeting){end, STAY_END});
    if (!onward || (vicinity->time >= stay->clear && !stay->wall)) {
        look_beyond_grid(engine, index, stay);
    }
    /* At one time a wall comes after a particle, and before the end of a skin or a stay. */
    if (stay->wall && (stay->clear < vicinity->time ||
                       (stay->clear == vicinity->time && vicinity->partner >= STAY_END))) {
        vicinity->time = stay->clear;
        vicinity->partner = WALL_BIT | (stay->wall - 1U);
    }
}

/* It cannot meet `parted`, which is itself unless it has just collided with that. */
__attribute__((flatten, noinline)) static void schedule_in_grid(Engine *engine, uint32_t index,
                                                                uint32_t parted, bool onward) {
    const Stay *stay = &engine->near->grid.stays[index];
    Meeting first = meet_in_grid(engine, index, parted);
    dilute_note_stay(engine->near, index, first.partner, first.time, onward);
    if (stay->placed) {
        decide_in_grid(engine, index, first, stay->until, onward);
    } else {
        choose(engine, index, (Meeting){INFINITY, index}, (Meeting){engine->near->now, SKIN_END});
    }
    enqueue(engine, index);
}

__attribute__((flatten, noinline)) static void schedule_listed(Engine *engine, uint32_t index) {
    double end = skin_end(engine, index);
    double second = 0;
    decide(engine, index,
           engine->scans.one(engine->world, scanned(engine, index), engine->near->now, &second),
           end);
    enqueue(engine, index);
}

static inline void schedule_any(Engine *engine, uint32_t index, uint32_t parted, bool onward) {
    if (engine->near->vicinities[index].in_grid) {
        schedule_in_grid(engine, index, parted, onward);
    } else {
        schedule_listed(engine, index);
    }
}

void schedule(Engine *engine, uint32_t index) { schedule_any(engine, index, index, false); }

void schedule_onward(Engine *engine, uint32_t index) {
    const Neighbours *near = engine->near;
    const Vicinity *vicinity = &near->vicinities[index];
    /* A stay ends before its second contact, so the loss of a plain partner needs no search. */
    if (!vicinity->in_grid || vicinity->partner == STAY_END ||
        (vicinity->flags && (near->vicinities[vicinity->partner].flags & (IS_STUCK | IS_GONE) ||
                             near->vicinities[vicinity->partner].large))) {
        schedule_any(engine, index, index, true);
        return;
    }
    double end = engine->world->frame.time > 0 ? grid_stay_end(&near->grid, index, near->now)
                                               : near->grid.stays[index].until;
    decide_in_grid(engine, index, (Meeting){INFINITY, index}, end, true);
    enqueue(engine, index);
}

__attribute__((flatten)) void schedule_both(Engine *engine, uint32_t first, uint32_t second) {
    if (engine->near->vicinities[first].in_grid || engine->near->vicinities[second].in_grid) {
        schedule_any(engine, first, second, false);
        schedule_any(engine, second, first, false);
        return;
    }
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
        end_sooner(engine, vicinity, end, SKIN_END);
        if (vicinity->in_grid) {
            Grid *grid = &engine->near->grid;
            end_sooner(engine, vicinity, grid_stay_end(grid, index, engine->near->now), STAY_END);
            grid->stays[index].clear = grid->stays[index].wall = 0;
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

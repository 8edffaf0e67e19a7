#include "events/schedule_grid.h"

#include "base/threshold.h"
#include "events/choose.h"
#include "events/others.h"
#include "events/skin_end.h"
#include "search/dilute.h"

#include <string.h>

/* One flight takes many stays, so what else can end it is found for so many at once. */
enum { STAYS_AHEAD = 16 };

enum { LAST_WALL_KEPT = THRESHOLD((1 << 8) - 1, 1) };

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

__attribute__((flatten, noinline)) void schedule_in_grid(Engine *engine, uint32_t index,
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

void schedule_onward_in_grid(Engine *engine, uint32_t index) {
    const Neighbours *near = engine->near;
    const Vicinity *vicinity = &near->vicinities[index];
    /* A stay ends before its second contact, so the loss of a plain partner needs no search. */
    if (vicinity->partner == STAY_END ||
        (vicinity->flags && (near->vicinities[vicinity->partner].flags & (IS_STUCK | IS_GONE) ||
                             near->vicinities[vicinity->partner].large))) {
        schedule_in_grid(engine, index, index, true);
        return;
    }
    double end = engine->world->frame.time > 0 ? grid_stay_end(&near->grid, index, near->now)
                                               : near->grid.stays[index].until;
    decide_in_grid(engine, index, (Meeting){INFINITY, index}, end, true);
    enqueue(engine, index);
}

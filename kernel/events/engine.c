/* Starting the engine, and mending its events from outside the loop. */
#include "events/engine.h"

#include "events/large.h"
#include "events/prefetch.h"
#include "events/schedule.h"
#include "search/dilute.h"

void engine_init(Engine *engine, Neighbours *near, Totals *totals, VectorWidth width) {
    *engine = (Engine){.world = near->world,
                       .near = near,
                       .totals = totals,
                       .scans = scans_for(width, near->world->space.periodic),
                       .halt.time = INFINITY};
}

void engine_forget(Engine *engine) {
    shortlists_free(engine);
    queue_free(&engine->queue);
    free(engine->ties.items);
    engine->ties = (Ties){0};
    engine->has_events = false;
}

void engine_check_walls(Engine *engine) {
    if (!neighbours_check_walls(engine->near)) {
        return;
    }
    shortlists_reserve(engine);
    for (size_t i = 0; i < engine->near->walled.count; i++) {
        reschedule(engine, engine->near->walled.items[i]);
    }
}

void engine_check_grid(Engine *engine) {
    if (!dilute_refit(engine->near, engine->events)) {
        return;
    }
    for (uint32_t index = 0; index < engine->world->count; index++) {
        if (engine->near->vicinities[index].in_grid) {
            reschedule(engine, index);
        }
    }
}

static bool follows_free_wall(const World *world, uint32_t entry) {
    int32_t wall = entry & WALL_BIT ? (int32_t)(entry & ~WALL_BIT) : world->bodies[entry].host;
    return wall >= 0 && wall_is_free(&world->walls[wall]);
}

void engine_follow_free_walls(Engine *engine) {
    engine_check_walls(engine);
    shortlists_reserve(engine);
    for (uint32_t index = 0; index < engine->world->count; index++) {
        Vicinity *vicinity = &engine->near->vicinities[index];
        if (!vicinity->flags || vicinity->flags & IS_GONE) {
            continue;
        }
        List others = engine->near->others[index];
        bool is_touched = vicinity->flags & IS_STUCK && follows_free_wall(engine->world, index);
        for (size_t i = 0; !is_touched && i < others.count; i++) {
            is_touched =
                follows_free_wall(engine->world, list_items(&engine->near->lists, others)[i]);
        }
        if (is_touched) {
            vicinity->has_new_others = true;
            schedule(engine, index);
        }
    }
}

void engine_start(Engine *engine, double now) {
    const World *world = engine->world;
    bool keeps_pairs = engine->has_events && now > 0;
    engine->has_events = true;
    engine->near->now = now;
    if (!engine->near->is_listed) {
        dilute_start(engine->near, engine->events);
        neighbours_list(engine->near);
    }
    neighbours_check_walls(engine->near);
    queue_restart(&engine->queue, now, world->drift.end, world->count, lookahead_for(world));
    shortlists_reserve(engine);
    for (size_t i = 0; !keeps_pairs && i < engine->shortlists.count; i++) {
        engine->shortlists.items[i].until = -INFINITY;
    }
    (keeps_pairs ? schedule_again : schedule_all)(engine);
}

void engine_mend(Engine *engine, uint32_t index) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    if (vicinity->flags & IS_GONE) {
        return;
    }
    neighbours_mend(engine->near, index);
    if (vicinity->flags & IS_STUCK) {
        reschedule_around(engine, index);
    }
    vicinity->has_new_others = true;
    reschedule(engine, index);
}

void engine_mend_all(Engine *engine, Indices *indices) {
    shortlists_reserve(engine);
    size_t count = 0;
    for (size_t i = 0; i < indices->count; i++) {
        uint32_t index = indices->items[i];
        indices->items[count] = index;
        count += !engine->near->marks[index];
        engine->near->marks[index] = 1;
    }
    indices->count = count;
    for (size_t i = 0; i < count; i++) {
        engine->near->marks[indices->items[i]] = 0;
        prefetch_list(engine, indices->items[i]);
    }
    for (size_t i = 0; i < count; i++) {
        if (is_beyond_cache(engine->world) && i + AHEAD_NEIGHBOURS < count) {
            prefetch_neighbours(engine, indices->items[i + AHEAD_NEIGHBOURS]);
        }
        engine_mend(engine, indices->items[i]);
    }
}

void engine_halt(Engine *engine, uint32_t index, Fault fault) {
    engine->near->until = lesser(engine->near->until, engine->near->now);
    if (engine->world->bodies[index].role != ROLE_GHOST && engine->near->now < engine->halt.time) {
        engine->halt = (Halt){engine->near->now, fault, index};
    }
}

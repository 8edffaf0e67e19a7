/* Loading the engine, and changing its particles from outside the loop. */
#include "engine/engine.h"

#include "base/pages.h"
#include "engine/giant.h"
#include "engine/leash.h"
#include "engine/neighbours.h"
#include "engine/prefetch.h"
#include "engine/schedule.h"

/* Leashes for each particle, after which neighbours in space are no longer neighbours in memory.
   That matters only once the particles outgrow the cache. */
enum { RELISTS_BETWEEN_SORTS = 200, FEWEST_TO_SORT = 1 << 13 };

bool engine_init(Engine *engine, World *world, Tally *tally, const Tuning *tuning, Error *error) {
    *engine = (Engine){.world = world, .tally = tally, .skin = tuning->skin, .halt.time = INFINITY};
    const Scans *scans = scans_for((VectorWidth)tuning->vector);
    if (!scans) {
        return fail(error, STATUS_BAD_INPUT,
                    "engine.vector: this processor lacks that instruction set; use auto");
    }
    engine->scans = world->space.periodic ? scans->periodic : scans->open;
    engine->vector = scans->name;
    engine->tree.search = engine->near_walls.tree.search = scans->search;
    return true;
}

static void free_all_but_plans(Engine *engine) {
    pages_free(engine->fixtures);
    pages_free(engine->slots);
    pages_free(engine->marks);
    engine->fixtures = NULL;
    engine->slots = NULL;
    engine->marks = NULL;
    engine->capacity = 0;
    lists_free(&engine->lists);
    giants_free(engine);
    tree_free(&engine->tree);
    queue_free(&engine->queue);
}

void engine_unload(Engine *engine) {
    free_all_but_plans(engine);
    pages_free(engine->plans);
    engine->plans = NULL;
}

void engine_free(Engine *engine) {
    engine_unload(engine);
    near_walls_free(&engine->near_walls);
    free(engine->found.items);
    free(engine->pairs.items);
    free(engine->others.items);
    free(engine->changed.items);
    free(engine->ties.items);
}

static void make_room(Engine *engine) {
    uint32_t capacity = engine->world->capacity + 1;
    if (engine->capacity < capacity) {
        engine->capacity = capacity;
        engine->plans = pages_resize(engine->plans, capacity, sizeof *engine->plans);
        engine->fixtures = pages_resize(engine->fixtures, capacity, sizeof *engine->fixtures);
        engine->slots = pages_resize(engine->slots, capacity, sizeof *engine->slots);
        engine->marks = pages_resize(engine->marks, capacity, sizeof *engine->marks);
    }
}

static bool present_ball(const void *context, uint32_t index, Ball *ball, uint32_t *item) {
    const Engine *engine = context;
    const World *world = engine->world;
    Flyer flyer = world_flyer(world, index, engine->now);
    *ball = (Ball){space_wrap(&world->space, flyer.position), flyer.radius};
    *item = index;
    return true;
}

/* Follows each cycle of the permutation, so that it needs no second copy of the particles. */
static void sort_through_space(Engine *engine) {
    World *world = engine->world;
    size_t count = 0;
    uint32_t *order = tree_order(&(BallSource){engine, world->count, present_ball, NULL}, &count);
    for (uint32_t start = 0; start < count; start++) {
        Grain held = world_grain(world, start);
        float held_leash = engine->plans[start].leash;
        uint32_t place = start;
        while (order[place] != start && order[place] != place) {
            uint32_t from = order[place];
            world->tracks[place] = world->tracks[from];
            world->bodies[place] = world->bodies[from];
            engine->plans[place].leash = engine->plans[from].leash;
            order[place] = place;
            place = from;
        }
        world->tracks[place] = held.track;
        world->bodies[place] = held.body;
        engine->plans[place].leash = held_leash;
        order[place] = place;
    }
    pages_free(order);
    world_find_stuck(world);
}

static uint16_t flags_of(const Body *body) {
    return is_gone(body) ? PLAN_GONE : is_stuck(body) ? PLAN_STUCK : 0;
}

void engine_load(Engine *engine, Scales scales, double now, bool keep_leashes) {
    World *world = engine->world;
    free_all_but_plans(engine);
    make_room(engine);
    engine->scales = scales;
    engine->now = now;
    engine->relists = engine->gone = 0;
    engine->has_plans = false;
    sort_through_space(engine);
    for (uint32_t index = 0; index < world->count; index++) {
        Plan *plan = &engine->plans[index];
        Flyer flyer = world_flyer(world, index, now);
        double length = keep_leashes ? plan->leash : leash_first_length(engine, flyer.radius);
        *plan = (Plan){.time = INFINITY, .flags = flags_of(&world->bodies[index])};
        giant_consider(engine, index);
        leash_anchor(engine, index, &flyer, length);
    }
    near_walls_reset(&engine->near_walls, world, now, scales.mean_radius);
    engine_plant_tree(engine);
}

bool engine_is_untidy(const Engine *engine) {
    uint64_t count = engine->world->count;
    return engine->gone > count / 4 + 64 ||
           (count >= FEWEST_TO_SORT && engine->relists > RELISTS_BETWEEN_SORTS * count);
}

static void relist_walls(Engine *engine) {
    const World *world = engine->world;
    near_walls_reset(&engine->near_walls, world, engine->now, engine->scales.mean_radius);
    for (uint32_t index = 0; index < world->count; index++) {
        if (!(engine->plans[index].flags & (PLAN_STUCK | PLAN_GONE))) {
            neighbours_relist_walls(engine, index);
        }
    }
}

void engine_check_walls(Engine *engine) {
    if (near_walls_hold(&engine->near_walls, engine->world, engine->now)) {
        return;
    }
    relist_walls(engine);
    for (uint32_t index = 0; index < engine->world->count; index++) {
        if (engine->plans[index].flags == PLAN_FIXTURES) {
            reschedule(engine, index);
        }
    }
}

void engine_start(Engine *engine, double now) {
    const World *world = engine->world;
    bool keeps_pairs = engine->has_plans && now > 0;
    engine->has_plans = true;
    engine->now = now;
    if (!near_walls_hold(&engine->near_walls, world, now)) {
        relist_walls(engine);
    }
    queue_start_year(&engine->queue, now, world->drift.end, world->count, lookahead_for(world));
    for (size_t i = 0; !keeps_pairs && i < engine->giants.count; i++) {
        engine->giants.items[i].until = -INFINITY;
    }
    (keeps_pairs ? schedule_again : schedule_all)(engine);
}

uint32_t engine_add(Engine *engine, const Grain *grain) {
    uint32_t index = world_add(engine->world, grain);
    make_room(engine);
    engine->plans[index] = (Plan){
        .time = INFINITY,
        .leash = (float)leash_first_length(engine, grain->track.radius),
        .flags = flags_of(&grain->body),
    };
    engine->slots[index] = NO_SLOT;
    giant_consider(engine, index);
    return index;
}

void engine_replace(Engine *engine, uint32_t index, const Grain *grain) {
    Plan *plan = &engine->plans[index];
    uint16_t flags = flags_of(&grain->body);
    world_set(engine->world, index, grain);
    if (flags != (plan->flags & (PLAN_STUCK | PLAN_GONE))) {
        neighbours_unlist(engine, index);
        engine->gone += flags == PLAN_GONE;
        engine->gone -= plan->flags == PLAN_GONE;
        plan->flags = flags;
        plan->time = INFINITY;
    }
}

void engine_remove(Engine *engine, uint32_t index) {
    Grain gone = world_grain(engine->world, index);
    gone.body.host = HOST_GONE;
    gone.track.stamp = -1; /* so that events with it are stale */
    engine_replace(engine, index, &gone);
}

void engine_mend(Engine *engine, uint32_t index, bool new_leash) {
    Plan *plan = &engine->plans[index];
    if (plan->flags & PLAN_GONE) {
        return;
    }
    ScreeVec offset =
        leash_offset(engine, plan, world_flyer(engine->world, index, engine->now).position);
    double length = plan->leash;
    if (new_leash || engine->slots[index] == NO_SLOT ||
        scree_dot(offset, offset) > length * length) {
        neighbours_relist(engine, index, length);
    }
    if (plan->flags & PLAN_STUCK) {
        reschedule_around(engine, index);
    }
    giant_forget(engine, index);
    reschedule(engine, index);
}

void engine_mend_all(Engine *engine, Indices *indices) {
    size_t count = 0;
    for (size_t i = 0; i < indices->count; i++) {
        uint32_t index = indices->items[i];
        indices->items[count] = index;
        count += !engine->marks[index];
        engine->marks[index] = 1;
    }
    indices->count = count;
    for (size_t i = 0; i < count; i++) {
        engine->marks[indices->items[i]] = 0;
        prefetch_list(engine, indices->items[i]);
    }
    for (size_t i = 0; i < count; i++) {
        if (is_beyond_cache(engine->world) && i + AHEAD_NEIGHBOURS < count) {
            prefetch_neighbours(engine, indices->items[i + AHEAD_NEIGHBOURS]);
        }
        engine_mend(engine, indices->items[i], false);
    }
}

void engine_halt(Engine *engine, uint32_t index, Fault fault) {
    engine->stop = lesser(engine->stop, engine->now);
    if (engine->world->bodies[index].role != ROLE_GHOST && engine->now < engine->halt.time) {
        engine->halt = (Halt){engine->now, fault, index};
    }
}

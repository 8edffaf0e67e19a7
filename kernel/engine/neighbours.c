#include "engine/neighbours.h"

#include "base/pages.h"
#include "engine/giant.h"
#include "engine/leash.h"
#include "engine/prefetch.h"

/* A long leash that finds this many has flown into a crowd, and is cut at once. */
enum { CROWD = 96 };

static uint32_t item_of(const Engine *engine, uint32_t index) {
    const Plan *plan = &engine->plans[index];
    return index | (plan->flags & PLAN_STUCK ? STUCK_BIT : plan->giant ? GIANT_BIT : 0);
}

static bool listed_ball(const void *context, uint32_t index, Ball *ball, uint32_t *item) {
    const Engine *engine = context;
    *ball = leash_ball(engine, index);
    *item = item_of(engine, index);
    return engine->slots[index] != NO_SLOT;
}

void engine_plant_tree(Engine *engine) {
    BallSource source = {engine, engine->world->count, listed_ball, engine->slots};
    tree_build(&engine->tree, &source, engine->scales.mean_radius);
}

/* Sorts the other particles that the tree found into `pairs` and `others`. Stuck particles never
 * meet each other. */
static void sort_found(Engine *engine, uint32_t index) {
    size_t count = engine->found.count;
    if (!engine->world->stuck.count && !engine->giants.count) {
        Indices all = engine->found;
        engine->found = engine->pairs;
        engine->pairs = all;
        engine->others.count = 0;
        return;
    }
    ARRAY_RESERVE(engine->pairs, count + 1);
    ARRAY_RESERVE(engine->others, count + 1);
    uint32_t *pairs = engine->pairs.items;
    uint32_t *others = engine->others.items;
    uint32_t own = item_of(engine, index);
    for (size_t i = 0; i < count; i++) {
        uint32_t item = engine->found.items[i];
        bool both_plain = (item | own) < GIANT_BIT;
        bool can_meet = (item & own) < STUCK_BIT;
        *pairs = item;
        *others = item_index(item);
        pairs += can_meet & both_plain;
        others += can_meet & !both_plain;
    }
    engine->pairs.count = (size_t)(pairs - engine->pairs.items);
    engine->others.count = (size_t)(others - engine->others.items);
}

/* Stores `others`, and the walls in reach, as the particle's fixtures. */
static void set_fixtures(Engine *engine, uint32_t index) {
    Plan *plan = &engine->plans[index];
    Indices *others = &engine->others;
    if (!(plan->flags & PLAN_STUCK) && engine->world->stage->wall_count) {
        near_walls_find(&engine->near_walls, engine->world, leash_ball(engine, index), WALL_BIT,
                        others);
    }
    if (others->count || (plan->flags & PLAN_FIXTURES)) {
        list_assign(&engine->lists, &engine->fixtures[index], others->items, others->count, index);
        plan->flags = (uint16_t)((plan->flags & PLAN_STUCK) | (others->count ? PLAN_FIXTURES : 0));
        giant_forget(engine, index);
    }
}

static List *list_of(Engine *engine, uint32_t index, bool fixtures) {
    return fixtures ? &engine->fixtures[index] : &engine->plans[index].pairs;
}

/* Puts a particle into the lists of the neighbours that it gains, and out of those that it loses.
 */
static inline __attribute__((always_inline)) void
tell_neighbours(Engine *engine, uint32_t index, const Indices *next, bool fixtures) {
    List old = *list_of(engine, index, fixtures);
    const uint32_t *before = list_items(&engine->lists, old);
    uint8_t *marks = engine->marks;
    const uint32_t *after = next->items;
    ARRAY_RESERVE(engine->changed, old.count + next->count + 1);
    uint32_t *changed = engine->changed.items;
    size_t count = 0;
    for (size_t i = 0; i < old.count; i++) {
        if (!fixtures || before[i] < WALL_BIT) {
            marks[before[i]] = 1;
        }
    }
    for (size_t i = 0, end = next->count; i < end; i++) {
        uint32_t other = after[i];
        changed[count] = other;
        count += !marks[other];
        marks[other] = 0;
    }
    size_t gained = count;
    for (size_t i = 0; i < old.count; i++) {
        uint32_t other = before[i];
        if (!fixtures || other < WALL_BIT) {
            changed[count] = other;
            count += marks[other];
            marks[other] = 0;
        }
    }
    for (size_t i = 0; is_beyond_cache(engine->world) && i < count; i++) {
        fetch_ahead(list_items(&engine->lists, *list_of(engine, changed[i], fixtures)));
    }
    for (size_t i = 0; i < gained; i++) {
        list_add(&engine->lists, list_of(engine, changed[i], fixtures), index, changed[i]);
        engine->plans[changed[i]].flags |= fixtures ? PLAN_FIXTURES : 0;
    }
    for (size_t i = gained; i < count; i++) {
        list_remove(&engine->lists, list_of(engine, changed[i], fixtures), index, changed[i]);
    }
}

static void set_neighbours(Engine *engine, uint32_t index) {
    Plan *plan = &engine->plans[index];
    tell_neighbours(engine, index, &engine->pairs, false);
    list_assign(&engine->lists, &plan->pairs, engine->pairs.items, engine->pairs.count, index);
    if (engine->others.count || (plan->flags & PLAN_FIXTURES)) {
        tell_neighbours(engine, index, &engine->others, true);
    }
}

/* A newcomer joins the leaf of a neighbour, if one has room. */
static uint32_t find_slot(Engine *engine) {
    for (size_t i = 0; i < engine->found.count; i++) {
        uint32_t beside = engine->slots[item_index(engine->found.items[i])];
        uint32_t slot = tree_slot_beside(&engine->tree, beside);
        if (slot != NO_SLOT) {
            return slot;
        }
    }
    if (tree_any_slot(&engine->tree) == NO_SLOT) {
        engine_plant_tree(engine);
    }
    return tree_any_slot(&engine->tree);
}

void neighbours_relist(Engine *engine, uint32_t index, double length) {
    const World *world = engine->world;
    Plan *plan = &engine->plans[index];
    Flyer flyer = plan->flags & PLAN_STUCK ? world_flyer(world, index, engine->now)
                                           : free_flyer(world, &world->tracks[index], engine->now);
    if (tree_wear(&engine->tree) > 1) {
        engine_plant_tree(engine);
    }
    if (engine->slots[index] != NO_SLOT) {
        tree_remove(&engine->tree, engine->slots[index]);
    }
    double modest = 2 * leash_first_length(engine, flyer.radius);
    do {
        leash_anchor(engine, index, &flyer, length);
        tree_find(&engine->tree, &world->space, leash_ball(engine, index), &engine->found);
        length = lesser(length, plan->leash) / 2;
    } while (engine->found.count > CROWD && length > modest);

    if (engine->slots[index] == NO_SLOT) {
        engine->slots[index] = find_slot(engine);
    }
    tree_move(&engine->tree, engine->slots[index], leash_ball(engine, index),
              item_of(engine, index));
    sort_found(engine, index);
    set_neighbours(engine, index);
    set_fixtures(engine, index);
    plan->work = 0;
    engine->relists++;
}

void neighbours_unlist(Engine *engine, uint32_t index) {
    if (engine->slots[index] == NO_SLOT) {
        return;
    }
    engine->pairs.count = engine->others.count = 0;
    set_neighbours(engine, index);
    if (engine->plans[index].flags & PLAN_FIXTURES) {
        list_assign(&engine->lists, &engine->fixtures[index], NULL, 0, index);
    }
    tree_remove(&engine->tree, engine->slots[index]);
    engine->slots[index] = NO_SLOT;
}

void neighbours_relist_walls(Engine *engine, uint32_t index) {
    engine->others.count = 0;
    if (engine->plans[index].flags & PLAN_FIXTURES) {
        List old = engine->fixtures[index];
        for (size_t i = 0; i < old.count; i++) {
            uint32_t entry = list_items(&engine->lists, old)[i];
            if (entry < WALL_BIT) {
                *ARRAY_PUSH(engine->others) = entry;
            }
        }
    }
    set_fixtures(engine, index);
}

/* The tree's rounding may find a pair from one side only. This test is the same from both. */
static void keep_overlapping(Engine *engine, uint32_t index, Ball ball) {
    size_t kept = 0;
    for (size_t i = 0; i < engine->found.count; i++) {
        uint32_t item = engine->found.items[i];
        Ball other = leash_ball(engine, item_index(item));
        ScreeVec offset =
            space_shortest(&engine->world->space, scree_sub(other.centre, ball.centre));
        double reach = (ball.radius + other.radius) * (1 - 1e-10);
        engine->found.items[kept] = item;
        kept += (item_index(item) != index) & (scree_dot(offset, offset) <= reach * reach);
    }
    engine->found.count = kept;
}

void engine_list(Engine *engine) {
    for (uint32_t index = 0; index < engine->world->count; index++) {
        Ball ball = leash_ball(engine, index);
        tree_find(&engine->tree, &engine->world->space, ball, &engine->found);
        keep_overlapping(engine, index, ball);
        sort_found(engine, index);
        list_assign(&engine->lists, &engine->plans[index].pairs, engine->pairs.items,
                    engine->pairs.count, index);
        set_fixtures(engine, index);
    }
}

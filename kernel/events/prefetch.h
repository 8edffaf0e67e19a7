/* Fetching from memory what the coming events will read. An event reads a chain of four addresses,
   so each link is asked for some entries of the queue before the next. */
#ifndef KERNEL_EVENTS_PREFETCH_H
#define KERNEL_EVENTS_PREFETCH_H

#include "base/pages.h"
#include "base/threshold.h"
#include "events/engine.h"

/* With fewer particles than this, their state is in the second-level cache. */
enum { FEWEST_TO_PREFETCH = THRESHOLD(1 << 11, 16) };

/* Entries from the front of the queue. */
enum { AHEAD_VICINITY = 16, AHEAD_PARTNER = 11, AHEAD_LIST = 7, AHEAD_NEIGHBOURS = 3 };
enum { NEAR_VICINITY = 6, NEAR_PARTNER = 3, NEAR_LIST = 1 };

static inline size_t lookahead_for(const World *world) {
    return world->count < FEWEST_TO_PREFETCH ? 1
           : is_beyond_cache(world)          ? AHEAD_VICINITY
                                             : NEAR_VICINITY + 2;
}

static inline void prefetch_list(const Engine *engine, uint32_t index) {
    const uint32_t *neighbours =
        list_items(&engine->near->lists, engine->near->vicinities[index].pairs);
    fetch_ahead(neighbours);
    fetch_ahead(neighbours + LIST_BLOCK);
}

static inline void prefetch_neighbours(const Engine *engine, uint32_t index) {
    List list = engine->near->vicinities[index].pairs;
    const uint32_t *neighbours = list_items(&engine->near->lists, list);
    size_t count = list.count < 4 * LIST_BLOCK ? list.count : 4 * LIST_BLOCK;
    for (size_t block = 0; block < count; block += LIST_BLOCK) {
#pragma GCC unroll 8
        for (size_t i = 0; i < LIST_BLOCK; i++) {
            fetch_ahead(&engine->world->tracks[neighbours[block + i]]);
        }
    }
}

/* An entry that was superseded reads nothing more, so it stands for particle 0. */
static inline uint32_t live_index(const Engine *engine, const Entry *entry) {
    return engine->near->vicinities[entry->index].time == entry->time ? entry->index : 0;
}

static inline uint32_t partner_or_self(const Engine *engine, uint32_t index) {
    uint32_t partner = engine->near->vicinities[index].partner;
    return partner < WALL_BIT ? partner : index;
}

static inline void prefetch_others(const Engine *engine, uint32_t index) {
    fetch_ahead(list_items(&engine->near->lists, engine->near->others[index]));
}

static inline void prefetch_relist(const Engine *engine, uint32_t index) {
    const Tree *tree = &engine->near->trees[engine->near->vicinities[index].in_grid];
    size_t leaf = engine->near->slots[index] / LEAF_SLOTS;
    size_t node = leaf / TREE_FAN;
    fetch_all_ahead(&tree->leaves[leaf], sizeof(TreeLeaf));
    fetch_ahead(&tree->heads[leaf]);
    fetch_all_ahead(&tree->nodes[node], sizeof(TreeNode));
    fetch_all_ahead(&tree->nodes[tree->level_start[1] + node / TREE_FAN], sizeof(TreeNode));
    List list = engine->near->vicinities[index].pairs;
    for (size_t i = 0; i < list.count; i++) {
        fetch_ahead(&engine->near->marks[list_items(&engine->near->lists, list)[i]]);
    }
}

/* From the third-level cache a short lead will do, and it is not worth telling live entries apart.
 */
static inline void prefetch_from_cache(const Engine *engine) {
    const World *world = engine->world;
    const Queue *queue = &engine->queue;
    if (queue->front + NEAR_VICINITY >= queue->run.count) {
        return;
    }
    const Entry *coming = queue->run.items + queue->front;
    uint32_t later[2] = {coming[NEAR_PARTNER].index,
                         partner_or_self(engine, coming[NEAR_PARTNER].index)};
    uint32_t sooner[2] = {coming[NEAR_LIST].index,
                          partner_or_self(engine, coming[NEAR_LIST].index)};
    fetch_soon(&engine->near->vicinities[coming[NEAR_VICINITY].index]);
    fetch_soon(&engine->near->vicinities[later[1]]);
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        fetch_soon(&world->tracks[later[i]]);
        fetch_soon(&world->bodies[later[i]]);
        fetch_soon(&engine->near->others[later[i]]);
        fetch_soon(list_items(&engine->near->lists, engine->near->vicinities[sooner[i]].pairs));
        fetch_soon(list_items(&engine->near->lists, engine->near->others[sooner[i]]));
    }
}

static inline void prefetch_from_memory(const Engine *engine) {
    const World *world = engine->world;
    const Queue *queue = &engine->queue;

    bool has_walls = world->wall_count > 0;
    fetch_ahead(&engine->near->vicinities[queue_peek(queue, AHEAD_VICINITY)->index]);

    uint32_t index = live_index(engine, queue_peek(queue, AHEAD_PARTNER));
    uint32_t partner = partner_or_self(engine, index);
    fetch_ahead(&engine->near->vicinities[partner]);
    fetch_ahead(&world->tracks[index]);
    fetch_ahead(&world->tracks[partner]);
    fetch_ahead(&world->bodies[index]);
    fetch_ahead(&world->bodies[partner]);
    if (has_walls) {
        fetch_ahead(&engine->near->others[index]);
        fetch_ahead(&engine->near->others[partner]);
    }

    index = live_index(engine, queue_peek(queue, AHEAD_LIST));
    partner = partner_or_self(engine, index);
    prefetch_list(engine, index);
    prefetch_list(engine, partner);
    if (has_walls) {
        prefetch_others(engine, index);
        prefetch_others(engine, partner);
    }

    if (index && engine->near->vicinities[index].partner == SKIN_END) {
        fetch_ahead(&engine->near->slots[index]);
    }

    index = live_index(engine, queue_peek(queue, AHEAD_NEIGHBOURS));
    partner = partner_or_self(engine, index);
    if (index) {
        prefetch_neighbours(engine, index);
    }
    if (index && engine->near->vicinities[index].partner == SKIN_END) {
        prefetch_relist(engine, index);
    }
    if (index && partner != index &&
        engine->near->vicinities[index].partner_stamp == world->tracks[partner].stamp) {
        prefetch_neighbours(engine, partner);
    }
}

static inline void prefetch_cells(const Grid *grid, uint32_t index) {
    const Stay *stay = &grid->stays[index];
    for (unsigned left = stay->placed; left; left &= left - 1) {
        const Cell *cell = &grid->cells[stay->entries[__builtin_ctz(left)] >> 8U];
        for (size_t first = 0; first < cell->count; first += SHEAF) {
            fetch_all_ahead(&cell->sheaves[first / SHEAF], sizeof(Sheaf));
        }
    }
}

/* Where most particles are in the grid. */
static inline void prefetch_for_grid(const Engine *engine) {
    const Neighbours *near = engine->near;
    const Queue *queue = &engine->queue;
    bool is_far = is_beyond_cache(engine->world);
    fetch_ahead(
        &near->vicinities[queue_peek(queue, is_far ? AHEAD_PARTNER : NEAR_VICINITY)->index]);
    uint32_t index = queue_peek(queue, is_far ? AHEAD_LIST : NEAR_PARTNER)->index;
    uint32_t pair[2] = {index, partner_or_self(engine, index)};
    fetch_ahead(&near->vicinities[pair[1]]);
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        fetch_ahead(&engine->world->tracks[pair[i]]);
        fetch_ahead(&engine->world->bodies[pair[i]]);
        fetch_ahead(&near->grid.stays[pair[i]]);
    }
    index = is_far ? live_index(engine, queue_peek(queue, NEAR_LIST)) : 0;
    if (index) {
        prefetch_cells(&near->grid, index);
    }
}

/* The room for the next entries, which the last window has pushed out of the cache. */
static inline void prefetch_journal(const Journal *journal) {
    if (journal->changes.count + 4 < journal->changes.capacity &&
        journal->impacts.count + 3 < journal->impacts.capacity) {
        fetch_all_ahead(&journal->changes.items[journal->changes.count + 3], sizeof(Change));
        fetch_all_ahead(&journal->impacts.items[journal->impacts.count + 3], sizeof(TimedImpact));
    }
}

static inline void prefetch(const Engine *engine) {
    if (engine->world->count < FEWEST_TO_PREFETCH) {
        return;
    }
    if (engine->near->populations[IN_GRID] > engine->near->populations[LISTED]) {
        prefetch_for_grid(engine);
    } else if (is_beyond_cache(engine->world)) {
        prefetch_from_memory(engine);
    } else {
        prefetch_from_cache(engine);
    }
}

#endif

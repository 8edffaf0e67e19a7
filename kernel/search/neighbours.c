#include "search/neighbours.h"

#include "base/pages.h"
#include "physics/materials.h"
#include "search/skin.h"

/* A thick skin that finds this many has met a crowd, and is thinned at once. */
enum { CROWD = 96 };

static uint32_t item_of(const Neighbours *near, uint32_t index) {
    const Vicinity *vicinity = &near->vicinities[index];
    return index | (vicinity->flags & IS_STUCK ? STUCK_BIT : vicinity->large ? LARGE_BIT : 0);
}

typedef struct {
    const Neighbours *near;
    int kind;
} Planting;

static bool listed_ball(const void *context, uint32_t index, Ball *ball, uint32_t *item) {
    const Planting *planting = context;
    const Neighbours *near = planting->near;
    *ball = skin_ball(near, index);
    *item = item_of(near, index);
    return near->slots[index] != NO_SLOT && near->vicinities[index].in_grid == planting->kind;
}

void neighbours_plant_tree(Neighbours *near, int kind) {
    BallSource source = {&(Planting){near, kind}, near->world->count, listed_ball, near->slots};
    tree_build(&near->trees[kind], &source, near->scales.mean_radius);
}

static void find_up_to(Neighbours *near, Ball ball, int last_kind) {
    near->found.count = 0;
    for (int kind = LISTED; kind <= last_kind; kind++) {
        if (near->populations[kind]) {
            tree_find_more(&near->trees[kind], &near->world->space, ball, &near->found);
        }
    }
}

void neighbours_find(Neighbours *near, Ball ball) { find_up_to(near, ball, IN_GRID); }

/* Sets `found` to those that may belong in a particle's lists. */
static void find_for(Neighbours *near, uint32_t index) {
    find_up_to(near, skin_ball(near, index), near->vicinities[index].in_grid ? LISTED : IN_GRID);
}

size_t keep_those_met(const World *world, uint32_t index, uint32_t *items, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        items[kept] = items[i];
        kept += can_meet(world, index, item_index(items[i]));
    }
    return kept;
}

/* Sorts the other particles that the tree found into plain ones and others. Stuck particles never
   meet each other. */
static void sort_found(Neighbours *near, uint32_t index) {
    if (near->world->has_transparent_pairs) {
        near->found.count =
            keep_those_met(near->world, index, near->found.items, near->found.count);
    }
    size_t count = near->found.count;
    if (!near->world->stuck.count && !near->large_count) {
        Indices all = near->found;
        near->found = near->found_pairs;
        near->found_pairs = all;
        near->found_others.count = 0;
        return;
    }
    ARRAY_RESERVE(near->found_pairs, count + 1);
    ARRAY_RESERVE(near->found_others, count + 1);
    uint32_t *pairs = near->found_pairs.items;
    uint32_t *others = near->found_others.items;
    uint32_t own = item_of(near, index);
    for (size_t i = 0; i < count; i++) {
        uint32_t item = near->found.items[i];
        bool both_plain = (item | own) < LARGE_BIT;
        bool is_free = (item & own) < STUCK_BIT;
        *pairs = item;
        *others = item_index(item);
        pairs += is_free & both_plain;
        others += is_free & !both_plain;
    }
    near->found_pairs.count = (size_t)(pairs - near->found_pairs.items);
    near->found_others.count = (size_t)(others - near->found_others.items);
}

/* Stores `found_others`, and the walls in reach, as the particle's `others`. */
static void set_others(Neighbours *near, uint32_t index) {
    Vicinity *vicinity = &near->vicinities[index];
    Indices *others = &near->found_others;
    if (!(vicinity->flags & IS_STUCK) && near->world->stage->wall_count) {
        near_walls_find(&near->walls, near->world, index, skin_ball(near, index), WALL_BIT, others);
    }
    if (others->count || (vicinity->flags & HAS_OTHERS)) {
        list_assign(&near->lists, &near->others[index], others->items, others->count, index);
        vicinity->flags =
            (uint8_t)((vicinity->flags & IS_STUCK) | (others->count ? HAS_OTHERS : 0));
        vicinity->has_new_others = true;
    }
}

static List *list_of(Neighbours *near, uint32_t index, bool among_others) {
    return among_others ? &near->others[index] : &near->vicinities[index].pairs;
}

/* Puts a particle into the lists of the neighbours that it gains, and out of those that it loses.
 */
static inline __attribute__((always_inline)) void
tell_neighbours(Neighbours *near, uint32_t index, const Indices *next, bool among_others) {
    List old = *list_of(near, index, among_others);
    const uint32_t *before = list_items(&near->lists, old);
    uint8_t *marks = near->marks;
    const uint32_t *after = next->items;
    ARRAY_RESERVE(near->changed, old.count + next->count + 1);
    uint32_t *changed = near->changed.items;
    size_t count = 0;
    for (size_t i = 0; i < old.count; i++) {
        if (!among_others || before[i] < WALL_BIT) {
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
        if (!among_others || other < WALL_BIT) {
            changed[count] = other;
            count += marks[other];
            marks[other] = 0;
        }
    }
    for (size_t i = 0; is_beyond_cache(near->world) && i < count; i++) {
        fetch_ahead(list_items(&near->lists, *list_of(near, changed[i], among_others)));
    }
    for (size_t i = 0; i < gained; i++) {
        list_add(&near->lists, list_of(near, changed[i], among_others), index, changed[i]);
        near->vicinities[changed[i]].flags |= among_others ? HAS_OTHERS : 0;
    }
    for (size_t i = gained; i < count; i++) {
        list_remove(&near->lists, list_of(near, changed[i], among_others), index, changed[i]);
    }
}

static void set_neighbours(Neighbours *near, uint32_t index) {
    Vicinity *vicinity = &near->vicinities[index];
    tell_neighbours(near, index, &near->found_pairs, false);
    list_assign(&near->lists, &vicinity->pairs, near->found_pairs.items, near->found_pairs.count,
                index);
    if (near->found_others.count || (vicinity->flags & HAS_OTHERS)) {
        tell_neighbours(near, index, &near->found_others, true);
    }
}

/* A newcomer joins the leaf of a neighbour, if one has room. */
static uint32_t find_slot(Neighbours *near, uint32_t index) {
    int kind = near->vicinities[index].in_grid;
    Tree *tree = &near->trees[kind];
    if (!tree->leaves || tree_any_slot(tree) == NO_SLOT) {
        neighbours_plant_tree(near, kind);
    }
    near->populations[kind]++;
    tree_find(tree, &near->world->space, skin_ball(near, index), &near->changed);
    for (size_t i = 0; i < near->changed.count; i++) {
        uint32_t slot = tree_slot_beside(tree, near->slots[item_index(near->changed.items[i])]);
        if (slot != NO_SLOT) {
            return slot;
        }
    }
    return tree_any_slot(tree);
}

void neighbours_relist(Neighbours *near, uint32_t index, double length) {
    const World *world = near->world;
    Vicinity *vicinity = &near->vicinities[index];
    Sphere sphere = vicinity->flags & IS_STUCK
                        ? world_sphere(world, index, near->now)
                        : free_sphere(world, &world->tracks[index], near->now);
    if (near->populations[LISTED] && tree_wear(&near->trees[LISTED]) > 1) {
        neighbours_plant_tree(near, LISTED);
    }
    /* The other tree may have worn out unsearched, so that its wear cannot be told. */
    if (near->populations[IN_GRID] && tree_effort(&near->trees[IN_GRID]) > 3) {
        neighbours_plant_tree(near, IN_GRID);
    }
    Tree *tree = &near->trees[vicinity->in_grid];
    if (near->slots[index] != NO_SLOT) {
        tree_remove(tree, near->slots[index]);
    }
    /* A skin in the grid is so thick that it should keep clear of listed particles. */
    size_t most = vicinity->in_grid ? 0 : CROWD;
    double modest = vicinity->in_grid ? THINNEST_IN_GRID * near->grid.width
                                      : 2 * skin_first_length(near, sphere.radius);
    do {
        skin_anchor(near, index, &sphere, length);
        find_for(near, index);
        length = lesser(length, vicinity->skin) / 2;
    } while (near->found.count > most && length > modest);

    if (near->slots[index] == NO_SLOT) {
        near->slots[index] = find_slot(near, index);
    }
    tree_move(tree, near->slots[index], skin_ball(near, index), item_of(near, index));
    sort_found(near, index);
    set_neighbours(near, index);
    set_others(near, index);
    vicinity->work = 0;
    near->relists++;
}

void neighbours_unlist(Neighbours *near, uint32_t index) {
    if (near->slots[index] == NO_SLOT) {
        return;
    }
    near->found_pairs.count = near->found_others.count = 0;
    set_neighbours(near, index);
    if (near->vicinities[index].flags & HAS_OTHERS) {
        list_assign(&near->lists, &near->others[index], NULL, 0, index);
    }
    Vicinity *vicinity = &near->vicinities[index];
    tree_remove(&near->trees[vicinity->in_grid], near->slots[index]);
    near->slots[index] = NO_SLOT;
    near->populations[vicinity->in_grid]--;
    if (vicinity->in_grid) {
        grid_remove(&near->grid, index);
        vicinity->in_grid = false;
    }
}

static bool lists_wall(const Neighbours *near, uint32_t index, uint32_t id) {
    List others = near->others[index];
    return has_item(list_items(&near->lists, others), others.count, WALL_BIT | id);
}

/* A thick skin that has them all would mostly find them again, and is soon left anyway. */
static bool keeps_moving_walls(const Neighbours *near, uint32_t index) {
    bool keeps = near->vicinities[index].skin > WALL_SLACK * near->scales.mean_radius;
    for (size_t i = 0; keeps && i < near->walls.moving.count; i++) {
        keeps = lists_wall(near, index, near->walls.moving.items[i]);
    }
    return keeps;
}

/* Returns whether the particle has gained or lost one. */
static bool relist_walls(Neighbours *near, uint32_t index) {
    Indices *others = &near->found_others;
    Indices *walls = &near->changed;
    others->count = walls->count = 0;
    List old = near->others[index];
    for (size_t i = 0; i < old.count; i++) {
        uint32_t entry = list_items(&near->lists, old)[i];
        Indices *kind = entry < WALL_BIT ? others : walls;
        *ARRAY_PUSH(*kind) = entry;
    }
    size_t particles = others->count;
    set_others(near, index);
    bool differs = others->count != old.count;
    for (size_t i = particles; !differs && i < others->count; i++) {
        differs = !has_item(walls->items, walls->count, others->items[i]);
    }
    return differs;
}

bool neighbours_check_walls(Neighbours *near) {
    const World *world = near->world;
    near->walled.count = 0;
    if (near_walls_hold(&near->walls, world, near->now)) {
        return false;
    }
    near_walls_reset(&near->walls, world, near->now, near->scales.mean_radius);
    for (uint32_t index = 0; index < world->count; index++) {
        if (!(near->vicinities[index].flags & (IS_STUCK | IS_GONE)) &&
            !keeps_moving_walls(near, index) && relist_walls(near, index)) {
            *ARRAY_PUSH(near->walled) = index;
        }
    }
    return true;
}

/* The tree's rounding may find a pair from one side only. This test is the same from both. */
static void keep_overlapping(Neighbours *near, uint32_t index, Ball ball) {
    size_t kept = 0;
    for (size_t i = 0; i < near->found.count; i++) {
        uint32_t item = near->found.items[i];
        Ball other = skin_ball(near, item_index(item));
        ScreeVec offset = space_shortest(&near->world->space, scree_sub(other.centre, ball.centre));
        double reach = (ball.radius + other.radius) * (1 - 1e-10);
        near->found.items[kept] = item;
        kept += (item_index(item) != index) & (scree_dot(offset, offset) <= reach * reach);
    }
    near->found.count = kept;
}

void neighbours_list(Neighbours *near) {
    near->is_listed = true;
    for (uint32_t index = 0; index < near->world->count; index++) {
        find_for(near, index);
        keep_overlapping(near, index, skin_ball(near, index));
        sort_found(near, index);
        list_assign(&near->lists, &near->vicinities[index].pairs, near->found_pairs.items,
                    near->found_pairs.count, index);
        set_others(near, index);
    }
}

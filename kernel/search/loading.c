/* Loading the search, and changing its particles from outside. */
#include "base/pages.h"
#include "base/permute.h"
#include "base/threshold.h"
#include "search/skin.h"

/* Skins for each particle, after which neighbours in space are no longer neighbours in memory.
   That matters only once the particles outgrow the cache. */
enum { RELISTS_BETWEEN_SORTS = THRESHOLD(200, 1), FEWEST_TO_SORT = THRESHOLD(1 << 13, 16) };

/* In mean radii. */
static const double SMALLEST_LARGE = 10;

void neighbours_init(Neighbours *near, World *world, VectorWidth width, double fixed_skin) {
    *near = (Neighbours){.world = world, .method = SEARCH_LISTS, .fixed_skin = fixed_skin};
    near->trees[LISTED].search = near->trees[IN_GRID].search = tree_search_for(width);
    near->walls.tree.search = tree_search_for(width);
    grid_init(&near->grid, world, width);
}

static void free_all_but_vicinities(Neighbours *near) {
    pages_free(near->others);
    pages_free(near->slots);
    pages_free(near->marks);
    near->others = NULL;
    near->slots = NULL;
    near->marks = NULL;
    near->capacity = near->large_count = 0;
    near->is_listed = false;
    lists_free(&near->lists);
    tree_free(&near->trees[LISTED]);
    tree_free(&near->trees[IN_GRID]);
    grid_free(&near->grid);
}

void neighbours_unload(Neighbours *near) {
    free_all_but_vicinities(near);
    pages_free(near->vicinities);
    near->vicinities = NULL;
}

void neighbours_free(Neighbours *near) {
    neighbours_unload(near);
    near_walls_free(&near->walls);
    free(near->found.items);
    free(near->found_pairs.items);
    free(near->found_others.items);
    free(near->changed.items);
    free(near->walled.items);
}

static void make_room(Neighbours *near) {
    uint32_t capacity = near->world->capacity + 1;
    if (near->capacity < capacity) {
        near->capacity = capacity;
        near->vicinities = pages_resize(near->vicinities, capacity, sizeof *near->vicinities);
        near->others = pages_resize(near->others, capacity, sizeof *near->others);
        near->slots = pages_resize(near->slots, capacity, sizeof *near->slots);
        near->marks = pages_resize(near->marks, capacity, sizeof *near->marks);
        if (near->grid.stays) {
            near->grid.stays = pages_resize(near->grid.stays, capacity, sizeof(Stay));
        }
    }
}

bool present_ball(const void *context, uint32_t index, Ball *ball, uint32_t *item) {
    const Neighbours *near = context;
    const World *world = near->world;
    Sphere sphere = world_sphere(world, index, near->now);
    *ball = (Ball){space_wrap(&world->space, sphere.position), sphere.radius};
    *item = index;
    return true;
}

static void move(void *context, uint32_t to, uint32_t from) {
    Neighbours *near = context;
    world_move(near->world, to, from);
    near->vicinities[to].skin = near->vicinities[from].skin;
    near->vicinities[to].in_grid = near->vicinities[from].in_grid;
}

static void sort_through_space(Neighbours *near) {
    World *world = near->world;
    size_t count = 0;
    uint32_t *order = tree_order(&(BallSource){near, world->count, present_ball, NULL}, &count);
    permute(order, count, world->count, move, near);
    pages_free(order);
    world_find_stuck(world);
}

static uint8_t flags_of(const Body *body) {
    return is_gone(body) ? IS_GONE : is_stuck(body) ? IS_STUCK : 0;
}

static Vicinity first_vicinity(Neighbours *near, uint32_t index) {
    double radius = near->world->tracks[index].radius;
    bool is_large =
        radius >= SMALLEST_LARGE * near->scales.mean_radius && near->large_count < UINT16_MAX;
    return (Vicinity){.time = INFINITY,
                      .skin = (float)skin_first_length(near, radius),
                      .flags = flags_of(&near->world->bodies[index]),
                      .large = is_large,
                      .number = is_large ? near->large_count++ : 0};
}

void neighbours_load(Neighbours *near, Scales scales, double now, bool keep_skins) {
    World *world = near->world;
    free_all_but_vicinities(near);
    make_room(near);
    near->scales = scales;
    near->now = now;
    near->relists = near->gone = 0;
    sort_through_space(near);
    for (uint32_t index = 0; index < world->count; index++) {
        Sphere sphere = world_sphere(world, index, now);
        double skin = keep_skins && !near->vicinities[index].in_grid
                          ? near->vicinities[index].skin
                          : skin_first_length(near, sphere.radius);
        near->vicinities[index] = first_vicinity(near, index);
        skin_anchor(near, index, &sphere, skin);
    }
    near_walls_reset(&near->walls, world, now, scales.mean_radius);
    near->populations[LISTED] = world->count;
    near->populations[IN_GRID] = 0;
    neighbours_plant_tree(near, LISTED);
}

bool neighbours_are_untidy(const Neighbours *near) {
    uint64_t count = near->world->count;
    return near->gone > count / 4 + 64 ||
           (count >= FEWEST_TO_SORT && near->relists > RELISTS_BETWEEN_SORTS * count);
}

uint32_t neighbours_add(Neighbours *near, const Grain *grain, const double *properties) {
    uint32_t index = world_add(near->world, grain, properties);
    make_room(near);
    near->vicinities[index] = first_vicinity(near, index);
    near->slots[index] = NO_SLOT;
    return index;
}

void neighbours_replace(Neighbours *near, uint32_t index, const Grain *grain) {
    Vicinity *vicinity = &near->vicinities[index];
    uint8_t flags = flags_of(&grain->body);
    world_set(near->world, index, grain);
    if (flags != (vicinity->flags & (IS_STUCK | IS_GONE))) {
        neighbours_unlist(near, index);
        near->gone += flags == IS_GONE;
        near->gone -= vicinity->flags == IS_GONE;
        vicinity->flags = flags;
        vicinity->time = INFINITY;
    }
}

void neighbours_remove(Neighbours *near, uint32_t index) {
    Grain gone = world_grain(near->world, index);
    gone.body.host = HOST_GONE;
    gone.track.stamp = -1; /* so that events with it are stale */
    neighbours_replace(near, index, &gone);
}

void neighbours_mend(Neighbours *near, uint32_t index) {
    const Vicinity *vicinity = &near->vicinities[index];
    if (vicinity->flags & IS_GONE) {
        return;
    }
    ScreeVec offset =
        skin_offset(near, vicinity, world_sphere(near->world, index, near->now).position);
    double skin = vicinity->skin;
    if (near->slots[index] == NO_SLOT || scree_dot(offset, offset) > skin * skin) {
        neighbours_relist(near, index, skin);
    }
}

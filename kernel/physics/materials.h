/* Which model a contact has, and whether there is a contact at all. */
#ifndef KERNEL_PHYSICS_MATERIALS_H
#define KERNEL_PHYSICS_MATERIALS_H

#include "physics/world.h"

static inline size_t material_in(const World *world, const double *properties) {
    return world->has_materials ? (size_t)(int32_t)properties[world->property_count - 1] : 0;
}

static inline size_t material_of(const World *world, uint32_t index) {
    return material_in(world, world_properties(world, index));
}

static inline const char *material_name(const World *world, size_t material) {
    return material ? world->materials->items[material - 1] : NULL;
}

/* These two take the numbers of materials. */
static inline const Instance *model_between(const World *world, size_t first, size_t second) {
    const Pairs *pairs = &world->stage->pairs;
    const Instance *model = first < pairs->count && second < pairs->count
                                ? pairs->between[first * pairs->count + second]
                                : NULL;
    return model ? model : world->stage->collision;
}

static inline const Instance *model_with_wall(const World *world, size_t material, size_t wall) {
    const Pairs *pairs = &world->stage->pairs;
    const Instance *model =
        material < pairs->count && pairs->with_wall[wall] ? pairs->with_wall[wall][material] : NULL;
    return model ? model : world->walls[wall].setup->collision;
}

/* True for all, unless the world `has_transparent_pairs`. */
static inline bool can_meet(const World *world, uint32_t first, uint32_t second) {
    return !model_between(world, material_of(world, first), material_of(world, second))
                ->collision.transparent;
}

/* For a wall that stands. True for all, unless the world `has_transparent_walls`. */
static inline bool can_meet_wall(const World *world, uint32_t index, size_t wall) {
    return !model_with_wall(world, material_of(world, index), wall)->collision.transparent;
}

/* A model of the stage, with a material that it acts on. */
typedef struct {
    const Instance *model;
    size_t material;  /* the last, `pairs.count`, stands for all from there on */
    const Wall *wall; /* NULL between particles */
    size_t next;
} ModelUse;

/* Goes through all of them, from all zeros. False after the last. */
static inline bool next_model(const World *world, ModelUse *use) {
    const Stage *stage = world->stage;
    size_t materials = stage->pairs.count + 1;
    size_t other = use->next % (materials + stage->wall_count);
    use->material = use->next++ / (materials + stage->wall_count);
    use->wall = other < materials ? NULL : &world->walls[stage->walls[other - materials].id];
    use->model = use->wall ? model_with_wall(world, use->material, use->wall->setup->id)
                           : model_between(world, use->material, other);
    return use->material < materials;
}

/* Whether any material sticks to a wall that stands. */
static inline bool is_sticky(const World *world, size_t wall) {
    bool sticks = false;
    for (size_t material = 0; material <= world->stage->pairs.count; material++) {
        sticks = sticks || model_with_wall(world, material, wall)->collision.sticks;
    }
    return sticks;
}

#endif

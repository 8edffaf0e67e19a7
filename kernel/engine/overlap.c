#include "engine/overlap.h"

/* Round-off: a share of the radius, and what 15 digits lose of a coordinate. */
static const double TOLERANCE = 1e-9;
static const double COORDINATE_TOLERANCE = 2e-14;

/* A gap below this many radii counts as touching when a stall is explained. */
static const double NEARLY_TOUCHING = 0.01;

/* Sets `found` to the particles and walls within `margin` radii of a particle, and some others. */
static Flyer find_near(Engine *engine, uint32_t index, double margin) {
    const World *world = engine->world;
    Flyer flyer = world_flyer(world, index, engine->now);
    Ball ball = {space_wrap(&world->space, flyer.position), flyer.radius * (1 + margin)};
    tree_find(&engine->tree, &world->space, ball, &engine->found);
    for (size_t i = 0; i < engine->found.count; i++) {
        engine->found.items[i] = item_index(engine->found.items[i]);
    }
    near_walls_find(&engine->near_walls, world, ball, WALL_BIT, &engine->found);
    return flyer;
}

static Overlap measure(const Engine *engine, uint32_t index, const Flyer *flyer, uint32_t partner) {
    const World *world = engine->world;
    double radius = flyer->radius;
    double depth;
    if (partner & WALL_BIT) {
        const Wall *wall = &world->walls[partner & ~WALL_BIT];
        ScreeVec point = scree_sub(flyer->position, wall_origin(wall, flyer->time));
        depth = radius - wall_distance(wall, &world->space, wall_angle(wall, flyer->time), point);
    } else {
        Flyer other = world_flyer(world, partner, flyer->time);
        ScreeVec offset = space_shortest(&world->space, scree_sub(other.position, flyer->position));
        depth = radius + other.radius - scree_norm(offset);
        radius = lesser(radius, other.radius);
    }
    bool excessive = depth > 0 && depth > TOLERANCE * radius +
                                              COORDINATE_TOLERANCE * scree_norm(flyer->position);
    return (Overlap){depth / radius, index, partner, excessive};
}

/* A quick test that most neighbours pass. */
static bool is_clear(const World *world, const Flyer *flyer, uint32_t partner) {
    if (partner & WALL_BIT || world->stuck.count) {
        return false;
    }
    Flyer other = free_flyer(world, &world->tracks[partner], flyer->time);
    ScreeVec offset = space_shortest(&world->space, scree_sub(other.position, flyer->position));
    double reach = 1.001 * (flyer->radius + other.radius);
    return scree_dot(offset, offset) > reach * reach;
}

Overlap overlap_find(Engine *engine, bool stop_early) {
    const World *world = engine->world;
    Overlap deepest = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        if (!is_owned(&world->bodies[index]) || is_stuck(&world->bodies[index])) {
            continue;
        }
        Flyer flyer = find_near(engine, index, 0);
        for (size_t i = 0; i < engine->found.count; i++) {
            if (engine->found.items[i] == index ||
                is_clear(world, &flyer, engine->found.items[i])) {
                continue;
            }
            Overlap overlap = measure(engine, index, &flyer, engine->found.items[i]);
            if (stop_early && overlap.excessive) {
                return overlap;
            }
            deepest = overlap.depth > deepest.depth ? overlap : deepest;
        }
    }
    return deepest;
}

void overlap_find_pinching_walls(Engine *engine, const Indices *starts, bool *pinching) {
    const World *world = engine->world;
    bool *reached = allocate(world->count, sizeof *reached);
    Indices pending = {0};
    for (size_t i = 0; i < starts->count; i++) {
        *ARRAY_PUSH(pending) = starts->items[i];
        reached[starts->items[i]] = true;
    }
    while (pending.count) {
        uint32_t index = pending.items[--pending.count];
        if (is_stuck(&world->bodies[index])) {
            pinching[world->bodies[index].host] = true;
            continue;
        }
        Flyer flyer = find_near(engine, index, NEARLY_TOUCHING);
        for (size_t i = 0; i < engine->found.count; i++) {
            uint32_t partner = engine->found.items[i];
            if (measure(engine, index, &flyer, partner).depth < -NEARLY_TOUCHING) {
                continue;
            }
            if (partner & WALL_BIT) {
                pinching[partner & ~WALL_BIT] = true;
            } else if (!reached[partner]) {
                reached[partner] = true;
                *ARRAY_PUSH(pending) = partner;
            }
        }
    }
    free(pending.items);
    free(reached);
}

#include "search/overlap.h"

/* Round-off: a share of the radius, and what 15 digits lose of a coordinate. */
static const double TOLERANCE = 1e-9;
static const double COORDINATE_TOLERANCE = 2e-14;

/* A gap below this many radii counts as touching when a stall is explained. */
static const double NEARLY_TOUCHING = 0.01;

/* Sets `found` to the particles and walls within `margin` radii of a particle, and some others. */
static Sphere find_near(Neighbours *near, uint32_t index, double margin) {
    const World *world = near->world;
    Sphere sphere = world_sphere(world, index, near->now);
    Ball ball = {space_wrap(&world->space, sphere.position), sphere.radius * (1 + margin)};
    neighbours_find(near, ball);
    for (size_t i = 0; i < near->found.count; i++) {
        near->found.items[i] = item_index(near->found.items[i]);
    }
    if (world->has_transparent_pairs) {
        near->found.count = keep_those_met(world, index, near->found.items, near->found.count);
    }
    near_walls_find(&near->walls, world, index, ball, WALL_BIT, &near->found);
    return sphere;
}

static Overlap measure(const Neighbours *near, uint32_t index, const Sphere *sphere,
                       uint32_t partner) {
    const World *world = near->world;
    double radius = sphere->radius;
    double depth;
    if (partner & WALL_BIT) {
        const Wall *wall = &world->walls[partner & ~WALL_BIT];
        ScreeVec point = scree_sub(sphere->position, wall_origin(wall, sphere->time));
        depth = radius - wall_distance(wall, &world->space, wall_angle(wall, sphere->time), point);
    } else {
        Sphere other = world_sphere(world, partner, sphere->time);
        ScreeVec offset =
            space_shortest(&world->space, scree_sub(other.position, sphere->position));
        depth = radius + other.radius - scree_norm(offset);
        radius = lesser(radius, other.radius);
    }
    bool excessive = depth > 0 && depth > (TOLERANCE + near->overlap_allowed) * radius +
                                              COORDINATE_TOLERANCE * scree_norm(sphere->position);
    return (Overlap){depth / radius, index, partner, excessive};
}

/* A quick test that most neighbours pass. */
static bool is_clear(const World *world, const Sphere *sphere, uint32_t partner) {
    if (partner & WALL_BIT || world->stuck.count) {
        return false;
    }
    Sphere other = free_sphere(world, &world->tracks[partner], sphere->time);
    ScreeVec offset = space_shortest(&world->space, scree_sub(other.position, sphere->position));
    double reach = 1.001 * (sphere->radius + other.radius);
    return scree_dot(offset, offset) > reach * reach;
}

static Overlap find_deepest(Neighbours *near, uint32_t first, bool stop_early) {
    const World *world = near->world;
    Overlap deepest = {0};
    for (uint32_t index = first; index < world->count; index++) {
        if (!is_owned(&world->bodies[index]) || is_stuck(&world->bodies[index])) {
            continue;
        }
        Sphere sphere = find_near(near, index, 0);
        for (size_t i = 0; i < near->found.count; i++) {
            if (near->found.items[i] == index || is_clear(world, &sphere, near->found.items[i])) {
                continue;
            }
            Overlap overlap = measure(near, index, &sphere, near->found.items[i]);
            if (stop_early && overlap.excessive) {
                return overlap;
            }
            deepest = overlap.depth > deepest.depth ? overlap : deepest;
        }
    }
    return deepest;
}

static bool gridded_sphere(const void *context, uint32_t index, Ball *ball, uint32_t *item) {
    const Neighbours *near = context;
    return near->vicinities[index].in_grid && present_ball(near, index, ball, item);
}

/* The skins of those in the grid are so thick that it pays to search a tree of their spheres. */
Overlap overlap_find_from(Neighbours *near, uint32_t first, bool stop_early) {
    if (!near->populations[IN_GRID] || first > near->world->count / 2) {
        return find_deepest(near, first, stop_early);
    }
    Tree of_skins = near->trees[IN_GRID];
    near->trees[IN_GRID] = (Tree){.search = of_skins.search};
    BallSource spheres = {near, near->world->count, gridded_sphere, NULL};
    tree_build(&near->trees[IN_GRID], &spheres, near->scales.mean_radius);
    Overlap deepest = find_deepest(near, first, stop_early);
    tree_free(&near->trees[IN_GRID]);
    near->trees[IN_GRID] = of_skins;
    return deepest;
}

void overlap_find_pinching_walls(Neighbours *near, const Indices *starts, bool *pinching) {
    const World *world = near->world;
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
        Sphere sphere = find_near(near, index, NEARLY_TOUCHING);
        for (size_t i = 0; i < near->found.count; i++) {
            uint32_t partner = near->found.items[i];
            if (measure(near, index, &sphere, partner).depth < -NEARLY_TOUCHING) {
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

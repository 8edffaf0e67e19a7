/* A wall has no thickness, so soft spheres that overlap it from its two sides can overlap each
   other. No contact begins between them. One that has begun goes on until they part. */
#include "soft/soft.h"

/* A stuck particle that reaches further through a wall, in radii, can be touched from beyond it. */
static const double PROTRUSION = 1e-3;

/* Whether the wall keeps a particle on its side. */
static bool holds_back(const Soft *soft, const Wall *wall, uint32_t index) {
    const World *world = soft->world;
    const Ball *ball = &soft->balls[index];
    return is_stuck(&world->bodies[index]) ? wall_distance(wall, &world->space, wall->angle,
                                                           scree_sub(ball->centre, wall->origin)) >=
                                                 (1 - PROTRUSION) * ball->radius
                                           : can_meet_wall(world, index, wall->setup->id);
}

static const WallPair *first_wall_pair(const Soft *soft, uint32_t index) {
    const WallPair *first = soft->wall_pairs.items;
    for (size_t count = soft->wall_pairs.count; count > 1; count -= count / 2) {
        first += first[count / 2 - 1].couple.b < index ? count / 2 : 0;
    }
    return first;
}

/* Whether the line from one particle to another crosses a wall within the first one's reach. */
static bool is_behind_wall(const Soft *soft, uint32_t own, uint32_t other) {
    if (!soft_is_near_wall(soft, own)) {
        return false;
    }
    const World *world = soft->world;
    const Ball *ball = &soft->balls[own];
    ScreeVec offset =
        space_shortest(&world->space, scree_sub(soft->balls[other].centre, ball->centre));
    double distance = scree_norm(offset);
    ScreeVec way = scree_scale(offset, 1 / distance);
    double contact = (distance + ball->radius - soft->balls[other].radius) / 2;
    const WallPair *end = soft->wall_pairs.items + soft->wall_pairs.count;
    for (const WallPair *pair = first_wall_pair(soft, own); pair < end && pair->couple.b == own;
         pair++) {
        const Wall *wall = &world->walls[pair->couple.a];
        double crossing = wall_crossing(wall, &world->space, ball->centre, way, distance, contact);
        if (crossing < ball->radius + soft->reach && holds_back(soft, wall, other)) {
            return true;
        }
    }
    return false;
}

bool soft_find_shield(const Soft *soft, Couple couple) {
    return is_behind_wall(soft, couple.a, couple.b) || is_behind_wall(soft, couple.b, couple.a);
}

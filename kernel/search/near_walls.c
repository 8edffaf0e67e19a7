#include "search/near_walls.h"

#include "physics/materials.h"

/* So few walls are quicker to test than to search for. */
enum { FEWEST_FOR_A_TREE = 4 };

typedef struct {
    const NearWalls *near;
    const World *world;
} Listing;

static bool turns(const Wall *wall) { return !wall->shape.symmetric && wall->spins; }

static bool small_wall(const void *context, uint32_t id, Ball *ball, uint32_t *item) {
    const Listing *listing = context;
    const World *world = listing->world;
    const Wall *wall = &world->walls[id];
    const ListedPose *pose = &listing->near->poses[id];
    if (!wall->setup || world->stage->wall_count < FEWEST_FOR_A_TREE) {
        return false;
    }
    *ball = (Ball){space_wrap(&world->space, pose->origin), wall->shape.bound + pose->slack};
    *item = id;
    ScreeVec inverse = world->space.inverse;
    return isfinite(ball->radius) &&
           ball->radius * greater(inverse.x, greater(inverse.y, inverse.z)) < 0.125;
}

void near_walls_reset(NearWalls *near, const World *world, double now, double unit) {
    Listing listing = {near, world};
    near->poses = reallocate(near->poses, world->wall_count, sizeof *near->poses);
    near->large.count = near->moving.count = 0;
    for (uint32_t id = 0; id < world->wall_count; id++) {
        const Wall *wall = &world->walls[id];
        if (!wall->setup) {
            continue;
        }
        ListedPose *pose = &near->poses[id];
        *pose = (ListedPose){wall_origin(wall, now), wall_angle(wall, now), 0};
        if (turns(wall) && !isfinite(wall->shape.bound)) {
            pose->slack = INFINITY;
        } else if (wall->moves || turns(wall)) {
            /* A fast wall gets more, or it would have the lists made over and over in one drift. */
            double reach = turns(wall) ? wall->shape.bound : 0;
            double speed = scree_norm(wall->velocity) + fabs(wall->spin) * reach;
            pose->slack = greater(WALL_SLACK * unit, speed * drift_length(world) / 1024);
            *ARRAY_PUSH(near->moving) = id;
        }
        Ball ball;
        uint32_t item = 0;
        if (!small_wall(&listing, id, &ball, &item)) {
            *ARRAY_PUSH(near->large) = id;
        }
    }
    tree_build(&near->tree, &(BallSource){&listing, world->wall_count, small_wall, NULL}, unit);
    near_walls_hold(near, world, now);
}

void near_walls_free(NearWalls *near) {
    free(near->poses);
    free(near->large.items);
    free(near->moving.items);
    free(near->found.items);
    tree_free(&near->tree);
}

bool near_walls_hold(NearWalls *near, const World *world, double now) {
    bool holds = true;
    near->expiry = INFINITY;
    for (size_t i = 0; i < near->moving.count; i++) {
        const Wall *wall = &world->walls[near->moving.items[i]];
        const ListedPose *pose = &near->poses[near->moving.items[i]];
        double reach = turns(wall) ? wall->shape.bound : 0;
        double used = scree_distance(wall_origin(wall, now), pose->origin) +
                      fabs(wall_angle(wall, now) - pose->angle) * reach;
        double speed = scree_norm(wall->velocity) + fabs(wall->spin) * reach;
        holds = holds && used < 0.9 * pose->slack;
        if (speed > 0) {
            near->expiry =
                lesser(near->expiry, after_tick(now, (0.99 * pose->slack - used) / speed));
        }
    }
    return holds;
}

static void add_if_near(const NearWalls *near, const World *world, uint32_t index, uint32_t id,
                        Ball ball, uint32_t tag, Indices *out) {
    const ListedPose *pose = &near->poses[id];
    ScreeVec point = scree_sub(ball.centre, pose->origin);
    double distance = wall_distance(&world->walls[id], &world->space, pose->angle, point);
    /* NaN counts as near, so that the prediction can name the plugin. */
    if (!(distance > ball.radius + pose->slack) &&
        (!world->has_transparent_walls || can_meet_wall(world, index, id))) {
        *ARRAY_PUSH(*out) = id | tag;
    }
}

void near_walls_find(NearWalls *near, const World *world, uint32_t index, Ball ball, uint32_t tag,
                     Indices *out) {
    for (size_t i = 0; i < near->large.count; i++) {
        add_if_near(near, world, index, near->large.items[i], ball, tag, out);
    }
    if (near->large.count < world->stage->wall_count) {
        tree_find(&near->tree, &world->space, ball, &near->found);
        for (size_t i = 0; i < near->found.count; i++) {
            add_if_near(near, world, index, near->found.items[i], ball, tag, out);
        }
    }
}

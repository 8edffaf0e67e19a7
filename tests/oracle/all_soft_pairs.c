/* The sweep of soft spheres without lists, batches or vectors: every pair is tested, the law is
   called for one contact at a time, and history is looked up by the two ids. For one rank. */
#include "soft/soft.h"

typedef struct {
    int64_t a, b;
    const char *law;
    double history[SCREE_MOST_HISTORY];
} Memory;

typedef ARRAY(Memory) Memories;

/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): the kernel has no room. */
static Memories remembered;

/* The arithmetic must be the kernel's, to give its bits. */
static ScreePress describe(const Soft *soft, Couple couple, ScreeVec offset, double *arms) {
    const Pace *a = &soft->paces[couple.a];
    const Pace *b = &soft->paces[couple.b];
    double a_radius = soft->balls[couple.a].radius;
    double b_radius = soft->balls[couple.b].radius;
    double distance = scree_norm(offset);
    double radii = a_radius + b_radius;
    double mobility = a->inverse_mass + b->inverse_mass;
    double inverse = 1 / (distance * radii * mobility);
    ScreePress press = {.normal = scree_scale(offset, inverse * (radii * mobility)),
                        .depth = radii - distance,
                        .spin = scree_sub(b->spin, a->spin),
                        .radius = inverse * (distance * mobility) * (a_radius * b_radius),
                        .mass = inverse * (distance * radii)};
    arms[0] = a_radius - press.depth / 2;
    arms[1] = b_radius - press.depth / 2;
    ScreeVec rim = scree_add_scaled(scree_scale(a->spin, arms[0]), b->spin, arms[1]);
    ScreeVec velocity = scree_sub(b->velocity, a->velocity);
    double half = soft->sweep.elapsed / 2;
    press.swing = scree_scale(velocity, half * (inverse * (radii * mobility)));
    ScreeVec midway = scree_sub(press.normal, press.swing);
    velocity = scree_sub(velocity, scree_cross(rim, midway));
    press.turn = half * scree_dot(scree_add(a->spin, b->spin), midway) *
                 (1 + scree_dot(press.swing, press.normal));
    ScreeVec angle =
        scree_add_scaled(scree_cross(press.normal, press.swing), press.normal, press.turn / 2);
    press.velocity = scree_add(velocity, scree_cross(angle, velocity));
    press.spin = scree_add(press.spin, scree_cross(angle, press.spin));
    return press;
}

/* Every wall is asked, whether it is listed or not. */
static bool is_shielded(const Soft *soft, Couple couple) {
    Soft listing_all = *soft;
    WallPair *pairs = allocate(2 * soft->world->wall_count, sizeof *pairs);
    uint64_t *near_wall = allocate(words_for(soft->world->count), sizeof *near_wall);
    listing_all.wall_pairs.items = pairs;
    listing_all.wall_pairs.count = 0;
    listing_all.near_wall = near_wall;
    for (uint32_t index = 0; index < soft->world->count; index++) {
        bool is_free = soft->world->bodies[index].host == HOST_NONE;
        for (uint32_t id = 0;
             (index == couple.a || index == couple.b) && id < soft->world->wall_count; id++) {
            if (is_free && soft->world->walls[id].setup && can_meet_wall(soft->world, index, id)) {
                pairs[listing_all.wall_pairs.count++].couple = (Couple){id, index};
                near_wall[index / 64] |= UINT64_C(1) << index % 64;
            }
        }
    }
    bool found = soft_is_shielded(&listing_all, couple);
    free(pairs);
    free(near_wall);
    return found;
}

static const Memory *recall(const Memory *blank) {
    for (size_t i = 0; i < remembered.count; i++) {
        const Memory *old = &remembered.items[i];
        if (old->a == blank->a && old->b == blank->b && strcmp(old->law, blank->law) == 0) {
            return old;
        }
    }
    return NULL;
}

static void press_pair(Soft *soft, Couple couple, ScreeVec offset, Memories *now) {
    const World *world = soft->world;
    const Instance *law = soft_law(world, couple, false);
    Memory blank = {world->bodies[couple.a].id, world->bodies[couple.b].id, law->plugin.name, {0}};
    const Memory *old = recall(&blank);
    if (!old && is_shielded(soft, couple)) {
        return;
    }
    if (!old) {
        soft_count_contact(soft, couple, false);
    }
    Memory *memory = ARRAY_PUSH(*now);
    *memory = old ? *old : blank;
    double arms[2];
    ScreePress press = describe(soft, couple, offset, arms);
    ScreeBatchColumn history[SCREE_MOST_HISTORY];
    soft->batch->history = history;
    scree_batch_set(soft->batch, 0, press);
    soft_yield_rider(soft, couple, 0);
    for (size_t k = 0; k < SCREE_MOST_HISTORY; k++) {
        history[k][0] = memory->history[k];
    }
    law_press(law, soft->batch, 1, SCREE_MOST_HISTORY, soft->sweep.elapsed);
    for (size_t k = 0; k < SCREE_MOST_HISTORY; k++) {
        memory->history[k] = history[k][0];
    }
    ScreeLoad load = scree_batch_load(soft->batch, 0);
    ScreeVec twist = scree_cross(load.force, press.normal);
    Burden *a = &soft->burdens[couple.a];
    Burden *b = &soft->burdens[couple.b];
    a->force = scree_sub(a->force, load.force);
    b->force = scree_add(b->force, load.force);
    a->torque = scree_add(a->torque, scree_sub(scree_scale(twist, arms[0]), load.torque));
    b->torque = scree_add(b->torque, scree_add(scree_scale(twist, arms[1]), load.torque));
    a->energy += load.energy / 2;
    b->energy += load.energy / 2;
    if (soft->sweep.is_trial) {
        soft_tally(soft, couple, false, 0, arms);
    } else {
        soft_note_overlap(soft, couple, false, press.depth);
    }
    soft->batch->history = NULL;
}

static bool has_all_parts(const Soft *soft, const WallPair *pair) {
    const Wall *wall = &soft->world->walls[pair->couple.a];
    const Ball *ball = &soft->balls[pair->couple.b];
    double reach = ball->radius + soft->reach;
    Touches listed = {0};
    Touches all = {0};
    wall_touches(wall, &soft->world->space, ball->centre, reach, &pair->parts, &listed);
    wall_touches(wall, &soft->world->space, ball->centre, reach, &(Parts){0}, &all);
    bool is_same = listed.count == all.count;
    for (size_t i = 0; is_same && i < all.count; i++) {
        is_same = scree_distance(listed.items[i].normal, all.items[i].normal) == 0;
    }
    free(listed.items);
    free(all.items);
    return is_same;
}

/* The walls have had their turn, so this only finds whether their list has left one out. */
static void check_walls(const Soft *soft, uint32_t index) {
    const World *world = soft->world;
    for (uint32_t id = 0; world->bodies[index].host == HOST_NONE && id < world->wall_count; id++) {
        const Wall *wall = &world->walls[id];
        const Ball *ball = &soft->balls[index];
        bool is_missed = wall->setup && can_meet_wall(world, index, id) &&
                         wall_distance(wall, &world->space, wall->angle,
                                       scree_sub(ball->centre, wall->origin)) < ball->radius;
        for (size_t i = 0; is_missed && i < soft->wall_pairs.count; i++) {
            const WallPair *pair = &soft->wall_pairs.items[i];
            is_missed =
                pair->couple.a != id || pair->couple.b != index || !has_all_parts(soft, pair);
        }
        if (is_missed) {
            abort();
        }
    }
}

void soft_press_pairs(Soft *soft) {
    const World *world = soft->world;
    Memories now = {0};
    for (uint32_t i = 0; i < world->count; i++) {
        check_walls(soft, i);
        for (uint32_t j = i + 1; j < world->count; j++) {
            bool is_first = world->bodies[i].id < world->bodies[j].id;
            Couple couple = {is_first ? i : j, is_first ? j : i};
            ScreeVec offset =
                space_shortest(&world->space, scree_sub(soft->balls[couple.b].centre,
                                                        soft->balls[couple.a].centre));
            double reach = soft->balls[i].radius + soft->balls[j].radius;
            if (reach > 0 && scree_dot(offset, offset) < reach * reach && can_meet(world, i, j) &&
                !(is_stuck(&world->bodies[i]) && is_stuck(&world->bodies[j]))) {
                press_pair(soft, couple, offset, &now);
            }
        }
    }
    free(soft->sweep.is_trial ? now.items : remembered.items);
    remembered = soft->sweep.is_trial ? remembered : now;
}

/* Making the lists. All are made at once, when any particle or wall has left its skin. */
#include "base/pages.h"
#include "base/permute.h"
#include "base/threshold.h"
#include "soft/soft.h"

/* In mean radii. */
static const double WALL_SKIN = 0.25;

/* From so many particles on, arrays are freed between their uses. */
enum { MANY = THRESHOLD(1 << 17, 16) };

enum { KEY_BITS = 17 };

/* Along a Z curve through cells of two diameters (Morton, 1966). */
static double key_at(ScreeVec position, double unit) {
    uint64_t key = 0;
    for (int axis = 0; axis < 3; axis++) {
        double cell = scree_clamp(scree_component(position, axis) / (4 * unit), -0x1p60, 0x1p60);
        uint64_t bits = (uint64_t)(int64_t)floor(cell) + 0x15555U;
        for (unsigned bit = 0; bit < KEY_BITS; bit++) {
            key |= (bits >> bit & 1U) << (3 * bit + (unsigned)axis);
        }
    }
    return (double)key;
}

static void give_keys(Soft *soft) {
    World *world = soft->world;
    for (uint32_t index = 0; index < world->count; index++) {
        ScreeVec wrapped = space_wrap(&world->space, world->tracks[index].position);
        world->bodies[index].key = key_at(wrapped, soft->domain->scales.mean_radius);
        if (!is_stuck(&world->bodies[index])) {
            world->tracks[index].position = wrapped;
        }
    }
}

typedef struct {
    double key;
    int64_t id;
    uint32_t index;
} Turn;

static int by_key(const void *first, const void *second) {
    const Turn *a = first;
    const Turn *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->id > b->id) - (a->id < b->id);
}

static void move(void *world, uint32_t to, uint32_t from) { world_move(world, to, from); }

static void sort_by_key(World *world) {
    Turn *turns = allocate(world->count, sizeof *turns);
    bool is_sorted = true;
    for (uint32_t index = 0; index < world->count; index++) {
        turns[index] = (Turn){world->bodies[index].key, world->bodies[index].id, index};
        is_sorted = is_sorted && (index == 0 || by_key(&turns[index - 1], &turns[index]) < 0);
    }
    if (!is_sorted) {
        qsort(turns, world->count, sizeof *turns, by_key);
    }
    uint32_t *order = allocate(world->count, sizeof *order);
    for (uint32_t place = 0; place < world->count; place++) {
        order[place] = turns[place].index;
    }
    free(turns);
    permute(order, world->count, world->count, move, world);
    free(order);
    world_find_stuck(world);
}

static bool skin_ball(const void *soft, uint32_t index, Ball *ball, uint32_t *item) {
    *ball = soft_skin_ball(soft, index);
    *item = index;
    return true;
}

/* Few but those around a boulder are many. */
static void sort_few(uint32_t *items, size_t count) {
    for (size_t gap = count > 32 ? count / 3 : 1; gap > 0; gap = gap > 1 && gap < 6 ? 1 : gap / 3) {
        for (size_t i = gap; i < count; i++) {
            uint32_t item = items[i];
            size_t place = i;
            for (; place >= gap && items[place - gap] > item; place -= gap) {
                items[place] = items[place - gap];
            }
            items[place] = item;
        }
    }
}

/* What passes by more than a radius in a step might pass through. */
static void check_speed(Soft *soft, uint32_t index, ScreeVec other_velocity, double radius) {
    double speed = scree_distance(soft->world->tracks[index].velocity, other_velocity);
    if (speed * soft->step > radius) {
        fail(
            &soft->long_step, STATUS_FAILED,
            "at time %.9g particle %lld comes by a wall or another at %.3g radii a step, and could "
            "pass through unseen. Shorten the integrator's step to well under %.3g, or make it "
            "auto",
            soft->world->drift.start, (long long)soft->world->bodies[index].id,
            speed * soft->step / radius, radius / speed);
    }
}

static bool is_fast(const Soft *soft, uint32_t index) {
    const Track *track = &soft->world->tracks[index];
    return 4 * scree_dot(track->velocity, track->velocity) * soft->step * soft->step >
           track->radius * track->radius;
}

static bool may_meet(const World *world, uint32_t first, uint32_t second) {
    const Body *a = &world->bodies[first];
    const Body *b = &world->bodies[second];
    return (is_owned(a) || is_owned(b)) && !(is_stuck(a) && is_stuck(b)) &&
           (!world->has_transparent_pairs || can_meet(world, first, second));
}

static void list_pairs(Soft *soft, uint32_t index, Indices *found) {
    const World *world = soft->world;
    for (size_t i = 0; is_fast(soft, index) && i < found->count; i++) {
        const Track *other = &world->tracks[found->items[i]];
        if (may_meet(world, index, found->items[i])) {
            check_speed(soft, index, other->velocity, world->tracks[index].radius + other->radius);
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < found->count; i++) {
        found->items[count] = found->items[i];
        count += found->items[i] > index;
    }
    sort_few(found->items, count);
    soft->listed = pages_resize(soft->listed, soft->listed_count + count + 64, sizeof(Couple));
    for (size_t i = 0; i < count; i++) {
        uint32_t other = found->items[i];
        if ((i == 0 || other != found->items[i - 1]) && may_meet(world, index, other)) {
            bool is_first = world->bodies[index].id < world->bodies[other].id;
            soft->listed[soft->listed_count++] =
                is_first ? (Couple){index, other} : (Couple){other, index};
        }
    }
}

static void list_walls(Soft *soft, uint32_t index, Ball ball, Indices *found) {
    const World *world = soft->world;
    found->count = 0;
    near_walls_find(&soft->walls, world, index, ball, 0, found);
    sort_few(found->items, found->count);
    for (size_t i = 0; i < found->count; i++) {
        if (i == 0 || found->items[i] != found->items[i - 1]) {
            *ARRAY_PUSH(soft->listed_walls) = (Couple){found->items[i], index};
            check_speed(soft, index, world->walls[found->items[i]].velocity,
                        world->tracks[index].radius);
        }
    }
}

/* Returns each particle's first pair. */
static uint32_t *find_neighbours(Soft *soft) {
    const World *world = soft->world;
    double unit = soft->domain->scales.mean_radius;
    Tree tree = {.search = tree_search_for(soft->width)};
    tree_build(&tree, &(BallSource){soft, world->count, skin_ball, NULL}, unit);
    near_walls_reset(&soft->walls, world, 0, WALL_SKIN * unit);
    uint32_t *starts = allocate(world->count + 1, sizeof *starts);
    Indices found = {0};
    soft->listed_count = soft->listed_walls.count = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        Ball ball = soft_skin_ball(soft, index);
        tree_find(&tree, &world->space, ball, &found);
        list_pairs(soft, index, &found);
        starts[index + 1] = (uint32_t)soft->listed_count;
        /* A ghost's walls may shield it from this rank's particles. */
        if (!is_stuck(&world->bodies[index])) {
            list_walls(soft, index, ball, &found);
        }
    }
    soft_pad(soft, soft->listed, soft->listed_count);
    free(found.items);
    tree_free(&tree);
    return starts;
}

void soft_unlist(Soft *soft) {
    if (!soft->is_loaded) {
        return;
    }
    bool are_many = soft->world->count >= MANY;
    soft_store_state(soft);
    if (are_many) {
        soft_drop_state(soft);
    }
    soft->memos.history_size = soft->history_size;
    soft_export(soft, false, &soft->memos);
    if (are_many) {
        soft_drop_lists(soft);
    }
    world_keep_owned(soft->world);
    soft->is_loaded = false;
}

void soft_list(Soft *soft, bool reorders) {
    World *world = soft->world;
    soft_tune_skin(soft, THICK);
    if (reorders) {
        give_keys(soft);
    }
    soft_share_out(soft, reorders || soft->listings == 0);
    sort_by_key(world);
    uint32_t *starts = find_neighbours(soft);
    IdMap indices = {0};
    id_map_reserve(&indices, world->count);
    for (uint32_t index = 0; index < world->count; index++) {
        id_map_set(&indices, world->bodies[index].id, index);
    }
    soft_import(soft, &indices, starts);
    soft_index_borders(soft, &indices);
    id_map_free(&indices);
    free(starts);
    soft->memos.bytes.count = 0;
    if (world->count >= MANY) {
        memos_free(&soft->memos);
    }
    soft_take_state(soft);
    soft_fit_skins(soft);
    soft_prune(soft);
    soft->listings++;
    soft->is_loaded = true;
    soft->is_stale = false;
}

#include "parallel/border.h"

#include "base/pages.h"

/* With less room than this share of the margin, a particle ends the window. */
static const double TIGHT = 0.125;

typedef enum { NOTICE_ADD, NOTICE_DROP, NOTICE_TAKE } NoticeKind;

typedef struct {
    Grain grain;
    uint64_t kind;
} Notice;

void border_init(Border *border, const Ranks *ranks, Engine *engine) {
    size_t count = (size_t)ranks->count;
    *border = (Border){
        .ranks = ranks,
        .engine = engine,
        .cuts = allocate(count, sizeof(Cut)),
        .homes = allocate(count, sizeof(Region)),
        .peers = allocate(count, sizeof(Mail)),
    };
    engine->room = border_room;
    engine->room_context = border;
}

void border_free(Border *border) {
    for (int i = 0; i < border->ranks->count; i++) {
        free(border->peers[i].in.items);
        free(border->peers[i].out.items);
    }
    free(border->peers);
    free(border->cuts);
    free(border->homes);
    lists_free(&border->lists);
    pages_free(border->holders);
    id_map_free(&border->ghosts);
    free(border->moved.items);
    free(border->tight.items);
    free(border->wanted.items);
    free(border->arrived.items);
}

void border_reserve(Border *border) {
    if (border->capacity <= border->engine->world->capacity) {
        border->capacity = border->engine->world->capacity + 1;
        border->holders = pages_resize_sparse(border->holders, border->capacity, sizeof(List));
    }
}

/* From a sphere to a rank's home; negative inside. */
static double gap_to(const Border *border, int rank, ScreeVec position, double radius) {
    return region_distance(&border->homes[rank], &border->engine->world->space, position) - radius;
}

static double room_inside(const Border *border, int rank, ScreeVec position, double radius) {
    return -gap_to(border, rank, position, 0) - radius;
}

void border_find_holders(Border *border, ScreeVec position, double radius) {
    border->wanted.count = 0;
    for (uint32_t peer = 0; peer < border->peer_count; peer++) {
        if (gap_to(border, border->peers[peer].rank, position, radius) <= border->depth) {
            *ARRAY_PUSH(border->wanted) = peer;
        }
    }
}

static bool contains(const uint32_t *items, size_t count, uint32_t item) {
    for (size_t i = 0; i < count; i++) {
        if (items[i] == item) {
            return true;
        }
    }
    return false;
}

static bool is_held_by(const Border *border, uint32_t index, uint32_t peer) {
    if (border->engine->world->bodies[index].role != ROLE_SHARED) {
        return false;
    }
    List holders = border->holders[index];
    return contains(list_items(&border->lists, holders), holders.count, peer);
}

static void keep_wanted_holders(Border *border, uint32_t index) {
    const Indices *wanted = &border->wanted;
    if (wanted->count || border->holders[index].count) {
        list_assign(&border->lists, &border->holders[index], wanted->items, wanted->count, 0);
    }
    border->engine->world->bodies[index].role = wanted->count ? ROLE_SHARED : ROLE_PRIVATE;
}

/* `*is_near` tells whether any other rank should hold the particle. */
static double room_of(const Border *border, uint32_t index, ScreeVec position, bool *is_near) {
    double radius = border->engine->world->tracks[index].radius;
    double room = room_inside(border, border->ranks->rank, position, radius);
    *is_near = false;
    for (uint32_t peer = 0; peer < border->peer_count; peer++) {
        double gap = gap_to(border, border->peers[peer].rank, position, radius);
        *is_near = *is_near || gap <= border->depth;
        if (gap < room && !is_held_by(border, index, peer)) {
            room = gap;
        }
    }
    return 0.99 * room;
}

double border_room(void *context, uint32_t index, ScreeVec position) {
    Border *border = context;
    Engine *engine = border->engine;
    if (border->loading) {
        border_find_holders(border, position, engine->world->tracks[index].radius);
        keep_wanted_holders(border, index);
    }
    bool is_near = false;
    double room = room_of(border, index, position, &is_near);
    double least = TIGHT * lesser(border->margin, border->depth);
    if (room < least) {
        engine->stop = lesser(engine->stop, engine->now);
        *ARRAY_PUSH(border->tight) = index;
        return least;
    }
    if (!border->loading && (is_near || engine->world->bodies[index].role == ROLE_SHARED)) {
        *ARRAY_PUSH(border->moved) = index;
    }
    return room;
}

static void post(Border *border, uint32_t peer, NoticeKind kind, uint32_t index) {
    Notice notice = {world_grain(border->engine->world, index), kind};
    bytes_append(&border->peers[peer].out, &notice, sizeof notice);
}

static void mend_leash(Border *border, uint32_t index) {
    Engine *engine = border->engine;
    const Plan *plan = &engine->plans[index];
    bool is_near = false;
    if (room_of(border, index, plan->anchor, &is_near) < 0.995 * plan->leash) {
        engine_mend(engine, index, true);
    }
}

static void examine(Border *border, uint32_t index) {
    World *world = border->engine->world;
    if (!is_owned(&world->bodies[index])) {
        return;
    }
    ScreeVec position = border_position(border, index, border->engine->now);
    double radius = world->tracks[index].radius;
    int self = border->ranks->rank;
    int owner = cuts_owner(border->cuts, border->ranks->count, position);
    if (room_inside(border, owner, position, radius) < border->margin / 2) {
        owner = self;
        border->is_outgrown |= room_inside(border, self, position, radius) < border->margin / 4;
    }
    border_find_holders(border, position, radius);
    for (uint32_t peer = 0; peer < border->peer_count; peer++) {
        bool is_wanted = contains(border->wanted.items, border->wanted.count, peer);
        if (is_wanted != is_held_by(border, index, peer)) {
            post(border, peer, is_wanted ? NOTICE_ADD : NOTICE_DROP, index);
        }
        if (border->peers[peer].rank == owner) {
            post(border, peer, NOTICE_TAKE, index);
        }
    }
    if (owner == self) {
        keep_wanted_holders(border, index);
        return;
    }
    list_assign(&border->lists, &border->holders[index], NULL, 0, 0);
    world->bodies[index].role = ROLE_GHOST;
    id_map_set(&border->ghosts, world->bodies[index].id, index);
}

static void take_notice(Border *border, Notice *notice) {
    Engine *engine = border->engine;
    int64_t id = notice->grain.body.id;
    if (notice->kind == NOTICE_ADD) {
        notice->grain.body.role = ROLE_GHOST;
        uint32_t index = engine_add(engine, &notice->grain);
        border_reserve(border);
        id_map_set(&border->ghosts, id, index);
        engine_mend(engine, index, true);
        return;
    }
    uint32_t index = id_map_get(&border->ghosts, id);
    if (notice->kind == NOTICE_DROP) {
        engine_remove(engine, index);
        return;
    }
    border_find_holders(border, border_position(border, index, engine->now),
                        notice->grain.track.radius);
    keep_wanted_holders(border, index);
    *ARRAY_PUSH(border->arrived) = index;
}

void border_update(Border *border) {
    Indices *pending = &border->arrived;
    pending->count = 0;
    for (size_t i = 0; i < border->moved.count + border->tight.count; i++) {
        size_t moved = border->moved.count;
        uint32_t index = i < moved ? border->moved.items[i] : border->tight.items[i - moved];
        examine(border, index);
        *ARRAY_PUSH(*pending) = index;
    }
    border->moved.count = border->tight.count = 0;

    ranks_swap(border->ranks, border->peers, border->peer_count);
    for (size_t peer = 0; peer < border->peer_count; peer++) {
        const Bytes *in = &border->peers[peer].in;
        for (size_t at = 0; at < in->count; at += sizeof(Notice)) {
            take_notice(border, (Notice *)(void *)(in->items + at));
        }
    }
    for (size_t i = 0; i < pending->count; i++) {
        if (is_owned(&border->engine->world->bodies[pending->items[i]])) {
            mend_leash(border, pending->items[i]);
        }
    }
}

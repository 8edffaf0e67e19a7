#include "parallel/halo.h"

#include "base/pages.h"

/* With less room than this share of the margin, a particle stops the loop. */
static const double TIGHT = 0.125;

/* A notice is its kind, in eight bytes, and a packed particle. */
typedef enum { NOTICE_ADD, NOTICE_DROP, NOTICE_TAKE } NoticeKind;

void halo_init(Halo *halo, const Ranks *ranks, Neighbours *near) {
    size_t count = (size_t)ranks->count;
    *halo = (Halo){
        .ranks = ranks,
        .near = near,
        .cuts = allocate(count, sizeof(Cut)),
        .homes = allocate(count, sizeof(Region)),
        .peers = allocate(count, sizeof(Mail)),
    };
    near->room = halo_room;
    near->room_context = halo;
}

void halo_free(Halo *halo) {
    for (int i = 0; i < halo->ranks->count; i++) {
        free(halo->peers[i].in.items);
        free(halo->peers[i].out.items);
    }
    free(halo->peers);
    free(halo->cuts);
    free(halo->homes);
    lists_free(&halo->lists);
    pages_free(halo->holders);
    id_map_free(&halo->ghosts);
    free(halo->moved.items);
    free(halo->tight.items);
    free(halo->wanted.items);
    free(halo->arrived.items);
    free(halo->relisted.items);
}

void halo_reserve(Halo *halo) {
    if (halo->capacity <= halo->near->world->capacity) {
        halo->capacity = halo->near->world->capacity + 1;
        halo->holders = pages_resize_sparse(halo->holders, halo->capacity, sizeof(List));
    }
}

/* From a sphere to a rank's home; negative inside. */
static double gap_to(const Halo *halo, int rank, ScreeVec position, double radius) {
    return region_distance(&halo->homes[rank], &halo->near->world->space, position) - radius;
}

static double room_inside(const Halo *halo, int rank, ScreeVec position, double radius) {
    return -gap_to(halo, rank, position, 0) - radius;
}

void halo_find_holders(Halo *halo, ScreeVec position, double radius) {
    halo->wanted.count = 0;
    for (uint32_t peer = 0; peer < halo->peer_count; peer++) {
        if (gap_to(halo, halo->peers[peer].rank, position, radius) <= halo->depth) {
            *ARRAY_PUSH(halo->wanted) = peer;
        }
    }
}

static bool is_held_by(const Halo *halo, uint32_t index, uint32_t peer) {
    if (halo->near->world->bodies[index].role != ROLE_SHARED) {
        return false;
    }
    List holders = halo->holders[index];
    return has_item(list_items(&halo->lists, holders), holders.count, peer);
}

static void keep_wanted_holders(Halo *halo, uint32_t index) {
    const Indices *wanted = &halo->wanted;
    if (wanted->count || halo->holders[index].count) {
        list_assign(&halo->lists, &halo->holders[index], wanted->items, wanted->count, 0);
    }
    halo->near->world->bodies[index].role = wanted->count ? ROLE_SHARED : ROLE_PRIVATE;
}

/* `*is_near` tells whether any other rank should hold the particle. */
static double room_of(const Halo *halo, uint32_t index, ScreeVec position, bool *is_near) {
    double radius = halo->near->world->tracks[index].radius;
    double room = room_inside(halo, halo->ranks->rank, position, radius);
    *is_near = false;
    for (uint32_t peer = 0; peer < halo->peer_count; peer++) {
        double gap = gap_to(halo, halo->peers[peer].rank, position, radius);
        *is_near = *is_near || gap <= halo->depth;
        if (gap < room && !is_held_by(halo, index, peer)) {
            room = gap;
        }
    }
    return 0.99 * room;
}

double halo_room(void *context, uint32_t index, ScreeVec position) {
    Halo *halo = context;
    Neighbours *near = halo->near;
    if (halo->loading) {
        halo_find_holders(halo, position, near->world->tracks[index].radius);
        keep_wanted_holders(halo, index);
    }
    bool is_near = false;
    double room = room_of(halo, index, position, &is_near);
    double least = TIGHT * lesser(halo->margin, halo->depth);
    if (room < least) {
        near->until = lesser(near->until, near->now);
        *ARRAY_PUSH(halo->tight) = index;
        return least;
    }
    if (!halo->loading && (is_near || near->world->bodies[index].role == ROLE_SHARED)) {
        *ARRAY_PUSH(halo->moved) = index;
    }
    return room;
}

static void post(Halo *halo, uint32_t peer, NoticeKind kind, uint32_t index) {
    uint64_t word = kind;
    bytes_append(&halo->peers[peer].out, &word, sizeof word);
    world_pack(halo->near->world, index, &halo->peers[peer].out);
}

static void mend_skin(Halo *halo, uint32_t index) {
    Neighbours *near = halo->near;
    const Vicinity *vicinity = &near->vicinities[index];
    bool is_near = false;
    if (room_of(halo, index, vicinity->anchor, &is_near) < 0.995 * vicinity->skin) {
        neighbours_relist(near, index, vicinity->skin);
        *ARRAY_PUSH(halo->relisted) = index;
    }
}

static void examine(Halo *halo, uint32_t index) {
    World *world = halo->near->world;
    if (!is_owned(&world->bodies[index])) {
        return;
    }
    ScreeVec position = halo_position(halo, index, halo->near->now);
    double radius = world->tracks[index].radius;
    int self = halo->ranks->rank;
    int owner = cuts_owner(halo->cuts, halo->ranks->count, position);
    if (room_inside(halo, owner, position, radius) < halo->margin / 2) {
        owner = self;
        halo->is_outgrown |= room_inside(halo, self, position, radius) < halo->margin / 4;
    }
    halo_find_holders(halo, position, radius);
    for (uint32_t peer = 0; peer < halo->peer_count; peer++) {
        bool is_wanted = has_item(halo->wanted.items, halo->wanted.count, peer);
        if (is_wanted != is_held_by(halo, index, peer)) {
            post(halo, peer, is_wanted ? NOTICE_ADD : NOTICE_DROP, index);
        }
        if (halo->peers[peer].rank == owner) {
            post(halo, peer, NOTICE_TAKE, index);
        }
    }
    if (owner == self) {
        keep_wanted_holders(halo, index);
        return;
    }
    list_assign(&halo->lists, &halo->holders[index], NULL, 0, 0);
    world->bodies[index].role = ROLE_GHOST;
    id_map_set(&halo->ghosts, world->bodies[index].id, index);
}

static void take_notice(Halo *halo, uint64_t kind, Grain *grain) {
    Neighbours *near = halo->near;
    int64_t id = grain->body.id;
    if (kind == NOTICE_ADD) {
        grain->body.role = ROLE_GHOST;
        uint32_t index = neighbours_add(near, grain, packed_properties(grain));
        halo_reserve(halo);
        id_map_set(&halo->ghosts, id, index);
        neighbours_mend(near, index);
        *ARRAY_PUSH(halo->relisted) = index;
        return;
    }
    uint32_t index = id_map_get(&halo->ghosts, id);
    if (kind == NOTICE_DROP) {
        neighbours_remove(near, index);
        return;
    }
    halo_find_holders(halo, halo_position(halo, index, near->now), grain->track.radius);
    keep_wanted_holders(halo, index);
    *ARRAY_PUSH(halo->arrived) = index;
}

void halo_update(Halo *halo) {
    Indices *pending = &halo->arrived;
    pending->count = halo->relisted.count = 0;
    for (size_t i = 0; i < halo->moved.count + halo->tight.count; i++) {
        size_t moved = halo->moved.count;
        uint32_t index = i < moved ? halo->moved.items[i] : halo->tight.items[i - moved];
        examine(halo, index);
        *ARRAY_PUSH(*pending) = index;
    }
    halo->moved.count = halo->tight.count = 0;

    ranks_swap(halo->ranks, halo->peers, halo->peer_count);
    for (size_t peer = 0; peer < halo->peer_count; peer++) {
        const Bytes *in = &halo->peers[peer].in;
        size_t size = sizeof(uint64_t) + world_packed_size(halo->near->world);
        for (size_t at = 0; at < in->count; at += size) {
            uint64_t *kind = (uint64_t *)(void *)(in->items + at);
            take_notice(halo, *kind, (Grain *)(void *)(kind + 1));
        }
    }
    for (size_t i = 0; i < pending->count; i++) {
        if (is_owned(&halo->near->world->bodies[pending->items[i]])) {
            mend_skin(halo, pending->items[i]);
        }
    }
}

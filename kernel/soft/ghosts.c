/* Soft spheres on several ranks. A rank holds a ghost of every particle whose skin may meet one of
   its own, and works out the contacts across a border just as its neighbour does. */
#include "base/threshold.h"
#include "soft/soft.h"

/* Memos that go round at a time. */
enum { PIECE = THRESHOLD(1 << 14, 7) };

static void swap_with_all(Soft *soft) {
    const Ranks *ranks = soft->domain->ranks;
    for (int rank = 0; rank < ranks->count; rank++) {
        soft->mail[rank].rank = rank;
    }
    ranks_swap(ranks, soft->mail, (size_t)ranks->count);
}

static void take_grains(Soft *soft, Role role) {
    World *world = soft->world;
    for (int rank = 0; rank < soft->domain->ranks->count; rank++) {
        const Bytes *in = &soft->mail[rank].in;
        soft->borders[rank].received.count = 0;
        for (size_t at = 0; at < in->count; at += world_packed_size(world)) {
            Grain *grain = (Grain *)(void *)(in->items + at);
            grain->body.role = role;
            world_add(world, grain, packed_properties(grain));
            *ARRAY_PUSH(soft->borders[rank].received) = grain->body.id;
        }
    }
}

static ScreeVec place_of(const World *world, uint32_t index) {
    return space_wrap(&world->space, world->tracks[index].position);
}

static void send_memos(Soft *soft, const IdMap *leavers) {
    Memos *memos = &soft->memos;
    for (size_t i = 0; leavers->count && i < memos_count(memos); i++) {
        const Memo *memo = memos_at(memos, i);
        uint32_t owners[] = {memo->a < 0 ? NO_INDEX : id_map_find(leavers, memo->a),
                             id_map_find(leavers, memo->b)};
        for (int side = 0; side < 2; side++) {
            if (owners[side] != NO_INDEX) {
                bytes_append(&soft->mail[owners[side]].out, memo, memo_size(memos));
            }
        }
    }
    swap_with_all(soft);
    for (int rank = 0; rank < soft->domain->ranks->count; rank++) {
        bytes_append(&memos->bytes, soft->mail[rank].in.items, soft->mail[rank].in.count);
    }
}

static void migrate(Soft *soft) {
    const Ranks *ranks = soft->domain->ranks;
    World *world = soft->world;
    IdMap leavers = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        int owner = cuts_owner(soft->cuts, ranks->count, place_of(world, index));
        if (owner != ranks->rank) {
            world_pack(world, index, &soft->mail[owner].out);
            id_map_set(&leavers, world->bodies[index].id, (uint32_t)owner);
            world->bodies[index].role = ROLE_GHOST;
        }
    }
    world_keep_owned(world);
    swap_with_all(soft);
    take_grains(soft, ROLE_PRIVATE);
    send_memos(soft, &leavers);
    id_map_free(&leavers);
}

/* For each rank, the box around its particles' skins. */
static Region *find_homes(const Soft *soft) {
    const Ranks *ranks = soft->domain->ranks;
    Region *homes = allocate((size_t)ranks->count, sizeof *homes);
    Region home = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (uint32_t index = 0; index < soft->world->count; index++) {
        Ball ball = soft_skin_ball(soft, index);
        for (int axis = 0; axis < 3; axis++) {
            home.low[axis] =
                lesser(home.low[axis], scree_component(ball.centre, axis) - ball.radius);
            home.high[axis] =
                greater(home.high[axis], scree_component(ball.centre, axis) + ball.radius);
        }
    }
    homes[ranks->rank] = home;
    ranks_add(ranks, (double *)homes, (size_t)ranks->count * (sizeof home / sizeof(double)));
    return homes;
}

static void fetch_ghosts(Soft *soft) {
    const Ranks *ranks = soft->domain->ranks;
    const World *world = soft->world;
    Region *homes = find_homes(soft);
    for (int rank = 0; rank < ranks->count; rank++) {
        soft->borders[rank].sent.count = 0;
        if (rank == ranks->rank || isinf(homes[rank].low[0]) ||
            !regions_are_near(&homes[rank], &homes[ranks->rank], &world->space, 0)) {
            continue;
        }
        for (uint32_t index = 0; index < world->count; index++) {
            Ball ball = soft_skin_ball(soft, index);
            if (region_distance(&homes[rank], &world->space, ball.centre) <= ball.radius) {
                world_pack(world, index, &soft->mail[rank].out);
                *ARRAY_PUSH(soft->borders[rank].sent) = world->bodies[index].id;
            }
        }
    }
    free(homes);
    swap_with_all(soft);
    take_grains(soft, ROLE_GHOST);
}

void soft_share_out(Soft *soft, bool cuts_anew) {
    const Ranks *ranks = soft->domain->ranks;
    if (ranks->count == 1) {
        return;
    }
    if (cuts_anew) {
        uint32_t *idle = allocate(soft->world->count / ACTIVITY_GROUP + 1, sizeof *idle);
        bisect(ranks, soft->world, 0, 1, idle, soft->cuts);
        free(idle);
    }
    migrate(soft);
    fetch_ghosts(soft);
}

void soft_deal_memos(Soft *soft) {
    const Ranks *ranks = soft->domain->ranks;
    if (ranks->count == 1) {
        return;
    }
    IdMap own = {0};
    for (uint32_t index = 0; index < soft->world->count; index++) {
        id_map_set(&own, soft->world->bodies[index].id, index);
    }
    Memos held = soft->memos;
    Memos piece = {.history_size = held.history_size};
    size_t size = memo_size(&held);
    soft->memos.bytes = (Bytes){0};
    piece.bytes.items = allocate(PIECE, size);
    for (int dealer = 0; dealer < ranks->count; dealer++) {
        size_t all = memos_count(&held);
        ranks_broadcast(ranks, &all, sizeof all, dealer);
        for (size_t first = 0; first < all; first += PIECE) {
            size_t count = all - first < PIECE ? all - first : PIECE;
            if (dealer == ranks->rank) {
                memcpy(piece.bytes.items, memos_at(&held, first), count * size);
            }
            ranks_broadcast(ranks, piece.bytes.items, count * size, dealer);
            for (size_t i = 0; i < count; i++) {
                const Memo *memo = memos_at(&piece, i);
                if (id_map_find(&own, memo->b) != NO_INDEX ||
                    (memo->a >= 0 && id_map_find(&own, memo->a) != NO_INDEX)) {
                    memcpy(memos_add(&soft->memos), memo, size);
                }
            }
        }
    }
    memos_free(&held);
    memos_free(&piece);
    id_map_free(&own);
}

void soft_index_borders(Soft *soft, const IdMap *indices) {
    soft->peer_count = 0;
    for (int rank = 0; rank < soft->domain->ranks->count; rank++) {
        Border *border = &soft->borders[rank];
        for (size_t i = 0; i < border->sent.count; i++) {
            border->sent.items[i] = id_map_get(indices, border->sent.items[i]);
        }
        for (size_t i = 0; i < border->received.count; i++) {
            border->received.items[i] = id_map_get(indices, border->received.items[i]);
        }
        if (border->sent.count || border->received.count) {
            soft->mail[soft->peer_count++].rank = rank;
        }
    }
}

/* What changes of a particle in a sweep. */
typedef struct {
    Ball ball;
    ScreeVec velocity, spin;
} News;

void soft_refresh_ghosts(Soft *soft) {
    for (size_t peer = 0; peer < soft->peer_count; peer++) {
        const Border *border = &soft->borders[soft->mail[peer].rank];
        News *news = bytes_extend(&soft->mail[peer].out, border->sent.count * sizeof *news);
        for (size_t i = 0; i < border->sent.count; i++) {
            int64_t index = border->sent.items[i];
            news[i] =
                (News){soft->balls[index], soft->paces[index].velocity, soft->paces[index].spin};
        }
    }
    ranks_swap(soft->domain->ranks, soft->mail, soft->peer_count);
    for (size_t peer = 0; peer < soft->peer_count; peer++) {
        const Border *border = &soft->borders[soft->mail[peer].rank];
        const News *news = (const News *)(const void *)soft->mail[peer].in.items;
        for (size_t i = 0; i < border->received.count; i++) {
            int64_t index = border->received.items[i];
            soft->balls[index] = news[i].ball;
            soft->paces[index].velocity = news[i].velocity;
            soft->paces[index].spin = news[i].spin;
        }
    }
}

/* Laying the particles out over the ranks afresh. */
#include "parallel/halo.h"

#include "base/pages.h"
#include "base/threshold.h"

/* Particles that a rank sends in one round, so that buffers stay small. */
enum { ROUND = THRESHOLD(1 << 10, 5) };

/* A home takes spheres up to so many mean radii anywhere in its cell, and stretches for others. */
static const double ORDINARY_RADIUS = 4;

static void add_received(const Mail *mail, size_t count, World *world, Role role) {
    for (size_t i = 0; i < count; i++) {
        for (size_t at = 0; at < mail[i].in.count; at += world_packed_size(world)) {
            Grain *grain = (Grain *)(void *)(mail[i].in.items + at);
            grain->body.role = role;
            world_add(world, grain, packed_properties(grain));
        }
    }
}

static bool any_rank(const Ranks *ranks, bool condition) {
    double any = condition;
    ranks_max(ranks, &any, 1);
    return any > 0;
}

static void migrate(Halo *halo, double now) {
    const Ranks *ranks = halo->ranks;
    World *world = halo->near->world;
    size_t count = (size_t)ranks->count;
    for (int rank = 0; rank < ranks->count; rank++) {
        halo->peers[rank].rank = rank;
    }
    uint32_t index = 0;
    do {
        for (size_t sent = 0; index < world->count && sent < ROUND;) {
            int owner = cuts_owner(halo->cuts, ranks->count, halo_position(halo, index, now));
            if (owner == ranks->rank) {
                index++;
                continue;
            }
            world_pack(world, index, &halo->peers[owner].out);
            sent++;
            world_move(world, index, --world->count);
        }
        ranks_swap(ranks, halo->peers, count);
        add_received(halo->peers, count, world, ROLE_PRIVATE);
    } while (any_rank(ranks, index < world->count));
}

static Region own_home(const Halo *halo, Scales scales, double now) {
    const World *world = halo->near->world;
    Region home = cuts_cell(halo->cuts, halo->ranks->count, &world->space, halo->ranks->rank);
    double ordinary = lesser(scales.largest_radius, ORDINARY_RADIUS * scales.mean_radius);
    for (int axis = 0; axis < 3; axis++) {
        home.low[axis] -= ordinary + halo->margin;
        home.high[axis] += ordinary + halo->margin;
    }
    for (uint32_t index = 0; index < world->count; index++) {
        double radius = world->tracks[index].radius;
        for (int axis = 0; radius > ordinary && axis < 3; axis++) {
            double at = scree_component(halo_position(halo, index, now), axis);
            double reach = 1.05 * radius + halo->margin;
            home.low[axis] = lesser(home.low[axis], at - reach);
            home.high[axis] = greater(home.high[axis], at + reach);
        }
    }
    return home;
}

static void find_peers(Halo *halo, Scales scales, double now) {
    const Ranks *ranks = halo->ranks;
    const Space *space = &halo->near->world->space;
    for (int rank = 0; rank < ranks->count; rank++) {
        halo->homes[rank] =
            (Region){{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    }
    Region home = halo->homes[ranks->rank] = own_home(halo, scales, now);
    ranks_max(ranks, (double *)halo->homes, (size_t)ranks->count * (sizeof home / sizeof(double)));
    halo->peer_count = 0;
    for (int rank = 0; rank < ranks->count; rank++) {
        if (rank != ranks->rank &&
            regions_are_near(&home, &halo->homes[rank], space, 1.01 * halo->depth)) {
            halo->peers[halo->peer_count++].rank = rank;
        }
    }
}

static void fetch_ghosts(Halo *halo, double now) {
    World *world = halo->near->world;
    uint32_t owned = world->count;
    uint32_t index = 0;
    do {
        for (size_t sent = 0; index < owned && sent < ROUND; index++) {
            halo_find_holders(halo, halo_position(halo, index, now), world->tracks[index].radius);
            for (size_t i = 0; i < halo->wanted.count; i++, sent++) {
                world_pack(world, index, &halo->peers[halo->wanted.items[i]].out);
            }
        }
        ranks_swap(halo->ranks, halo->peers, halo->peer_count);
        add_received(halo->peers, halo->peer_count, world, ROLE_GHOST);
    } while (any_rank(halo->ranks, index < owned));
}

void halo_lay_out(Halo *halo, Scales scales, double now) {
    World *world = halo->near->world;
    lists_free(&halo->lists);
    id_map_free(&halo->ghosts);
    pages_free(halo->holders);
    halo->holders = NULL;
    halo->capacity = 0;
    halo->moved.count = halo->tight.count = 0;
    halo->is_outgrown = false;

    world_keep_owned(world);
    migrate(halo, now);
    find_peers(halo, scales, now);
    fetch_ghosts(halo, now);

    halo_reserve(halo);
    halo->loading = true;
    neighbours_load(halo->near, scales, now, false);
    halo->loading = false;
    for (uint32_t index = 0; index < world->count; index++) {
        if (world->bodies[index].role == ROLE_GHOST) {
            id_map_set(&halo->ghosts, world->bodies[index].id, index);
        }
    }
}

/* Laying the particles out over the ranks afresh. */
#include "parallel/border.h"

#include "base/pages.h"

/* Particles that a rank sends in one round, so that buffers stay small. */
enum { ROUND = 1 << 10 };

/* A home takes spheres up to so many mean radii anywhere in its cell, and stretches for others. */
static const double ORDINARY_RADIUS = 4;

static void post(Mail *mail, const World *world, uint32_t index) {
    Grain grain = world_grain(world, index);
    bytes_append(&mail->out, &grain, sizeof grain);
}

static void add_received(const Mail *mail, size_t count, World *world, Role role) {
    for (size_t i = 0; i < count; i++) {
        for (size_t at = 0; at < mail[i].in.count; at += sizeof(Grain)) {
            Grain *grain = (Grain *)(void *)(mail[i].in.items + at);
            grain->body.role = role;
            world_add(world, grain);
        }
    }
}

static bool any_rank(const Ranks *ranks, bool condition) {
    double any = condition;
    ranks_max(ranks, &any, 1);
    return any > 0;
}

static void migrate(Border *border, double now) {
    const Ranks *ranks = border->ranks;
    World *world = border->engine->world;
    size_t count = (size_t)ranks->count;
    for (int rank = 0; rank < ranks->count; rank++) {
        border->peers[rank].rank = rank;
    }
    uint32_t index = 0;
    do {
        for (size_t sent = 0; index < world->count && sent < ROUND;) {
            int owner = cuts_owner(border->cuts, ranks->count, border_position(border, index, now));
            if (owner == ranks->rank) {
                index++;
                continue;
            }
            post(&border->peers[owner], world, index);
            sent++;
            world->count--;
            world->tracks[index] = world->tracks[world->count];
            world->bodies[index] = world->bodies[world->count];
        }
        ranks_swap(ranks, border->peers, count);
        add_received(border->peers, count, world, ROLE_PRIVATE);
    } while (any_rank(ranks, index < world->count));
}

static Region own_home(const Border *border, Scales scales, double now) {
    const World *world = border->engine->world;
    Region home = cuts_cell(border->cuts, border->ranks->count, &world->space, border->ranks->rank);
    double ordinary = lesser(scales.largest_radius, ORDINARY_RADIUS * scales.mean_radius);
    for (int axis = 0; axis < 3; axis++) {
        home.low[axis] -= ordinary + border->margin;
        home.high[axis] += ordinary + border->margin;
    }
    for (uint32_t index = 0; index < world->count; index++) {
        double radius = world->tracks[index].radius;
        for (int axis = 0; radius > ordinary && axis < 3; axis++) {
            double at = scree_component(border_position(border, index, now), axis);
            double reach = 1.05 * radius + border->margin;
            home.low[axis] = lesser(home.low[axis], at - reach);
            home.high[axis] = greater(home.high[axis], at + reach);
        }
    }
    return home;
}

static void find_peers(Border *border, Scales scales, double now) {
    const Ranks *ranks = border->ranks;
    const Space *space = &border->engine->world->space;
    for (int rank = 0; rank < ranks->count; rank++) {
        border->homes[rank] =
            (Region){{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    }
    Region home = border->homes[ranks->rank] = own_home(border, scales, now);
    ranks_max(ranks, (double *)border->homes,
              (size_t)ranks->count * (sizeof home / sizeof(double)));
    border->peer_count = 0;
    for (int rank = 0; rank < ranks->count; rank++) {
        if (rank != ranks->rank &&
            regions_are_near(&home, &border->homes[rank], space, 1.01 * border->depth)) {
            border->peers[border->peer_count++].rank = rank;
        }
    }
}

static void fetch_ghosts(Border *border, double now) {
    World *world = border->engine->world;
    uint32_t owned = world->count;
    uint32_t index = 0;
    do {
        for (size_t sent = 0; index < owned && sent < ROUND; index++) {
            border_find_holders(border, border_position(border, index, now),
                                world->tracks[index].radius);
            for (size_t i = 0; i < border->wanted.count; i++, sent++) {
                post(&border->peers[border->wanted.items[i]], world, index);
            }
        }
        ranks_swap(border->ranks, border->peers, border->peer_count);
        add_received(border->peers, border->peer_count, world, ROLE_GHOST);
    } while (any_rank(border->ranks, index < owned));
}

void border_lay_out(Border *border, Scales scales, double now) {
    World *world = border->engine->world;
    lists_free(&border->lists);
    id_map_free(&border->ghosts);
    pages_free(border->holders);
    border->holders = NULL;
    border->capacity = 0;
    border->moved.count = border->tight.count = 0;
    border->is_outgrown = false;

    world_keep_owned(world);
    migrate(border, now);
    find_peers(border, scales, now);
    fetch_ghosts(border, now);

    border_reserve(border);
    border->loading = true;
    engine_load(border->engine, scales, now, false);
    border->loading = false;
    for (uint32_t index = 0; index < world->count; index++) {
        if (world->bodies[index].role == ROLE_GHOST) {
            id_map_set(&border->ghosts, world->bodies[index].id, index);
        }
    }
}

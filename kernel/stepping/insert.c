/* Particles that enter within a drift. The cost is theirs and their neighbours', not the run's. */
#include "physics/fields.h"
#include "search/overlap.h"
#include "stepping/simulation.h"

static int by_id(const void *a, const void *b) {
    int64_t first = ((const Grain *)a)->body.id;
    int64_t second = ((const Grain *)b)->body.id;
    return (first > second) - (first < second);
}

static void pack_if_within(const Simulation *sim, uint32_t index, const Region *box, Bytes *into) {
    const World *world = &sim->world;
    Sphere sphere = world_sphere(world, index, sim->cursor.now);
    if (is_owned(&world->bodies[index]) &&
        region_distance(box, &world->space, sphere.position) < sphere.radius) {
        world_pack(world, index, into);
    }
}

void simulation_gather(Simulation *sim, ScreeVec low, ScreeVec high, Bytes *into) {
    const World *world = &sim->world;
    uint8_t *is_seen = sim->domain.near.marks;
    Region box = {{low.x, low.y, low.z}, {high.x, high.y, high.z}};
    Indices found = {0};
    if (world->is_soft) {
        simulation_store(sim);
        for (uint32_t index = 0; index < world->count; index++) {
            pack_if_within(sim, index, &box, into);
        }
    } else {
        neighbours_within(&sim->domain.near, low, high, &found);
    }
    for (size_t i = 0; i < found.count; i++) {
        if (!is_seen[found.items[i]]) {
            pack_if_within(sim, found.items[i], &box, into);
        }
        is_seen[found.items[i]] = 1;
    }
    for (size_t i = 0; i < found.count; i++) {
        is_seen[found.items[i]] = 0;
    }
    free(found.items);
    if (ranks_gather(sim->ranks, into) && into->count) {
        qsort(into->items, into->count / world_packed_size(world), world_packed_size(world), by_id);
    }
}

/* The inverse of `simulation_particle`. */
static Track track_for(const Simulation *sim, const Grain *given) {
    const World *world = &sim->world;
    Track seen = given->track;
    double now = sim->cursor.now;
    Sphere frame = free_sphere(&sim->world, &(Track){0}, now);
    Sphere sphere = {.position = seen.position, .velocity = seen.velocity, .radius = seen.radius};
    double lag = kick_lag(sim, sim->cursor.into_drift);
    ScreeVec pull =
        fields_mean_pull(world, particle_of(world, &sphere, &given->body, packed_properties(given)),
                         cursor_time(&sim->cursor), fabs(lag));
    ScreeVec velocity = scree_add_scaled(seen.velocity, pull, -lag);
    return (Track){scree_sub(seen.position, frame.position), now,
                   scree_sub(velocity, frame.velocity), seen.radius};
}

/* They are shared out with the next lists, and any deep overlap is reported like another. */
static void insert_soft(Simulation *sim, const Bytes *grains) {
    soft_unlist(&sim->soft);
    for (size_t at = 0; sim->ranks->rank == 0 && at < grains->count;
         at += world_packed_size(&sim->world)) {
        const Grain *given = (const Grain *)(const void *)(grains->items + at);
        world_add(&sim->world, &(Grain){track_for(sim, given), given->body},
                  packed_properties(given));
    }
    sim->is_ready = false;
    sim->soft_cursor.next_pull = 0;
    if (soft_review(sim)) {
        soft_get_ready(sim);
    }
}

int64_t simulation_insert(Simulation *sim, const Bytes *grains) {
    if (sim->world.is_soft) {
        insert_soft(sim, grains);
        return -1;
    }
    Domain *domain = &sim->domain;
    Halo *halo = sim->ranks->count > 1 ? &domain->halo : NULL;
    uint32_t first = sim->world.count;
    for (size_t at = 0; at < grains->count; at += world_packed_size(&sim->world)) {
        domain->inserted++;
        const Grain *given = (const Grain *)(const void *)(grains->items + at);
        if (!halo ||
            cuts_owner(halo->cuts, sim->ranks->count, given->track.position) == sim->ranks->rank) {
            neighbours_add(&domain->near, &(Grain){track_for(sim, given), given->body},
                           packed_properties(given));
        }
    }
    Indices added = {0};
    for (uint32_t index = first; index < sim->world.count; index++) {
        *ARRAY_PUSH(added) = index;
        if (halo) {
            halo_reserve(halo);
            *ARRAY_PUSH(halo->moved) = index;
        }
        neighbours_mend(&domain->near, index);
    }
    if (halo) {
        halo_update(halo);
        engine_mend_all(&sim->windows.engine, &halo->relisted);
    }
    engine_mend_all(&sim->windows.engine, &added);
    free(added.items);
    Overlap overlap = overlap_find_from(&domain->near, first, true);
    return overlap.excessive ? sim->world.bodies[overlap.index].id : -1;
}

bool simulation_tidy(Simulation *sim) {
    if (sim->domain.inserted <= sim->domain.particles + 256) {
        return true;
    }
    simulation_unload(sim);
    if (!simulation_load(sim)) {
        return false;
    }
    windows_start_drift(&sim->windows, sim->cursor.now);
    return true;
}

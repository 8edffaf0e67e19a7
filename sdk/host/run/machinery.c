/* What a stage's walls cannot do with the particles that it begins with. */
#include "run/run.h"

static void check_rider(const Wall *host, Error *error) {
    if (host->setup->is_belt && !host->conveys) {
        fail_at(error, host->plugin->where, "the wall '%s': " BELT_RIDERS, host->setup->name);
    }
}

bool machinery_check(Run *run) {
    const World *world = &run->sim.world;
    Sum mass = {0};
    uint64_t count = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        if (is_stuck(body)) {
            check_rider(&world->walls[body->host], run->error);
        } else if (run->sim.free_walls.count && is_owned(body)) {
            sum_add(&mass, body->mass);
            count++;
        }
    }
    ranks_add_sums(run->ranks, &mass, 1);
    ranks_add_counts(run->ranks, &count, 1);
    double mean = sum_value(&mass) / (double)count;
    for (size_t i = 0; i < run->sim.free_walls.count; i++) {
        const Wall *wall = &world->walls[run->sim.free_walls.items[i]];
        if (wall->mass < mean * (1 - 1e-9)) {
            fail_at(run->error, wall->plugin->where,
                    "the free wall '%s' is too light to be stable: its mass is %g, and an average "
                    "particle's %g. Give it at least that 'mass'; 'force' can take the added "
                    "weight off again",
                    wall->setup->name, wall->mass, mean);
        }
    }
    return all_agree(run);
}

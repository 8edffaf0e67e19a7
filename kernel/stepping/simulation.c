#include "stepping/simulation.h"

#include "physics/fields.h"

bool simulation_init(Simulation *sim, Scene *scene, const Ranks *ranks, Error *error) {
    VectorWidth wanted = (VectorWidth)scene->tuning.vector;
    slow_fields_register(scene);
    scene->properties.is_closed = true;
    *sim = (Simulation){.scene = scene,
                        .ranks = ranks,
                        .error = error,
                        .pause = INFINITY,
                        .feed_time = INFINITY,
                        .shown_at = NAN,
                        .width = wanted == VECTOR_AUTO ? widest_vector() : wanted};
    world_init(&sim->world, scene);
    totals_init(&sim->totals, scene->wall_count);
    domain_init(&sim->domain, ranks, scene, &sim->world, sim->width);
    windows_init(&sim->windows, &sim->domain, &sim->totals, sim->width);
    soft_init(&sim->soft, &sim->domain, &sim->totals, sim->width);
    sim->long_range = long_range_new(ranks, sim->width);
    if (sim->width > widest_vector()) {
        fail(error, STATUS_BAD_INPUT,
             "engine.vector: this processor lacks that instruction set; use auto");
    }
    return ranks_agree(ranks, error);
}

void simulation_free(Simulation *sim) {
    for (size_t i = 0; i < sim->warnings.count; i++) {
        free(sim->warnings.items[i]);
    }
    free((void *)sim->warnings.items);
    free(sim->true_slides.items);
    free(sim->masses.items);
    long_range_free(sim->long_range);
    soft_free(&sim->soft);
    windows_free(&sim->windows);
    domain_free(&sim->domain);
    totals_free(&sim->totals);
    world_free(&sim->world);
    free(sim->free_walls.items);
    free(sim->past_slides.items);
}

void simulation_unload(Simulation *sim) {
    engine_forget(&sim->windows.engine);
    domain_unload(&sim->domain);
}

bool simulation_enter_stage(Simulation *sim, size_t stage) {
    double start = sim->scene->stages[stage].start;
    soft_end_stage(sim);
    sim->cursor = (Cursor){.stage = stage, .grid_start = start, .step_start = start};
    simulation_unload(sim);
    free_walls_list(&sim->world, &sim->past_slides);
    world_enter_stage(&sim->world, current_stage(sim), sim->error);
    if (!sim->world.is_soft) {
        memos_free(&sim->soft.memos);
    }
    return ranks_agree(sim->ranks, sim->error);
}

bool simulation_load(Simulation *sim) {
    stand_still(sim);
    if (!domain_measure(&sim->domain, sim->error)) {
        return false;
    }
    windows_lay_out(&sim->windows, sim->cursor.now);
    return true;
}

ScreeParticle simulation_particle(const Simulation *sim, const Track *track, const Body *body,
                                  const double *properties) {
    const World *world = &sim->world;
    const Cursor *cursor = &sim->cursor;
    double now = is_gone(body) ? track->stamp : cursor->now;
    Sphere sphere = any_sphere(world, track, body, now);
    ScreeParticle particle = particle_of(world, &sphere, body, properties);
    if (is_stuck(body)) {
        const Wall *wall = &world->walls[body->host];
        particle.velocity =
            wall_carries(wall, scree_sub(sphere.position, wall_origin(wall, cursor->now)));
        particle.spin = scree_scale(wall->shape.axis, wall->spin);
        particle.stuck = wall->setup->name;
        return particle;
    }
    double into_drift = is_gone(body) ? now - world->frame.time : cursor->into_drift;
    double lag = world->is_soft ? 0 : kick_lag(sim, into_drift);
    if (lag != 0) {
        double time = cursor->step_start + cursor->drifted + into_drift;
        ScreeVec pull = world->has_particle_fields
                            ? fields_mean_pull(world, particle, time, fabs(lag))
                            : world_acceleration(world, sphere.position, time);
        particle.velocity = scree_add_scaled(particle.velocity, pull, lag);
        particle.spin = precessed(world, particle.spin, lag);
    }
    return particle;
}

Totals simulation_totals(const Simulation *sim) {
    Totals totals;
    totals_init(&totals, sim->totals.wall_count);
    totals_copy(&totals, &sim->totals);
    ranks_add_counts(sim->ranks, totals.counts, totals_count_size(&totals));
    ranks_add_sums(sim->ranks, totals.impulses, 3 * totals.wall_count);
    ranks_add_sums(sim->ranks, totals.sums, SUM_KINDS * totals.wall_count);
    ranks_max(sim->ranks, &totals.max_overlap, 1);
    return totals;
}

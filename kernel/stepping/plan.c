/* Having the integrator choose its step. */
#include "physics/materials.h"
#include "stepping/simulation.h"

/* In a step, in radians of a turn or an oscillation. A chord then strays by 1e-5 of the radius. */
static const double CHORD_ANGLE = 0.01;

/* For a wall with a `move` of its own, and no frequency to go by. The config can give another. */
static const double OWN_MOTION_STEP = 1e-4;

/* The step that keeps a wall, and what may be stuck to it, near their true paths. */
static double chord_step(const Wall *wall, bool may_carry) {
    const ScreeMotion *motion = &wall->setup->motion;
    double step = wall->setup->course ? wall->setup->course->step : INFINITY;
    if ((wall->curves || (wall->conveys && may_carry)) && motion->ramp > 0) {
        step = lesser(step, CHORD_ANGLE * motion->ramp);
    }
    if (motion->amplitude != 0 || wall->plugin->wall.move) {
        step = lesser(step, CHORD_ANGLE / fabs(motion->angular_frequency));
    }
    if (may_carry) {
        step = lesser(step, CHORD_ANGLE / fabs(motion->spin));
    }
    return wall->plugin->wall.move && isinf(step) ? OWN_MOTION_STEP : step;
}

/* Returns the step, or 0. */
static double plan(const World *world, const uint64_t *riders, double contact_step, Error *error) {
    const Stage *stage = world->stage;
    const Instance *integrator = stage->integrator;
    ScreePlan plan = {.size = sizeof plan,
                      .varying_field = world->varying_field,
                      .chord_step = contact_step,
                      .contact_step = contact_step};
    for (size_t i = 0; i < stage->wall_count; i++) {
        const WallSetup *wall = &stage->walls[i];
        bool may_carry = is_sticky(world, wall->id) || (riders && riders[wall->id]);
        plan.chord_step = lesser(plan.chord_step, chord_step(&world->walls[wall->id], may_carry));
    }
    if (!integrator->integrator.plan(integrator->self, &plan) || !(plan.step > 0)) {
        return fail_at(error, integrator->where, "the integrator plugin '%s' (%s) set no step",
                       integrator->plugin.name, integrator->path);
    }
    if (stage->end + plan.step / 16 == stage->end) {
        return fail_at(error, integrator->where, "the step %g is too short to reach the time %g",
                       plan.step, stage->end);
    }
    return plan.step;
}

bool simulation_rehearse(Simulation *sim) {
    World world;
    world_init(&world, sim->scene);
    for (size_t i = 0; i < sim->scene->stage_count; i++) {
        if (!world_enter_stage(&world, &sim->scene->stages[i], sim->error) ||
            plan(&world, NULL, world.is_soft ? world.stage->end + 1 : INFINITY, sim->error) == 0) {
            break;
        }
        sim->has_soft_stage |= world.is_soft;
    }
    world_free(&world);
    return ranks_agree(sim->ranks, sim->error);
}

bool simulation_choose_step(Simulation *sim, double contact_step) {
    const World *world = &sim->world;
    uint64_t *riders = allocate(world->wall_count, sizeof *riders);
    for (uint32_t index = 0; index < world->count; index++) {
        if (is_stuck(&world->bodies[index]) && is_owned(&world->bodies[index])) {
            riders[world->bodies[index].host]++;
        }
    }
    ranks_add_counts(sim->ranks, riders, world->wall_count);
    sim->step = plan(world, riders, contact_step, sim->error);
    free(riders);
    return ranks_agree(sim->ranks, sim->error);
}

bool simulation_plan(Simulation *sim) {
    free_walls_find(sim);
    return sim->world.is_soft ? soft_plan(sim) : simulation_choose_step(sim, INFINITY);
}

/* The time loop, and the services that an integrator builds a step from. */
#include "physics/fields.h"
#include "stepping/simulation.h"

/* In an epoch, no particle flies further than so many radii, plus a share of
   its distance from the origin. That bounds the round-off in times and in the falling frame. */
static const double FLIGHT_IN_RADII = 1024;
static const double FLIGHT_SHARE = 0.25;
static const double MOST_DRIFTS_IN_EPOCH = 1024;

/* A run checkpoints before a step that its end cuts, so with loaded walls steps stay short. */
static const double WALL_STEPS_IN_STEP = 64;

static bool is_over(const Simulation *sim) {
    return sim->error->status != STATUS_DONE || sim->has_halted;
}

/* Returns whether the stage goes on. */
static bool look(Simulation *sim, double up_to) {
    if (sim->observer) {
        sim->observer->look(sim->observer->self, up_to);
    }
    return !is_over(sim);
}

static bool end_run(Simulation *sim) {
    if (sim->observer) {
        sim->observer->run_ends(sim->observer->self);
    }
    return !is_over(sim);
}

static double flight_time(const World *world, double radius, double distance, double speed) {
    double length = FLIGHT_IN_RADII * radius + FLIGHT_SHARE * distance;
    return length / (speed + sqrt(2 * world->gravity_strength * length));
}

static double longest_flight(Simulation *sim) {
    const World *world = &sim->world;
    stand_still(sim);
    double wall_speed = 0;
    for (size_t i = 0; i < world->stage->wall_count; i++) {
        wall_speed =
            greater(wall_speed, scree_norm(world->walls[world->stage->walls[i].id].velocity));
    }
    const Coming *coming = &sim->domain.coming;
    double time = coming->largest_radius > 0
                      ? flight_time(world, coming->smallest_radius, 0, coming->speed + wall_speed)
                      : INFINITY;
    for (uint32_t index = 0; index < world->count; index++) {
        if (world->bodies[index].host == HOST_NONE) {
            Sphere sphere = free_sphere(world, &world->tracks[index], world->frame.time);
            double speed = scree_norm(sphere.velocity) + wall_speed;
            time =
                lesser(time, flight_time(world, sphere.radius, scree_norm(sphere.position), speed));
        }
    }
    ranks_min(sim->ranks, &time, 1);
    return greater(time, 64 * DBL_EPSILON * sim->cursor.step_start);
}

static void end_epoch(Simulation *sim) {
    world_end_epoch(&sim->world);
    sim->cursor.now = sim->cursor.epoch_limit = 0;
}

static void end_epoch_if_full(Simulation *sim, double next_drift) {
    Cursor *cursor = &sim->cursor;
    if (cursor->now > 0 && cursor->epoch_limit == 0) {
        cursor->epoch_limit = lesser(longest_flight(sim), MOST_DRIFTS_IN_EPOCH * next_drift);
    }
    if (cursor->now > 0 && cursor->now + next_drift > cursor->epoch_limit) {
        end_epoch(sim);
    }
}

static void advance(Simulation *sim, double until) {
    const Observer *observer = sim->observer;
    bool calls[CALL_COUNT] = {0};
    if (observer) {
        observer->call(observer->self, calls);
    }
    sim->has_halted = !windows_advance(&sim->windows, lesser(until, free_walls_due(sim)), calls);
    sim->cursor.now = sim->domain.near.now;
    sim->cursor.into_drift = sim->cursor.now - sim->world.frame.time;
    if (sim->free_walls.count && !sim->has_halted) {
        free_walls_attend(sim);
    }
    if (observer && !is_over(sim)) {
        observer->attend(observer->self, calls);
    }
}

static void run_drift(Simulation *sim) {
    const Drift *drift = &sim->world.drift;
    Cursor *cursor = &sim->cursor;
    double begin = sim->world.frame.time;
    double end = world_time(&sim->world, drift->end);
    double step_end = cursor->step_start + cursor->step_length;
    while (!is_over(sim)) {
        double feed = begin + (sim->feed_time - drift->start);
        if (sim->observer && feed < drift->end && feed <= cursor->now) {
            sim->observer->feed(sim->observer->self);
            continue;
        }
        /* What is due at the step's end waits for it, when velocities have caught up. */
        double due = sim->observer ? sim->observer->next_time(sim->observer->self) : INFINITY;
        bool is_due = due < end && due < step_end - time_slack(sim, step_end);
        double until = is_due ? lesser(begin + (due - drift->start), drift->end) : drift->end;
        if (cursor->now >= until && is_due) {
            look(sim, due);
            continue;
        }
        if (cursor->now >= until) {
            return;
        }
        until = lesser(until, feed);
        double pause = begin + (sim->pause - drift->start);
        advance(sim, pause > cursor->now && pause < until - time_slack(sim, end) ? pause : until);
    }
}

/* Whether a service is to act. Those that a resumed step had done before are skipped. */
static bool is_called_for(Simulation *sim, double time) {
    const Instance *integrator = current_stage(sim)->integrator;
    if (!isfinite(time)) {
        fail(sim->error, STATUS_FAILED,
             "the integrator plugin '%s' (%s) gave a time of NaN or infinity",
             integrator->plugin.name, integrator->path);
    }
    return !is_over(sim) && sim->calls++ >= sim->cursor.calls_done;
}

/* A particle that crossed would get the centrifugal force, and its energy, of the box's other side.
 */
static void check_false_seam(Simulation *sim, int axis) {
    const World *world = &sim->world;
    double id = INFINITY;
    for (uint32_t index = 0; index < world->count; index++) {
        ScreeVec place = world->is_soft ? sim->soft.balls[index].centre
                                        : world_sphere(world, index, sim->cursor.now).position;
        if (is_free_here(&world->bodies[index]) &&
            scree_component(space_excess(&world->space, place), axis) != 0) {
            id = lesser(id, (double)world->bodies[index].id);
        }
    }
    ranks_min(sim->ranks, &id, 1);
    if (isfinite(id)) {
        fail(
            sim->error, STATUS_FAILED,
            "by time %.9g particle %.0f has crossed the periodic seam in %c, where the centrifugal "
            "force of the rotating frame leaps from that of one side to that of the other. Only "
            "the "
            "direction of the frame's axis can be periodic: leave %c open, or close it with walls",
            cursor_time(&sim->cursor), id, "xyz"[axis], "xyz"[axis]);
    }
}

static void check_false_seams(Simulation *sim) {
    for (int axis = 0; axis < 3; axis++) {
        if (sim->world.has_false_seam[axis] && !is_over(sim)) {
            check_false_seam(sim, axis);
        }
    }
}

static void drift(ScreeStepper *stepper, double time, bool falling) {
    Simulation *sim = (Simulation *)stepper;
    Cursor *cursor = &sim->cursor;
    if (!is_called_for(sim, time)) {
        return;
    }
    if (time < 0 || cursor->drifted + time > cursor->step_length * (1 + 1e-9)) {
        const Instance *integrator = current_stage(sim)->integrator;
        fail(sim->error, STATUS_FAILED, "the integrator plugin '%s' (%s) drifted %s",
             integrator->plugin.name, integrator->path,
             time < 0 ? "into the past" : "beyond its step");
        return;
    }
    if (sim->world.is_soft) {
        soft_drift(sim, time, falling);
        check_false_seams(sim);
        return;
    }
    double start = cursor->step_start + cursor->drifted;
    sim->is_falling = falling;
    if (cursor->in_drift) {
        world_resume_drift(&sim->world, start, time, falling);
        if (!simulation_load(sim)) {
            return;
        }
    } else {
        end_epoch_if_full(sim, time);
        world_begin_drift(&sim->world, start, time, falling);
        free_walls_answer(sim, ANSWER_FIRST);
    }
    cursor->in_drift = true;
    windows_start_drift(&sim->windows, cursor->now);
    run_drift(sim);
    check_false_seams(sim);
    if (is_over(sim) || (sim->is_last_step && !is_step_cut(sim) && !end_run(sim))) {
        return;
    }
    if (sim->observer) {
        sim->observer->drift_ends(sim->observer->self);
    }
    if (!slow_fields_update(sim)) {
        return;
    }
    free_walls_answer(sim, ANSWER_LAST);
    world_end_drift(&sim->world);
    cursor->in_drift = false;
    cursor->into_drift = 0;
    cursor->drifted += time;
    cursor->kicked += falling ? time : 0;
    cursor->calls_done++;
}

static ScreeParticle particle_at(const World *world, uint32_t index) {
    Sphere sphere = free_sphere(world, &world->tracks[index], 0);
    return particle_of(world, &sphere, &world->bodies[index], world_properties(world, index));
}

static void blame_kick(Simulation *sim, uint32_t index, bool field_failed) {
    const Stage *stage = current_stage(sim);
    const Instance *culprit = field_failed ? NULL : stage->integrator;
    ScreeParticle particle = particle_at(&sim->world, index);
    ScreeVec position = particle.position;
    double time = cursor_time(&sim->cursor);
    for (size_t i = 0; field_failed && i < stage->field_count; i++) {
        if (!scree_is_finite(field_pull(stage->fields[i], &particle, time))) {
            culprit = stage->fields[i];
        }
    }
    if (!culprit) {
        fail(sim->error, STATUS_FAILED,
             "at time %.9g the fields on particle %lld overflow, or change too abruptly with its "
             "velocity for the step %g; shorten the integrator's step",
             time, (long long)particle.id, sim->step);
        return;
    }
    fail(sim->error, STATUS_FAILED,
         "the %s plugin '%s' (%s) returned NaN or infinity at [%g, %g, %g], time %.9g",
         culprit == stage->integrator ? "integrator" : "field", culprit->plugin.name, culprit->path,
         position.x, position.y, position.z, time);
}

static void kick_each(Simulation *sim, double time, ScreeKick rule, const void *context) {
    World *world = &sim->world;
    end_epoch(sim);
    for (uint32_t index = 0; index < world->count; index++) {
        Track *track = &world->tracks[index];
        if (world->bodies[index].host != HOST_NONE) {
            continue;
        }
        double now = cursor_time(&sim->cursor);
        ScreeVec pull = world->has_particle_fields
                            ? fields_mean_pull(world, particle_at(world, index), now, time)
                            : world_acceleration(world, track->position, now);
        ScreeVec velocity = rule ? rule(context, track->position, track->velocity, pull)
                                 : scree_add_scaled(track->velocity, pull, time);
        if (!scree_is_finite(velocity)) {
            blame_kick(sim, index, !scree_is_finite(pull));
            break;
        }
        track->velocity = velocity;
        world->bodies[index].spin = precessed(world, world->bodies[index].spin, time);
    }
    ranks_agree(sim->ranks, sim->error);
}

static void kick_with(ScreeStepper *stepper, double time, ScreeKick rule, const void *context) {
    Simulation *sim = (Simulation *)stepper;
    World *world = &sim->world;
    if (!is_called_for(sim, time)) {
        return;
    }
    if (world->is_soft) {
        soft_kick(sim, time, rule, context);
    } else if (rule || world->varying_field) {
        kick_each(sim, time, rule, context);
    } else {
        world_boost(world, scree_scale(world->gravity, time));
    }
    sim->cursor.kicked += time;
    sim->cursor.calls_done++;
}

static void kick(ScreeStepper *stepper, double time) { kick_with(stepper, time, NULL, NULL); }

/* Sets the step's length, unless a fixed one was resumed. Returns the time of its end. */
static double size_step(Simulation *sim) {
    Cursor *cursor = &sim->cursor;
    double stage_end = current_stage(sim)->end;
    bool is_fixed = isfinite(sim->step);
    if (!cursor->in_drift) {
        if (!is_fixed) {
            end_epoch(sim);
        }
        cursor->planned_length =
            is_fixed ? sim->step
                     : lesser(longest_flight(sim), WALL_STEPS_IN_STEP * free_walls_step(sim));
    }
    double end = is_fixed ? cursor->grid_start + (double)(cursor->grid_steps + 1) * sim->step
                          : cursor->step_start + cursor->planned_length;
    bool is_last = end >= stage_end - time_slack(sim, stage_end);
    double length = is_last ? stage_end - cursor->step_start : cursor->planned_length;
    if (is_fixed && cursor->in_drift && cursor->step_length != length) {
        /* The run was stopped in its last step, and now goes on further. */
        cursor->grid_start = cursor->step_start + cursor->step_length;
        cursor->grid_steps = UINT64_MAX;
        sim->is_last_step = false;
        return cursor->grid_start;
    }
    cursor->step_length = length;
    sim->is_last_step = is_last && cursor->stage + 1 == sim->scene->stage_count;
    return is_last ? stage_end : end;
}

static bool make_step(Simulation *sim) {
    Cursor *cursor = &sim->cursor;
    const Instance *integrator = current_stage(sim)->integrator;
    double end = size_step(sim);
    if (is_step_cut(sim) && !cursor->in_drift && !end_run(sim)) {
        return false;
    }
    sim->calls = 0;
    integrator->integrator.advance(integrator->self, &sim->stepper, cursor->step_length);
    if (!is_over(sim) && fabs(cursor->drifted - cursor->step_length) > 1e-9 * cursor->step_length) {
        fail(sim->error, STATUS_FAILED,
             "the integrator plugin '%s' (%s) drifted %g in a step of %g", integrator->plugin.name,
             integrator->path, cursor->drifted, cursor->step_length);
    }
    if (is_over(sim)) {
        return false;
    }
    *cursor = (Cursor){.stage = cursor->stage,
                       .grid_start = cursor->grid_start,
                       .grid_steps = cursor->grid_steps + 1,
                       .step_start = end,
                       .now = cursor->now,
                       .epoch_limit = cursor->epoch_limit};
    return !sim->world.is_soft || soft_get_ready(sim);
}

bool simulation_run_stage(Simulation *sim) {
    Cursor *cursor = &sim->cursor;
    sim->stepper = (ScreeStepper){sizeof(ScreeStepper), kick, kick_with, drift};
    while (cursor->in_drift ||
           look(sim, cursor->step_start + time_slack(sim, cursor->step_start))) {
        if (!cursor->in_drift && cursor->step_start >= current_stage(sim)->end) {
            return true;
        }
        if ((sim->world.is_soft && !soft_between_steps(sim)) || !make_step(sim)) {
            break;
        }
    }
    return false;
}

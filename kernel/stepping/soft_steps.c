/* The integrator's services for soft spheres. With leapfrog they are velocity Verlet, whose
   dashpots see the velocity of half a step before. */
#include "stepping/simulation.h"

#include <inttypes.h>

/* So often particles are wrapped into the box, and put in a new order. */
enum { STEPS_IN_ORDER = 1024 };

/* Particles times steps between two looks at the clock and at signals. */
static const double BUDGET = 1 << 17;

static double sweep_time(const Simulation *sim) {
    return sim->cursor.step_start + sim->cursor.drifted;
}

static void place_walls(Simulation *sim) {
    for (size_t i = 0; !isnan(sim->shown_at) && i < sim->free_walls.count; i++) {
        sim->world.walls[sim->free_walls.items[i]].slide = sim->true_slides.items[i];
    }
    sim->shown_at = NAN;
    soft_place_walls(&sim->soft, sweep_time(sim), sim->soft_cursor.elapsed);
}

static void make_sweep(Simulation *sim, SoftSweep sweep) {
    Soft *soft = &sim->soft;
    if (!isnan(sim->shown_at)) {
        place_walls(sim);
    }
    sweep.time = sweep_time(sim);
    sweep.elapsed = sim->soft_cursor.elapsed;
    soft->sweep = sweep;
    soft->moved = 0;
    soft_press_walls(soft);
    soft_press_pairs(soft);
    soft_move(soft, sim->world.count);
    soft_catch(soft);
    free_walls_sweep(sim, sweep.kick, sweep.drift);
    if (!sweep.is_trial) {
        soft->ages[THICK]++;
        soft->ages[THIN]++;
        sim->soft_cursor.owed = 0;
        sim->soft_cursor.elapsed = sweep.drift;
        sim->is_ready = false;
    }
}

static void check_finite(Simulation *sim) {
    const Soft *soft = &sim->soft;
    for (uint32_t index = 0; index < sim->world.count; index++) {
        const Body *body = &sim->world.bodies[index];
        if (is_owned(body) && !(scree_norm(soft->balls[index].centre) < 1e100 &&
                                scree_is_finite(soft->paces[index].spin))) {
            fail(&sim->soft.fault, STATUS_FAILED,
                 "at time %.9g the motion of particle %" PRId64 " has blown up to NaN or infinity. "
                 "Shorten the integrator's step; if that does not help, try the contact laws and "
                 "fields with `scree plugin test`",
                 sweep_time(sim), body->id);
        }
    }
}

/* Has the ranks agree on faults and warnings, and on what the lists need. */
static void confer(Simulation *sim) {
    Soft *soft = &sim->soft;
    uint64_t *warned = &sim->soft_cursor.warned;
    if (soft->is_stale) {
        check_finite(sim);
    }
    double said[] = {soft->is_stale ? 2 : soft->is_worn, soft->fault.status,
                     *warned & WARNED_OF_OVERLAP ? 0 : soft->warning.status,
                     soft->long_step.status};
    ranks_max(sim->ranks, said, COUNT_OF(said));
    if (said[1] > 0 && !ranks_agree(sim->ranks, &soft->fault)) {
        fail(sim->error, soft->fault.status, "%s", soft->fault.message);
    }
    if (said[2] > 0 && !ranks_agree(sim->ranks, &soft->warning)) {
        *ARRAY_PUSH(sim->warnings) = copy_text(soft->warning.message);
        *warned |= WARNED_OF_OVERLAP;
    }
    if (said[3] > 0 && !ranks_agree(sim->ranks, &soft->long_step)) {
        fail(&sim->long_step, soft->long_step.status, "%s", soft->long_step.message);
    }
    soft->is_worn = said[0] == 1;
    soft->is_stale = said[0] == 2;
}

bool soft_get_ready(Simulation *sim) {
    Soft *soft = &sim->soft;
    SoftCursor *cursor = &sim->soft_cursor;
    if (sim->is_ready) {
        return true;
    }
    bool reorders = cursor->steps >= cursor->next_reorder;
    if (soft->is_loaded) {
        soft_refresh_ghosts(soft);
        place_walls(sim);
        soft->is_stale |= reorders || !near_walls_hold(&soft->walls, &sim->world, 0);
        confer(sim);
        if (soft->is_worn) {
            soft->is_stale = !soft_fit_skins(soft);
            confer(sim);
        }
        if (soft->is_worn) {
            soft_prune(soft);
        } else if (soft->is_stale && sim->error->status == STATUS_DONE) {
            soft_unlist(soft);
        }
    }
    if (!soft->is_loaded && (!reorders || domain_measure(&sim->domain, sim->error))) {
        cursor->next_reorder = reorders ? cursor->steps + STEPS_IN_ORDER : cursor->next_reorder;
        soft->step = sim->step;
        soft_list(soft, reorders);
        place_walls(sim);
        confer(sim);
    }
    slow_fields_renew(sim);
    sim->is_ready = sim->error->status == STATUS_DONE;
    return sim->is_ready;
}

void soft_kick(Simulation *sim, double time, ScreeKick rule, const void *context) {
    if (rule && sim->soft_cursor.owed != 0 && soft_get_ready(sim)) {
        make_sweep(sim, (SoftSweep){.kick = sim->soft_cursor.owed});
    }
    if (!rule) {
        sim->soft_cursor.owed += time;
    } else if (soft_get_ready(sim)) {
        make_sweep(sim, (SoftSweep){.kick = time, .rule = rule, .context = context});
    }
}

/* What is due at the step's end waits for it. */
static void look_within(Simulation *sim, double length) {
    const Observer *observer = sim->observer;
    Cursor *cursor = &sim->cursor;
    double step_end = cursor->step_start + cursor->step_length;
    double end = lesser(sweep_time(sim) + length, step_end - time_slack(sim, step_end));
    while (observer && sim->error->status == STATUS_DONE) {
        double due = observer->next_time(observer->self);
        if (!(due < end)) {
            break;
        }
        cursor->into_drift = greater(due - sweep_time(sim), 0);
        observer->look(observer->self, due);
    }
    cursor->into_drift = 0;
}

void soft_drift(Simulation *sim, double time, bool falling) {
    Cursor *cursor = &sim->cursor;
    double half_kick = falling ? time / 2 : 0;
    sim->is_falling = false;
    if (!soft_get_ready(sim)) {
        return;
    }
    look_within(sim, time);
    if (sim->error->status != STATUS_DONE) {
        return;
    }
    make_sweep(sim, (SoftSweep){.kick = sim->soft_cursor.owed + half_kick, .drift = time});
    sim->soft_cursor.owed = half_kick;
    sim->soft_cursor.steps++;
    cursor->drifted += time;
    cursor->kicked += 2 * half_kick;
    cursor->calls_done++;
}

bool soft_between_steps(Simulation *sim) {
    const Observer *observer = sim->observer;
    SoftCursor *cursor = &sim->soft_cursor;
    double now = sim->cursor.step_start + time_slack(sim, sim->cursor.step_start);
    while (observer && sim->feed_time <= now && sim->error->status == STATUS_DONE) {
        observer->feed(observer->self);
    }
    if (sim->error->status != STATUS_DONE ||
        ((cursor->steps >= cursor->next_review || sim->long_step.status) && !soft_review(sim))) {
        return false;
    }
    if (sim->long_step.status != STATUS_DONE) {
        cursor->next_review = cursor->steps; /* so that a resume's step is checked at once */
        if (observer) {
            observer->run_ends(observer->self);
        }
        return fail(sim->error, STATUS_FAILED, "%s", sim->long_step.message);
    }
    uint64_t interval = (uint64_t)(BUDGET / (sim->domain.particles + 256)) + 1;
    if (observer && (cursor->steps % interval == 0 || now >= sim->pause || sim->warnings.count)) {
        bool calls[CALL_COUNT] = {0};
        uint64_t votes[CALL_COUNT];
        observer->call(observer->self, calls);
        for (int call = 0; call < CALL_COUNT; call++) {
            votes[call] = calls[call];
        }
        ranks_add_counts(sim->ranks, votes, CALL_COUNT);
        for (int call = 0; call < CALL_COUNT; call++) {
            calls[call] = votes[call];
        }
        observer->attend(observer->self, calls);
    }
    return sim->error->status == STATUS_DONE;
}

void soft_end_stage(Simulation *sim) {
    if (!sim->soft.is_loaded) {
        return;
    }
    make_sweep(sim, (SoftSweep){.kick = sim->soft_cursor.owed});
    confer(sim);
    soft_unlist(&sim->soft);
    soft_drop_state(&sim->soft);
    soft_drop_lists(&sim->soft);
    sim->soft_cursor =
        (SoftCursor){.warned = sim->soft_cursor.warned, .blow = sim->soft_cursor.blow};
    for (uint32_t index = 0; index < sim->world.count; index++) {
        Body *body = &sim->world.bodies[index];
        body->last_contact = -INFINITY;
        body->calm = 0;
        body->streak = 0;
        body->last_surface = 0;
        body->burst = 0;
    }
}

void simulation_show(Simulation *sim, const bool *hides, Bytes *links) {
    double into_drift = sim->cursor.into_drift;
    if (!sim->soft.is_loaded || (sim->shown_at == cursor_time(&sim->cursor) && !links && !hides)) {
        return;
    }
    place_walls(sim);
    sim->true_slides.count = 0;
    free_walls_list(&sim->world, &sim->true_slides);
    sim->soft.tally = (Tally){0};
    make_sweep(sim, (SoftSweep){.kick = kick_lag(sim, into_drift),
                                .drift = into_drift,
                                .is_trial = true,
                                .hides = hides,
                                .links = links});
    sim->shown_at = hides ? -1 : cursor_time(&sim->cursor);
}

void simulation_store(Simulation *sim) {
    if (sim->soft.is_loaded) {
        place_walls(sim);
        soft_store_state(&sim->soft);
        /* Whoever has asked may stand the walls still. */
        sim->true_slides.count = 0;
        free_walls_list(&sim->world, &sim->true_slides);
        sim->shown_at = -1;
    }
}

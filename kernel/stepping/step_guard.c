/* Checking a step that the config has fixed. One that is too long ends the run before it is taken,
   so the state is still good for a checkpoint. */
#include "stepping/soft_plan.h"

/* Steps, in radians of the quickest contact. Close packing becomes unstable at about 0.8. */
static const double ROUGH = 0.35;
static const double UNSTABLE = 0.7;

static char *describe_contact(Simulation *sim, const Quickest *quickest) {
    double duration = probe_duration(sim->soft.part, quickest->law, quickest->probe);
    char *partner = quickest->wall ? format_text("the wall '%s'", quickest->wall->setup->name)
                                   : copy_text("one like it");
    char *text =
        format_text("a contact of particle %.0f with %s under '%s' lasts about %.3g%s",
                    quickest->id, partner, quickest->law->plugin.name, duration, quickest->cause);
    free(partner);
    return text;
}

void guard_contacts(Simulation *sim, const Quickest *quickest) {
    double angle = quickest->rate * sim->step;
    /* The rate of a crowded particle is only a bound. */
    bool is_unstable = angle > UNSTABLE * (quickest->is_crowded ? 2 : 1) ||
                       quickest->lone_rate * sim->step > UNSTABLE;
    if (!quickest->law || angle <= ROUGH ||
        (!is_unstable && sim->soft_cursor.warned & WARNED_OF_STEP)) {
        return;
    }
    char *contact = describe_contact(sim, quickest);
    char *text =
        format_text("at time %.9g the step %g is too long%s: %s. Shorten the step to %.3g, "
                    "or make it auto%s",
                    sim->cursor.step_start, sim->step, is_unstable ? "" : " to be accurate",
                    contact, SAFE_ANGLE / quickest->rate,
                    is_unstable && sim->cursor.step_start > 0 ? "" : "; or make the law softer");
    free(contact);
    if (is_unstable) {
        fail_at(&sim->long_step, current_stage(sim)->integrator->where, "%s", text);
        free(text);
    } else {
        *ARRAY_PUSH(sim->warnings) = text;
        sim->soft_cursor.warned |= WARNED_OF_STEP;
    }
}

/* A slower one is caught among the particles that it comes by. */
void guard_walls(Simulation *sim, double radius) {
    for (size_t id = 0; id < sim->world.wall_count; id++) {
        const Wall *wall = &sim->world.walls[id];
        double speed =
            scree_norm(wall->velocity) + (wall->shape.symmetric || isinf(wall->shape.bound)
                                              ? 0
                                              : fabs(wall->spin) * wall->shape.bound);
        if (wall->setup && speed * sim->step > radius) {
            fail_at(&sim->long_step, current_stage(sim)->integrator->where,
                    "at time %.9g the wall '%s' moves %.3g radii in a step, and could pass "
                    "through particles unseen. Shorten the step to %.3g, or make it auto",
                    sim->cursor.step_start, wall->setup->name, speed * sim->step / radius,
                    SAFE_TRAVEL * radius / speed);
        }
    }
}

/* Choosing and checking the step of soft spheres. Every so often the laws are tried on the lightest
   particle of each material, at the greatest speed and overlap that the run has come to. */
#include "stepping/soft_plan.h"

#include "physics/fields.h"
#include "stepping/extremes.h"

enum { STEPS_IN_REVIEW = 128 };

/* The step allows for this much of `soft_crowding`. Close packing has 6. */
static const double USUAL_CROWDING = 8;

static void fit_laws(Simulation *sim, bool tells) {
    const Instance *last = NULL;
    sim->are_laws_fitted = sim->soft_cursor.blow.mass > 0;
    for (ModelUse use = {0}; sim->are_laws_fitted && next_model(&sim->world, &use);) {
        char note[256] = "";
        if (use.model->collision.fit && use.model != last) {
            use.model->collision.fit(use.model->self, &sim->soft_cursor.blow, note, sizeof note);
        }
        if (tells && *note) {
            *ARRAY_PUSH(sim->warnings) = format_text("%s: %s", use.model->plugin.name, note);
            tells = false;
        }
        if (*note && !*sim->choices.stiffness) {
            sim->choices.fitted = use.model;
            snprintf(sim->choices.stiffness, sizeof sim->choices.stiffness, "%.60s: %s",
                     use.model->plugin.name, note);
        }
        last = use.model;
    }
}

/* Not the domain's count, which is older in a run that has not been resumed. */
static double count_particles(const Simulation *sim) {
    uint64_t count = 0;
    for (uint32_t index = 0; index < sim->world.count; index++) {
        count += is_owned(&sim->world.bodies[index]);
    }
    ranks_add_counts(sim->ranks, &count, 1);
    return (double)count;
}

/* How many times the usual number of contacts the most crowded particle has, and at least 1. */
static double find_crowding(const Simulation *sim) {
    double crowding = sim->soft.is_loaded ? soft_crowding(&sim->soft) : 0;
    ranks_max(sim->ranks, &crowding, 1);
    return greater(crowding / USUAL_CROWDING, 1);
}

/* So many springs and dashpots that act on one mass together. */
static double joint_rate(Rates rates, double count) {
    return greater(rates.dashpot * count, rates.spring * sqrt(count));
}

static Quickest try_contact(Simulation *sim, ModelUse use, Probe probe, double count,
                            double crowding) {
    Rates rates = probe_rates(sim->soft.part, use.model, probe);
    Quickest found = {.lone_rate = joint_rate(rates, 1),
                      .law = use.model,
                      .wall = use.wall,
                      .probe = probe,
                      .cause = rates.dashpot > rates.spring ? ", and its dashpots act faster still"
                                                            : ""};
    if (use.wall && wall_is_free(use.wall)) {
        /* It may lie on a whole layer. It need only be stable, and gets a quarter the steps. */
        double layer = round(2 * pow(count, 2.0 / 3));
        double rate = joint_rate(rates, layer * probe.mass / use.wall->mass) / 4;
        found.cause =
            rate > found.lone_rate ? ", and a light free wall may have many at once" : found.cause;
        found.lone_rate = rate > found.lone_rate ? rate : found.lone_rate;
        found.probe.mass = 1 / (1 / probe.mass + 1 / use.wall->mass);
    }
    found.is_crowded = !use.wall && crowding > 1;
    found.rate = found.is_crowded ? joint_rate(rates, crowding) : found.lone_rate;
    found.cause =
        found.is_crowded ? ", and a light particle has many contacts at once" : found.cause;
    return found;
}

static Quickest find_quickest(Simulation *sim, const Extremes *found, double speed) {
    Specimen *lightest = find_specimens(sim, found->largest_mass);
    double count = count_particles(sim);
    double crowding = find_crowding(sim);
    Quickest quickest = {0};
    Quickest with_wall = {0};
    double lone_rate = 0;
    ModelUse last = {0};
    for (ModelUse use = {0}; next_model(&sim->world, &use); last = use) {
        Specimen own = lightest[use.material];
        bool is_new = !last.model || use.model != last.model || use.material != last.material ||
                      (use.wall && (!last.wall || wall_is_free(use.wall)));
        if (!is_new || !use.model->collision.press || isinf(own.mass)) {
            continue;
        }
        double share = use.wall ? 1 : 0.5;
        Probe probe = {share * own.radius, share * own.mass, speed,
                       found->deepest_overlap * own.radius, FATAL_OVERLAP * own.radius};
        Quickest contact = try_contact(sim, use, probe, count, crowding);
        contact.id = own.id;
        lone_rate = greater(lone_rate, contact.lone_rate);
        quickest = !(contact.rate <= quickest.rate) && !isnan(quickest.rate) ? contact : quickest;
        with_wall = use.wall && contact.rate > with_wall.rate ? contact : with_wall;
    }
    free(lightest);
    /* The step allows for another particle even if there is none, but a message names a true
     * contact. */
    if (count == 1 && with_wall.law && isfinite(quickest.rate)) {
        with_wall.rate = quickest.rate;
        quickest = with_wall;
    }
    quickest.lone_rate = lone_rate;
    return quickest;
}

/* With no particle to resolve, steps need only reach the first that enters. They do not depend on
   the duration if one does, so a longer run takes the same. */
static double idle_step(const Simulation *sim) {
    const Stage *stage = current_stage(sim);
    double wait = sim->feed_time - stage->start;
    return (wait > 1e-9 * stage->end && isfinite(wait) ? wait : stage->end + DBL_MIN) / 1024;
}

static bool choose_step(Simulation *sim) {
    double safe = sim->soft_cursor.contact_step;
    return simulation_choose_step(sim, isfinite(safe) ? safe : idle_step(sim));
}

static bool take_step(Simulation *sim) {
    double before = sim->step;
    bool is_chosen = choose_step(sim);
    if (sim->step != before) {
        simulation_restart_grid(sim);
    }
    return is_chosen;
}

/* The step only shrinks, and then by a fair share, since each change costs a little energy. */
static void limit_step(Simulation *sim, double longest, const char *reason) {
    double *step = &sim->soft_cursor.contact_step;
    if (longest < *step * (1 - 1e-6)) {
        *step = lesser(longest, 0.9 * *step);
        sim->choices.step = reason;
    }
}

static void shorten_step(Simulation *sim, const Extremes *found, const Quickest *quickest,
                         double speed) {
    double travel = SAFE_TRAVEL * found->smallest_radius;
    const struct {
        double step;
        const char *reason;
    } limits[] = {
        {SAFE_ANGLE / quickest->rate,
         quickest->is_crowded ? "for the many contacts of one light particle"
                              : "for the quickest spring or dashpot on the lightest particle"},
        {travel / speed, "so that nothing passes by more than a fifth of the smallest radius"},
        {sqrt(travel / found->strongest_pull / STEPS_IN_REVIEW),
         "so that what falls gains little speed between two reviews"},
        {fields_longest_step(&sim->world, found->densest),
         "so that the frame turns, and the fastest orbit advances, by at most 0.03 radians"}};
    size_t least = 0;
    for (size_t i = 1; i < COUNT_OF(limits); i++) {
        least = limits[i].step < limits[least].step ? i : least;
    }
    limit_step(sim, limits[least].step, limits[least].reason);
}

bool soft_review(Simulation *sim) {
    SoftCursor *cursor = &sim->soft_cursor;
    simulation_store(sim);
    Extremes found = find_extremes(sim);
    if (!sim->are_laws_fitted) {
        fit_laws(sim, true);
    }
    /* Without lists it has not seen the contacts, and so puts off no review that will. */
    if (sim->soft.is_loaded) {
        cursor->next_review =
            cursor->steps + (found.count == 0 && isinf(cursor->contact_step) ? 1 : STEPS_IN_REVIEW);
    }
    if (found.count == 0) {
        return take_step(sim);
    }
    double speed = find_impacts(&sim->world, &found).speed +
                   sqrt(2 * found.strongest_pull * found.smallest_radius);
    Quickest quickest = find_quickest(sim, &found, speed);
    if (quickest.law && !isfinite(quickest.rate)) {
        return fail(sim->error, STATUS_FAILED,
                    "the collision plugin '%s' (%s) returned NaN or infinity",
                    quickest.law->plugin.name, quickest.law->path);
    }
    shorten_step(sim, &found, &quickest, speed);
    if (!take_step(sim)) {
        return false;
    }
    guard_contacts(sim, &quickest);
    guard_walls(sim, found.smallest_radius);
    return true;
}

static bool ask_needs(Simulation *sim) {
    Soft *soft = &sim->soft;
    double radius = sim->soft_cursor.largest_radius;
    soft->history_size = NORMAL_SIZE;
    soft->reach = 0;
    soft->rolls = false;
    soft->sole_law = sim->world.stage->collision;
    for (ModelUse use = {0}; next_model(&sim->world, &use);) {
        ScreeNeeds needs = law_needs(use.model, radius);
        if (needs.history > SCREE_MOST_HISTORY || !(needs.reach >= 0 && needs.reach <= radius)) {
            return fail_at(sim->error, use.model->where,
                           "'%s' needs a history of %zu numbers and a reach of %g, but may have at "
                           "most %d and the largest radius",
                           use.model->plugin.name, needs.history, needs.reach, SCREE_MOST_HISTORY);
        }
        soft->history_size =
            needs.history > soft->history_size ? needs.history : soft->history_size;
        soft->rolls |= use.model->collision.press && !needs.ignores_rolling;
        soft->reach = greater(soft->reach, needs.reach);
        if (!use.wall && use.model != soft->sole_law && !use.model->collision.transparent) {
            soft->sole_law = NULL;
        }
    }
    if (soft->sole_law && law_needs(soft->sole_law, radius).reach < soft->reach) {
        soft->sole_law = NULL;
    }
    return true;
}

bool soft_plan(Simulation *sim) {
    SoftCursor *cursor = &sim->soft_cursor;
    bool is_resumed = cursor->next_reorder > 0;
    sim->long_step = sim->soft.long_step = (Error){0};
    simulation_unload(sim);
    stand_still(sim);
    if (!domain_measure(&sim->domain, sim->error)) {
        return false;
    }
    fit_laws(sim, !is_resumed);
    if (!is_resumed) {
        cursor->contact_step = INFINITY;
        cursor->largest_radius = sim->domain.scales.largest_radius;
    }
    if (!(is_resumed ? choose_step(sim) : soft_review(sim)) || !ask_needs(sim)) {
        return false;
    }
    soft_deal_memos(&sim->soft);
    sim->soft.listings = 0;
    sim->is_ready = false;
    if (!soft_get_ready(sim) || (!is_resumed && !soft_review(sim))) {
        return false;
    }
    /* At the run's start there is nothing to keep. */
    if (sim->long_step.status != STATUS_DONE && !is_resumed && sim->cursor.stage == 0) {
        return fail(sim->error, sim->long_step.status, "%s", sim->long_step.message);
    }
    return true;
}

/* Choosing and checking the step of soft spheres. Every so often the laws are tried on the lightest
   particle of each material, at the greatest speed and overlap that the run has come to. */
#include "physics/fields.h"
#include "soft/probe.h"
#include "stepping/extremes.h"

enum { STEPS_IN_REVIEW = 128 };

/* Steps, in radians of the quickest contact. Close packing becomes unstable at about 0.8. */
static const double SAFE = 0.1;
static const double ROUGH = 0.35;
static const double UNSTABLE = 0.7;

/* In the smallest radius: the most that an `auto` step lets anything pass by. */
static const double SAFE_TRAVEL = 0.2;

/* In radii, for a law that chooses its own stiffness. */
static const double BLOW_DEPTH = 0.05;

static ScreeBlow hardest_blow(const Simulation *sim, Lightest heaviest, double speed) {
    ScreeBlow blow = {sizeof blow, -heaviest.radius, heaviest.mass, 0,
                      -BLOW_DEPTH * heaviest.radius};
    double squared = speed * speed;
    for (size_t i = 0; i < sim->free_walls.count; i++) {
        const Wall *wall = &sim->world.walls[sim->free_walls.items[i]];
        squared += fabs(free_wall_pull(&sim->world, wall)) * wall->mass * blow.depth / blow.mass;
    }
    blow.speed = squared > 0 ? sqrt(squared) : blow.radius;
    return blow;
}

static void fit_laws(Simulation *sim, bool tells) {
    const Instance *last = NULL;
    for (ModelUse use = {0}; sim->soft_cursor.blow.mass > 0 && next_model(&sim->world, &use);) {
        char note[256] = "";
        if (use.model->collision.fit && use.model != last) {
            use.model->collision.fit(use.model->self, &sim->soft_cursor.blow, note, sizeof note);
        }
        if (tells && *note) {
            *ARRAY_PUSH(sim->warnings) = format_text("%s: %s", use.model->plugin.name, note);
            tells = false;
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

/* The contact that limits the step. */
typedef struct {
    double rate, id;
    const Instance *law; /* NULL if nothing can touch */
    const Wall *free_wall;
} Quickest;

static Quickest find_quickest(Simulation *sim, const Lightest *lightest, double speed,
                              double overlap) {
    Quickest quickest = {0};
    /* A free wall may lie on a whole layer. It need only be stable, and gets a quarter the steps.
     */
    double layer = 2 * pow(count_particles(sim), 2.0 / 3);
    ModelUse last = {0};
    for (ModelUse use = {0}; next_model(&sim->world, &use); last = use) {
        Lightest own = lightest[use.material];
        bool is_free_wall = use.wall && wall_is_free(use.wall);
        if (!use.model->collision.press || isinf(own.mass) ||
            (use.model == last.model && use.material == last.material && !is_free_wall)) {
            continue;
        }
        double share = use.wall ? 1 : 0.5;
        Probe probe = {-share * own.radius, share * own.mass, speed, -overlap * own.radius,
                       -FATAL_OVERLAP * own.radius};
        Rates rates = probe_rates(sim->soft.part, use.model, probe);
        double rate = greater(rates.dashpot, rates.spring);
        double ratio = is_free_wall ? round(layer) * own.mass / use.wall->mass : 0;
        double walls_rate = greater(rates.dashpot * ratio, rates.spring * sqrt(ratio)) / 4;
        if (!(greater(walls_rate, rate) <= quickest.rate) && !isnan(quickest.rate)) {
            quickest = (Quickest){greater(walls_rate, rate), own.id, use.model,
                                  walls_rate > rate ? use.wall : NULL};
        }
    }
    return quickest;
}

static bool check_step(Simulation *sim, Quickest quickest) {
    double angle = quickest.rate * sim->step;
    if (!quickest.law || angle <= ROUGH ||
        (angle <= UNSTABLE && sim->soft_cursor.warned & WARNED_OF_STEP)) {
        return true;
    }
    char *text =
        format_text("at time %.9g the step %g is too long%s: a contact of particle %.0f%s under "
                    "'%s' takes about "
                    "%.3g. Shorten the step to %.3g, or make it auto; or make the law softer",
                    sim->cursor.step_start, sim->step, angle > UNSTABLE ? "" : " to be accurate",
                    quickest.id, quickest.free_wall ? " with a light free wall" : "",
                    quickest.law->plugin.name, SCREE_PI / quickest.rate, SAFE / quickest.rate);
    if (angle <= UNSTABLE) {
        *ARRAY_PUSH(sim->warnings) = text;
        sim->soft_cursor.warned |= WARNED_OF_STEP;
        return true;
    }
    fail_at(sim->error, current_stage(sim)->integrator->where, "%s", text);
    free(text);
    return false;
}

/* A slower one is caught among the particles that it comes by. */
static bool check_walls(Simulation *sim, double radius) {
    for (size_t id = 0; id < sim->world.wall_count; id++) {
        const Wall *wall = &sim->world.walls[id];
        double speed =
            scree_norm(wall->velocity) + (wall->shape.symmetric || isinf(wall->shape.bound)
                                              ? 0
                                              : fabs(wall->spin) * wall->shape.bound);
        if (wall->setup && speed * sim->step > radius) {
            return fail_at(sim->error, current_stage(sim)->integrator->where,
                           "at time %.9g the wall '%s' moves %.3g radii in a step, and could pass "
                           "through particles unseen. Shorten the step to %.3g, or make it auto",
                           sim->cursor.step_start, wall->setup->name, speed * sim->step / radius,
                           SAFE_TRAVEL * radius / speed);
        }
    }
    return true;
}

/* With no particle to resolve, steps need only reach the first that enters. */
static double idle_step(const Simulation *sim) {
    double wait = sim->feed_time - sim->cursor.step_start;
    double share = (current_stage(sim)->end + DBL_MIN) / 1024;
    return wait > share / 1024 ? lesser(wait, share) : share / 1024;
}

static bool choose_step(Simulation *sim) {
    double safe = sim->soft_cursor.contact_step;
    return simulation_choose_step(sim, isfinite(safe) ? safe : idle_step(sim));
}

static bool take_step(Simulation *sim) {
    double before = sim->step;
    bool is_chosen = choose_step(sim);
    if (sim->step != before) {
        sim->cursor.grid_start = sim->cursor.step_start;
        sim->cursor.grid_steps = 0;
    }
    return is_chosen;
}

bool soft_review(Simulation *sim) {
    SoftCursor *cursor = &sim->soft_cursor;
    simulation_store(sim);
    Extremes found = find_extremes(sim);
    cursor->next_review =
        cursor->steps +
        (isinf(found.smallest) && isinf(cursor->contact_step) ? 1 : STEPS_IN_REVIEW);
    if (isinf(found.smallest)) {
        return take_step(sim);
    }
    Lightest *lightest = find_lightest(sim, -found.heaviest);
    double fall = 0;
    double speed = top_speed(&sim->world, found, &fall);
    if (cursor->blow.mass == 0) {
        Lightest heaviest = lightest[sim->world.stage->pairs.count + 1];
        cursor->blow =
            hardest_blow(sim, heaviest, sqrt(speed * speed + gain_in_fall(sim, heaviest, fall)));
        fit_laws(sim, true);
    }
    speed += sqrt(-2 * found.gravity * found.smallest);
    Quickest quickest = find_quickest(sim, lightest, speed, -found.overlap);
    free(lightest);
    if (quickest.law && !isfinite(quickest.rate)) {
        return fail(sim->error, STATUS_FAILED,
                    "the collision plugin '%s' (%s) returned NaN or infinity",
                    quickest.law->plugin.name, quickest.law->path);
    }
    /* It only shrinks, and then by a fair share, since each change costs a little energy. */
    double safe = lesser(SAFE / quickest.rate, SAFE_TRAVEL * found.smallest / speed);
    /* Nor may what falls gain more than that before the next review. */
    safe = lesser(safe, sqrt(SAFE_TRAVEL * found.smallest / fabs(found.gravity) / STEPS_IN_REVIEW));
    safe = lesser(safe, fields_longest_step(&sim->world, -found.densest));
    if (safe < cursor->contact_step * (1 - 1e-6)) {
        cursor->contact_step = lesser(safe, 0.9 * cursor->contact_step);
    }
    return take_step(sim) && check_step(sim, quickest) && check_walls(sim, found.smallest);
}

static bool ask_needs(Simulation *sim) {
    Soft *soft = &sim->soft;
    double radius = sim->soft_cursor.largest_radius;
    soft->history_size = NORMAL_SIZE;
    soft->reach = 0;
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
    return soft_get_ready(sim);
}

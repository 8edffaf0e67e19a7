/* Free walls. Each moves at one speed until it answers: then it takes the impulses since its last
   answer, an exact sum, and the kick of its load. It answers at the ends of its own short steps
   and of a drift, and straight after any contact that is urgent (physics/contact.c). The travel
   that a late answer has missed is made up afterwards, since a leap could end inside a particle. */
#include "physics/materials.h"
#include "stepping/simulation.h"

/* A step, in units of sqrt(radius / acceleration). A chord then strays by 1e-5 radii. */
static const double STEP = 0.01;

/* The same for the time in which missed travel is made up, with the acceleration of the blows. */
static const double REPAY = 0.1;

/* Weight and force may cancel, but only until a particle sticks. */
static double greatest_pull(const World *world, const Wall *wall) {
    return fabs(wall->setup->force) / wall->mass + fabs(scree_dot(world->gravity, wall->line)) +
           fabs(wall->slide.pull);
}

double free_wall_load(const World *world, const Wall *wall) {
    return wall->setup->force / wall->mass + scree_dot(world->gravity, wall->line);
}

static void weigh(const Simulation *sim, Wall *wall) {
    const World *world = &sim->world;
    Sum riders = {0};
    for (uint32_t index = 0; world->stuck.count && index < world->count; index++) {
        const Body *body = &world->bodies[index];
        if (body->host == (int32_t)wall->setup->id && is_owned(body)) {
            sum_add(&riders, body->mass);
        }
    }
    ranks_add_sums(sim->ranks, &riders, 1);
    wall->mass = wall->setup->mass + sum_value(&riders);
}

void free_walls_find(Simulation *sim) {
    sim->free_walls.count = 0;
    sim->has_loads = false;
    for (uint32_t id = 0; id < sim->world.wall_count; id++) {
        Wall *wall = &sim->world.walls[id];
        if (wall_is_free(wall)) {
            *ARRAY_PUSH(sim->free_walls) = id;
            weigh(sim, wall);
            sim->has_loads |= greatest_pull(&sim->world, wall) > 0 || sim->world.varying_field;
            wall->slide.repay = sim->world.is_soft ? 0 : wall->slide.repay;
        }
    }
}

static double smallest_radius(const Simulation *sim) {
    const World *world = &sim->world;
    const Coming *coming = &sim->domain.coming;
    double radius = coming->largest_radius > 0 ? coming->smallest_radius : INFINITY;
    for (uint32_t index = 0; index < world->count; index++) {
        if (is_owned(&world->bodies[index])) {
            radius = lesser(radius, world->tracks[index].radius);
        }
    }
    ranks_min(sim->ranks, &radius, 1);
    return radius;
}

double free_walls_step(const Simulation *sim) {
    const World *world = &sim->world;
    double pull = 0;
    for (size_t i = 0; i < sim->free_walls.count; i++) {
        pull = greater(pull, greatest_pull(world, &world->walls[sim->free_walls.items[i]]));
    }
    return pull == 0 ? INFINITY : STEP * sqrt(smallest_radius(sim) / pull);
}

/* Brings a wall to now, with blows that add a speed, and that would have added a travel by now. */
static void move_on(const Simulation *sim, Slide *slide, double speed, double travel) {
    double span = sim->cursor.now - slide->since;
    double catch_up = slide_catch_up(slide);
    bool is_repaid = sim->cursor.now >= slide->since + slide->repay;
    slide->travel += (slide->speed + catch_up) * span;
    slide->owed = (is_repaid ? 0 : slide->owed - catch_up * span) + travel;
    slide->repay = is_repaid ? 0 : slide->repay - span;
    slide->since = sim->cursor.now;
    slide->speed += speed;
    if (speed != 0 || travel != 0) {
        /* Catching up is never faster than the blows, or than it was. */
        double fastest = greater(fabs(speed), fabs(catch_up));
        double repay = greater(REPAY * sqrt(smallest_radius(sim) * span / fastest),
                               fabs(slide->owed) / fastest);
        slide->repay = isfinite(repay) ? repay : span;
    }
}

static void take_impulses(Simulation *sim, Wall *wall) {
    Sum *sums = totals_sums(&sim->totals, wall->setup->id);
    weigh(sim, wall);
    ranks_add_sums(sim->ranks, sums + SUM_PUSH, SUM_KINDS - SUM_PUSH);
    double push = sum_value(&sums[SUM_PUSH]);
    double missed = push * (sim->cursor.now - wall->slide.since) - sum_value(&sums[SUM_MOMENT]);
    move_on(sim, &wall->slide, push / wall->mass, missed / wall->mass);
    double share = sum_value(&sums[SUM_SHARE]);
    sums[SUM_PUSH] = sums[SUM_SHARE] = sums[SUM_MOMENT] = (Sum){0};
    /* Beyond 1, the answer would give back more speed than the particles brought. */
    if (!(share <= 1)) {
        fail(sim->error, STATUS_FAILED,
             "at time %.9g the free wall '%s' is too light to be stable: particles that outweigh "
             "it struck it at one instant. Raise its mass to %.3g or more, or start them out of "
             "step",
             cursor_time(&sim->cursor), wall->setup->name, 10 * share * wall->mass);
    }
}

void free_walls_answer(Simulation *sim, Answer answer) {
    World *world = &sim->world;
    double now = sim->cursor.now;
    sim->totals.urgent = 0;
    bool kicks = answer != ANSWER_WITHIN;
    for (size_t i = 0; i < sim->free_walls.count; i++) {
        Wall *wall = &world->walls[sim->free_walls.items[i]];
        if (answer == ANSWER_FIRST) {
            wall->slide.since = wall->slide.middle = wall->slide.due = now;
        }
        take_impulses(sim, wall);
        kicks |= now >= wall->slide.due; /* it is the same for all */
        if (kicks) {
            free_wall_feel_fields(sim, wall);
        }
    }
    double due = kicks && answer != ANSWER_LAST ? after_tick(now, free_walls_step(sim)) : now;
    for (size_t i = 0; i < sim->free_walls.count; i++) {
        Wall *wall = &world->walls[sim->free_walls.items[i]];
        Slide *slide = &wall->slide;
        if (kicks) {
            double middle = 0.5 * (now + lesser(due, world->drift.end));
            slide->speed += free_wall_pull(world, wall) * (middle - slide->middle);
            slide->middle = middle;
            slide->due = due;
        }
        if (answer == ANSWER_LAST) {
            slide->since = slide->middle = slide->due = 0;
        } else {
            world_turn_wall(world, wall, now);
        }
    }
}

void free_walls_attend(Simulation *sim) {
    uint64_t urgent = sim->totals.urgent;
    ranks_add_counts(sim->ranks, &urgent, 1);
    double now = sim->cursor.now;
    if (urgent || (now >= free_walls_due(sim) && now < sim->world.drift.end)) {
        free_walls_answer(sim, ANSWER_WITHIN);
        engine_follow_free_walls(&sim->windows.engine);
    }
}

void free_walls_sweep(Simulation *sim, double kick, double drift) {
    for (size_t i = 0; i < sim->free_walls.count; i++) {
        Wall *wall = &sim->world.walls[sim->free_walls.items[i]];
        Sum *push = totals_sums(&sim->totals, wall->setup->id) + SUM_PUSH;
        if (is_sticky(&sim->world, wall->setup->id)) {
            weigh(sim, wall);
        }
        free_wall_feel_fields(sim, wall);
        ranks_add_sums(sim->ranks, push, 1);
        wall->slide.speed +=
            sum_value(push) / wall->mass + free_wall_pull(&sim->world, wall) * kick;
        wall->slide.travel += wall->slide.speed * drift;
        *push = (Sum){0};
    }
}

void free_walls_list(const World *world, Slides *slides) {
    for (size_t id = 0; id < world->wall_count; id++) {
        if (wall_is_free(&world->walls[id])) {
            *ARRAY_PUSH(*slides) = world->walls[id].slide;
        }
    }
}

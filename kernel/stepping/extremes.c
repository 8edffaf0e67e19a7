#include "stepping/extremes.h"

#include "physics/fields.h"

/* Nobody knows how many particles an inflow will bring. A pile's escape speed grows only as the
   cube root of that. */
static const double PILE_FROM_INFLOW = 4096;

static void lower(double *least, double value) { *least = lesser(*least, value); }

static void widen(double *low, double *high, ScreeVec point) {
    for (int axis = 0; axis < 3; axis++) {
        lower(&low[axis], scree_component(point, axis));
        lower(&high[axis], -scree_component(point, axis));
    }
}

static double span(const double *low, const double *high) {
    return scree_norm(scree_vec(high[0] + low[0], high[1] + low[1], high[2] + low[2]));
}

static bool is_free(const Body *body) { return is_owned(body) && !is_stuck(body); }

static double cube(double length) { return length * length * length; }

static ScreeParticle held_still(const World *world, uint32_t index) {
    Sphere still = {.position = world->tracks[index].position,
                    .radius = world->tracks[index].radius};
    return particle_of(world, &still, &world->bodies[index], world_properties(world, index));
}

Extremes find_extremes(const Simulation *sim) {
    const World *world = &sim->world;
    Extremes found;
    for (size_t i = 0; i < sizeof found / sizeof(double); i++) {
        ((double *)&found)[i] = INFINITY;
    }
    found.overlap = -sim->totals.max_overlap;
    found.gravity = -world->gravity_strength;
    for (uint32_t index = 0; index < world->count; index++) {
        const Track *track = &world->tracks[index];
        const Body *body = &world->bodies[index];
        if (!is_free(body)) {
            continue;
        }
        widen(found.low, found.high, track->position);
        widen(found.slowest, found.fastest, track->velocity);
        lower(&found.smallest, track->radius);
        lower(&found.heaviest, -body->mass);
        lower(&found.densest, -body->mass / cube(track->radius));
        if (world->varying_field) {
            ScreeParticle particle = held_still(world, index);
            lower(&found.gravity,
                  -scree_norm(fields_pull(world, &particle, sim->cursor.step_start)));
        }
    }
    ranks_min(sim->ranks, (double *)&found, sizeof found / sizeof(double));
    return found;
}

Lightest *find_lightest(const Simulation *sim, double heaviest) {
    const World *world = &sim->world;
    size_t last = world->stage->pairs.count;
    Lightest *all = allocate(last + 2, sizeof *all);
    for (size_t i = 0; i < last + 2; i++) {
        all[i] = (Lightest){i > last ? heaviest : INFINITY, INFINITY, INFINITY};
    }
    for (int round = 0; round < 2; round++) {
        for (uint32_t index = 0; index < world->count; index++) {
            const Body *body = &world->bodies[index];
            size_t material = material_of(world, index);
            Lightest *rows[] = {&all[material < last ? material : last], &all[last + 1]};
            for (int row = 0; row <= round && is_free(body); row++) {
                if (round == 0) {
                    lower(&rows[row]->mass, body->mass);
                } else if (body->mass == rows[row]->mass) {
                    lower(&rows[row]->radius, -world->tracks[index].radius);
                    lower(&rows[row]->id, (double)body->id);
                }
            }
        }
        ranks_min(sim->ranks, (double *)all, (last + 2) * (sizeof *all / sizeof(double)));
    }
    return all;
}

double top_speed(const World *world, Extremes found, double *fall) {
    ScreeVec middle = scree_vec(found.low[0] - found.high[0], found.low[1] - found.high[1],
                                found.low[2] - found.high[2]);
    double size = span(found.low, found.high);
    double shaking = 0;
    *fall = size + found.smallest;
    for (size_t i = 0; i < world->stage->wall_count; i++) {
        const WallSetup *setup = &world->stage->walls[i];
        const Wall *wall = &world->walls[setup->id];
        ScreeVec arm = scree_sub(scree_scale(middle, 0.5), wall->origin);
        double lever =
            lesser(scree_norm(scree_across(arm, wall->shape.axis)) + size / 2, wall->shape.bound);
        widen(found.slowest, found.fastest, wall->velocity);
        widen(found.slowest, found.fastest, setup->motion.velocity);
        shaking = greater(shaking, fabs(setup->motion.amplitude * setup->motion.angular_frequency) +
                                       fabs(setup->motion.spin) * lever + scree_norm(setup->belt) +
                                       (setup->course ? setup->course->top_speed : 0));
        *fall = greater(*fall, wall_distance(wall, &world->space, wall->angle, arm) + size / 2);
    }
    return span(found.slowest, found.fastest) + shaking;
}

/* The mass of all particles over the radius of a solid ball of them. */
static double pile_depth(const Simulation *sim, Lightest heaviest) {
    const World *world = &sim->world;
    Sum sums[2] = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        if (is_owned(&world->bodies[index])) {
            sum_add(&sums[0], world->bodies[index].mass);
            sum_add(&sums[1], cube(world->tracks[index].radius));
        }
    }
    ranks_add_sums(sim->ranks, sums, COUNT_OF(sums));
    double more = sim->domain.coming.largest_radius > 0 ? PILE_FROM_INFLOW : 0;
    return (sum_value(&sums[0]) + more * heaviest.mass) /
           cbrt(sum_value(&sums[1]) - more * cube(heaviest.radius));
}

/* A body's pull is weak far off, and may be balanced by a frame's, so neither goes by its present
   size. The first gives its escape speed, and the second the frame's own speed. */
static double gain_in_stage(const Simulation *sim, const Stage *stage, double pile, double fall) {
    const World *world = &sim->world;
    ScreeFieldTraits *traits = allocate(stage->field_count, sizeof *traits);
    double depth = 0;
    for (size_t i = 0; i < stage->field_count; i++) {
        traits[i] = field_traits(stage->fields[i]);
        depth += traits[i].depth + traits[i].strength * pile;
    }
    double most = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        ScreeParticle particle = held_still(world, index);
        ScreeVec others = {0, 0, 0};
        double turning = 0;
        for (size_t i = 0; is_free(&world->bodies[index]) && i < stage->field_count; i++) {
            if (traits[i].depth > 0) {
                continue;
            }
            ScreeVec pull = field_pull(stage->fields[i], &particle, stage->start);
            if (scree_is_zero(traits[i].spin)) {
                others = scree_add(others, pull);
            } else {
                turning = scree_dot(pull, pull) / scree_dot(traits[i].spin, traits[i].spin);
            }
        }
        most = greater(most, 2 * scree_norm(others) * fall + turning);
    }
    free(traits);
    ranks_max(sim->ranks, &most, 1);
    return most + 2 * depth;
}

double gain_in_fall(const Simulation *sim, Lightest heaviest, double fall) {
    double pile = pile_depth(sim, heaviest);
    double most = 0;
    for (size_t i = sim->cursor.stage; i < sim->scene->stage_count; i++) {
        most = greater(most, gain_in_stage(sim, &sim->scene->stages[i], pile, fall));
    }
    return most;
}

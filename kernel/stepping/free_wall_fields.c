/* What the fields that are not uniform do to a free wall. Its own mass counts as lying at its
   origin, and each stuck particle's where that is. Drag and its like do not act on either. */
#include "physics/fields.h"
#include "stepping/simulation.h"

/* Along the wall's line. Slow fields are evaluated here, unless their pull is `held`. */
static double pull_at(const World *world, const Wall *wall, ScreeVec place, double now, bool held) {
    ScreeVec velocity = wall_carries(wall, scree_sub(place, wall_origin(wall, now)));
    ScreeVec pull = scree_scale(scree_cross(velocity, world->spin), 2);
    place = space_wrap(&world->space, place);
    for (size_t i = 0; i < world->stage->field_count; i++) {
        const Instance *field = world->stage->fields[i];
        if (!field->field.uniform && field->field.acceleration &&
            !(held && is_slow(&field->field))) {
            pull = scree_add(pull,
                             field->field.acceleration(field->self, place, world_time(world, now)));
        }
    }
    return scree_dot(pull, wall->line);
}

static bool rides(const Body *body, const Wall *wall) {
    return body->host == (int32_t)wall->setup->id && is_owned(body);
}

void free_wall_feel_fields(Simulation *sim, Wall *wall) {
    const World *world = &sim->world;
    if (!world->varying_field) {
        return;
    }
    double now = sim->cursor.now;
    Sum riders = {0};
    for (uint32_t index = 0; world->stuck.count && index < world->count; index++) {
        if (rides(&world->bodies[index], wall)) {
            double pull = pull_at(world, wall, world_sphere(world, index, now).position, now, true);
            if (world->has_slow_fields) {
                pull += scree_dot(held_pull(world, world_properties(world, index)), wall->line);
            }
            sum_add(&riders, world->bodies[index].mass * pull);
        }
    }
    ranks_add_sums(sim->ranks, &riders, 1);
    double own = pull_at(world, wall, wall_place(wall, now), now, false) + wall->slide.attraction;
    wall->slide.pull = (wall->setup->mass * own + sum_value(&riders)) / wall->mass;
    if (!isfinite(wall->slide.pull)) {
        wall->slide.pull = 0;
        fail(sim->error, STATUS_FAILED,
             "at time %.9g the fields are NaN or infinite at the origin of the free wall '%s'; "
             "soften the field, or move the origin",
             world_time(world, now), wall->setup->name);
    }
}

static double varying_potential(const World *world, ScreeVec place, double now) {
    double total = 0;
    for (size_t i = 0; i < world->stage->field_count; i++) {
        const Instance *field = world->stage->fields[i];
        if (!field->field.uniform && field->field.potential) {
            total += field->field.potential(field->self, space_wrap(&world->space, place),
                                            world_time(world, now));
        }
    }
    return total;
}

double free_wall_potential(const Simulation *sim, const Wall *wall) {
    const World *world = &sim->world;
    double now = sim->cursor.now;
    ScreeVec place = wall_place(wall, now);
    double energy = -wall->mass * free_wall_load(world, wall) * scree_dot(place, wall->line);
    if (!world->varying_field) {
        return energy;
    }
    Sum riders = {0};
    for (uint32_t index = 0; world->stuck.count && index < world->count; index++) {
        if (rides(&world->bodies[index], wall)) {
            sum_add(&riders,
                    world->bodies[index].mass *
                        varying_potential(world, world_sphere(world, index, now).position, now));
        }
    }
    ranks_add_sums(sim->ranks, &riders, 1);
    return energy + wall->setup->mass * varying_potential(world, place, now) + sum_value(&riders);
}

/* Within the wall's bound the attraction falls to nothing, as in a uniform ball. */
double free_wall_attract(const Simulation *sim, const Wall *wall, const Instance *field,
                         const Masses *own, double lead) {
    ScreeVec place = scree_add_scaled(wall_place(wall, sim->cursor.now), wall->velocity, lead);
    Sum pull = {0};
    for (Mass *mass = own->items; isfinite(wall->shape.bound) && mass < own->items + own->count;
         mass++) {
        ScreeVec offset = scree_sub(mass->body.position, place);
        double distance = greater(scree_norm(offset), wall->shape.bound);
        ScreeMass bodies[] = {{{0, 0, 0}, wall->setup->mass}, {{distance, 0, 0}, mass->body.mass}};
        ScreeVec pulls[2];
        double potentials[2];
        ScreeGroup pair = {.size = sizeof pair,
                           .count = 2,
                           .body_count = 2,
                           .bodies = bodies,
                           .accelerations = pulls,
                           .potentials = potentials,
                           .extent = distance,
                           .mass = bodies[0].mass + bodies[1].mass,
                           .vector_bits = vector_bits(VECTOR_PORTABLE)};
        field->field.pull(field->self, &pair);
        sum_add(&pull, pulls[0].x / distance * scree_dot(offset, wall->line));
        mass->acceleration = scree_add_scaled(mass->acceleration, offset, pulls[1].x / distance);
        /* Twice, since half of a particle's potential counts, and the wall has none of its own. */
        mass->potential +=
            2 * potentials[1] + pulls[1].x * (distance - scree_dot(offset, offset) / distance);
    }
    ranks_add_sums(sim->ranks, &pull, 1);
    return sum_value(&pull);
}

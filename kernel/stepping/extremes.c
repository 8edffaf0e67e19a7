#include "stepping/extremes.h"

#include "physics/fields.h"

ScreeParticle held_still(const World *world, uint32_t index) {
    Sphere still = {.position = world->tracks[index].position,
                    .radius = world->tracks[index].radius};
    return particle_of(world, &still, &world->bodies[index], world_properties(world, index));
}

ScreeVec open_place(const Space *space, ScreeVec place) {
    ScreeVec middle = scree_add_scaled(space->low, space->period, 0.5);
    return scree_vec(space->period.x > 0 ? middle.x : place.x,
                     space->period.y > 0 ? middle.y : place.y,
                     space->period.z > 0 ? middle.z : place.z);
}

static void find_means(const Simulation *sim, Extremes *found) {
    enum { MASS, PLACE, VELOCITY = PLACE + 3, KINDS = VELOCITY + 3 };
    const World *world = &sim->world;
    Sum sums[KINDS] = {0};
    uint64_t count = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        const Track *track = &world->tracks[index];
        if (is_free_here(&world->bodies[index])) {
            count++;
            sum_add(&sums[MASS], world->bodies[index].mass);
            sum_add_vector(sums + PLACE, track->position);
            sum_add_vector(sums + VELOCITY, track->velocity);
        }
    }
    ranks_add_sums(sim->ranks, sums, KINDS);
    ranks_add_counts(sim->ranks, &count, 1);
    found->count = (double)count;
    found->mass = sum_value(&sums[MASS]);
    double share = 1 / greater(found->count, 1);
    found->places.mean = open_place(&world->space, scree_scale(sum_vector(sums + PLACE), share));
    found->velocities.mean = scree_scale(sum_vector(sums + VELOCITY), share);
}

/* Makes one of all ranks' scatters, which hold squared distances. */
static void join_scatters(const Ranks *ranks, Scatter *scatter) {
    double own = scatter->farthest;
    ranks_max(ranks, &scatter->farthest, 1);
    uint64_t as_far = own == scatter->farthest;
    scatter->second = as_far ? scatter->second : own;
    ranks_max(ranks, &scatter->second, 1);
    ranks_add_counts(ranks, &as_far, 1);
    scatter->second = sqrt(as_far > 1 ? scatter->farthest : scatter->second);
    scatter->farthest = sqrt(scatter->farthest);
}

Extremes find_extremes(const Simulation *sim) {
    enum { LESS_RADIUS, MASS, PULL, OVERLAP, DENSITY, KINDS };
    const World *world = &sim->world;
    Extremes found = {0};
    find_means(sim, &found);
    double most[KINDS] = {-INFINITY, 0, world->gravity_strength, sim->totals.max_overlap, 0};
    for (uint32_t index = 0; index < world->count; index++) {
        const Track *track = &world->tracks[index];
        const Body *body = &world->bodies[index];
        if (!is_free_here(body)) {
            continue;
        }
        ScreeVec place = scree_sub(open_place(&world->space, track->position), found.places.mean);
        ScreeVec velocity = scree_sub(track->velocity, found.velocities.mean);
        scatter_add(&found.places, scree_dot(place, place));
        scatter_add(&found.velocities, scree_dot(velocity, velocity));
        most[LESS_RADIUS] = greater(most[LESS_RADIUS], -track->radius);
        most[MASS] = greater(most[MASS], body->mass);
        most[DENSITY] =
            greater(most[DENSITY], body->mass / (track->radius * track->radius * track->radius));
        if (world->varying_field) {
            ScreeParticle particle = held_still(world, index);
            most[PULL] = greater(most[PULL],
                                 scree_norm(fields_pull(world, &particle, sim->cursor.step_start)));
        }
    }
    ranks_max(sim->ranks, most, KINDS);
    join_scatters(sim->ranks, &found.places);
    join_scatters(sim->ranks, &found.velocities);
    found.smallest_radius = -most[LESS_RADIUS];
    found.largest_mass = most[MASS];
    found.strongest_pull = most[PULL];
    found.deepest_overlap = most[OVERLAP];
    found.densest = most[DENSITY];
    return found;
}

/* The first round finds the masses, and the second the largest radius and lowest id with them. */
Specimen *find_specimens(const Simulation *sim, double largest_mass) {
    const World *world = &sim->world;
    size_t last = world->stage->pairs.count;
    Specimen *all = allocate(last + 2, sizeof *all);
    for (size_t i = 0; i < last + 2; i++) {
        all[i] = (Specimen){i > last ? largest_mass : INFINITY, INFINITY, INFINITY};
    }
    for (int round = 0; round < 2; round++) {
        for (uint32_t index = 0; index < world->count; index++) {
            const Body *body = &world->bodies[index];
            size_t material = material_of(world, index);
            Specimen *rows[] = {&all[material < last ? material : last], &all[last + 1]};
            for (int row = 0; row <= round && is_free_here(body); row++) {
                if (round == 0) {
                    rows[row]->mass = lesser(rows[row]->mass, body->mass);
                } else if (body->mass == rows[row]->mass) {
                    rows[row]->radius = lesser(rows[row]->radius, -world->tracks[index].radius);
                    rows[row]->id = lesser(rows[row]->id, (double)body->id);
                }
            }
        }
        ranks_min(sim->ranks, (double *)all, (last + 2) * (sizeof *all / sizeof(double)));
    }
    for (size_t i = 0; i < last + 2; i++) {
        all[i].radius = -all[i].radius;
    }
    return all;
}

/* The most that a wall's shaking, turning, belt and table add to its velocity, at a lever. */
static double stirring_speed(const WallSetup *setup, double lever) {
    const WallCourse *course = setup->course;
    return fabs(setup->motion.amplitude * setup->motion.angular_frequency) +
           fabs(setup->motion.spin) * lever + scree_norm(setup->belt) +
           (course ? course->top_speed + course->top_spin * lever : 0);
}

Impacts find_impacts(const World *world, const Extremes *found) {
    const Scatter *velocities = &found->velocities;
    double across = found->places.farthest + found->places.second;
    double size = hypot(across, scree_norm(world->space.period));
    double steady = velocities->farthest + velocities->second;
    double stirring = 0;
    double strongest = 0;
    Impacts impacts = {.fall = size + found->smallest_radius};
    for (size_t i = 0; i < world->stage->wall_count; i++) {
        const WallSetup *setup = &world->stage->walls[i];
        const Wall *wall = &world->walls[setup->id];
        ScreeVec arm = scree_sub(found->places.mean, wall->origin);
        double reach = hypot(found->places.farthest, scree_norm(world->space.period) / 2);
        double lever =
            lesser(scree_norm(scree_across(arm, wall->shape.axis)) + reach, wall->shape.bound);
        double passing = greater(scree_distance(wall->velocity, velocities->mean),
                                 scree_distance(setup->motion.velocity, velocities->mean));
        double stir = stirring_speed(setup, lever);
        double own = stir + (wall->moves ? passing : 0);
        impacts.driver = own > strongest ? wall : impacts.driver;
        strongest = greater(strongest, own);
        steady = greater(steady, passing + velocities->farthest);
        stirring = greater(stirring, stir);
        impacts.fall =
            greater(impacts.fall, wall_distance(wall, &world->space, wall->angle, arm) + reach);
    }
    impacts.speed = steady + stirring;
    return impacts;
}

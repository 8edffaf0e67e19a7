#include "run/watch.h"

#include "physics/materials.h"
#include "physics/predict.h"

enum { CONTACTS_EACH = 64, FEWEST_CONTACTS = 1 << 16, MOST_SKIPPED = 16 };

/* Free paths in radii. The first is a jam if it has shrunk, and the second in any case. */
static const double TIGHT_PATH = 2e-3;
static const double NO_PATH = 2e-4;

/* Walls that merely push or shake grains that have no room cannot stir them faster than about their
   own speed, and an impact that does so is over within a few looks. */
static const double PUMPED_ENERGY = 4;
enum { LOOKS_TO_BE_SURE = 4 };

/* A stuck particle is in a wall when this much of its radius is. */
static const double CORE = 0.9;

static bool any_wall_moves(const World *world) {
    for (size_t id = 0; id < world->wall_count; id++) {
        if (world->walls[id].setup &&
            (wall_is_moving(&world->walls[id]) || world->walls[id].conveys)) {
            return true;
        }
    }
    return false;
}

static uint64_t contacts_of(const Totals *totals) {
    return totals->counts[COUNT_PAIR] + totals->counts[COUNT_WALL];
}

/* A free wall's load squeezes and stirs a bed as a crush does, but it gives way. */
static bool may_crush(const World *world) {
    bool is_driven = false;
    for (size_t id = 0; id < world->wall_count; id++) {
        if (wall_is_free(&world->walls[id])) {
            return false;
        }
        is_driven |= world->walls[id].setup && wall_is_moving(&world->walls[id]);
    }
    return is_driven;
}

bool watch_is_due(const Watch *watch, const World *world, const Totals *totals) {
    return !world->is_soft && contacts_of(totals) >= watch->next_look && may_crush(world);
}

/* Speeds count from the slowest wall's, so that an apparatus may move as a whole. */
static ScreeVec common_velocity(const World *world) {
    ScreeVec slowest = {INFINITY, 0, 0};
    for (size_t i = 0; i < world->stage->wall_count; i++) {
        ScreeVec velocity = world->stage->walls[i].motion.velocity;
        slowest = scree_norm(velocity) < scree_norm(slowest) ? velocity : slowest;
    }
    return slowest;
}

/* The greatest speed that any wall has at a point. */
static double wall_speed_at(const World *world, ScreeVec position, ScreeVec common, double now) {
    double speed = 0;
    for (size_t id = 0; id < world->wall_count; id++) {
        const Wall *wall = &world->walls[id];
        if (wall->setup && wall_is_moving(wall)) {
            const ScreeMotion *motion = &wall->setup->motion;
            ScreeVec arm = scree_sub(position, wall_origin(wall, now));
            const WallCourse *course = wall->setup->course;
            speed = greater(speed, scree_distance(wall_carries(wall, arm), common) +
                                       (course ? course->top_speed : 0) +
                                       fabs(motion->amplitude * motion->angular_frequency));
        }
    }
    return speed;
}

bool watch_sees_crush(Watch *watch, const Ranks *ranks, const World *world, const Totals *totals,
                      double now) {
    enum { COUNT, CONTACTS, MASS, KINETIC, POTENTIAL, DRIVEN, RADII_A_SECOND, RADIUS, MOMENTUM };
    double time = world_time(world, now);
    ScreeVec common = common_velocity(world);
    double sums[MOMENTUM + 3] = {[CONTACTS] = (double)contacts_of(totals)};
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        if (is_free_here(body)) {
            Sphere sphere = world_sphere(world, index, now);
            sphere.velocity = scree_sub(sphere.velocity, common);
            ScreeVec position = space_wrap(&world->space, sphere.position);
            double driven = wall_speed_at(world, position, common, now);
            position = scree_add_scaled(position, common, -time);
            sums[COUNT]++;
            sums[MASS] += body->mass;
            sums[KINETIC] += 0.5 * body->mass * scree_dot(sphere.velocity, sphere.velocity);
            sums[POTENTIAL] += body->mass * world_potential(world, position, time);
            sums[DRIVEN] += 0.5 * body->mass * driven * driven;
            sums[RADII_A_SECOND] += scree_norm(sphere.velocity) / sphere.radius;
            sums[RADIUS] += sphere.radius;
            for (int axis = 0; axis < 3; axis++) {
                sums[MOMENTUM + axis] += body->mass * scree_component(sphere.velocity, axis);
            }
        }
    }
    ranks_add(ranks, sums, COUNT_OF(sums));
    bool is_first = watch->next_look == 0;
    watch->next_look =
        contacts_of(totals) + FEWEST_CONTACTS + CONTACTS_EACH * (uint64_t)world->count;

    ScreeVec momentum = {sums[MOMENTUM], sums[MOMENTUM + 1], sums[MOMENTUM + 2]};
    double heat = sums[KINETIC] - 0.5 * scree_dot(momentum, momentum) / sums[MASS];
    BedSample sample = {time, sums[CONTACTS], heat, sums[KINETIC] + sums[POTENTIAL],
                        sums[RADII_A_SECOND] * (time - watch->last.time) /
                            (2 * (sums[CONTACTS] - watch->last.contacts))};
    sample.path = is_first ? 0 : sample.path;
    watch->last = sample;
    BedSample *calmest = &watch->calmest;
    calmest->path = greater(calmest->path, sample.path);
    if (is_first || sample.energy < calmest->energy) {
        *calmest = sample;
    }
    bool is_pumped = lesser(heat, sample.energy - calmest->energy) >
                     PUMPED_ENERGY * greater(sums[DRIVEN], calmest->heat);
    bool has_no_room =
        sample.path < NO_PATH || (sample.path < TIGHT_PATH && sample.path < calmest->path / 4);
    /* The walls may stop in time: one free path for each particle along an edge of the bed. */
    double room = sample.path * sums[RADIUS] / sums[COUNT] * cbrt(sums[COUNT]);
    double travel = sqrt(2 * sums[DRIVEN] / sums[MASS]) * (world->stage->end - time);
    watch->alarms = is_pumped && has_no_room && travel > 10 * room ? watch->alarms + 1 : 0;
    return watch->alarms >= LOOKS_TO_BE_SURE;
}

/* When a stuck particle's core enters a wall in this drift, or INFINITY. `pace` is raised to their
   speed in radii. */
static double entry_time(const World *world, uint32_t index, const Wall *wall, double *pace) {
    const Track *track = &world->tracks[index];
    Sphere sphere = stuck_sphere(world, track, &world->bodies[index], track->stamp);
    sphere.radius *= CORE;
    ScreeFlight flight;
    ScreeTouch touch = wall_touch(wall, &world->space, &sphere, &flight);
    ScreeVec passing = scree_sub(flight.velocity, touch.surface_velocity);
    double speed = scree_norm(passing);
    *pace = greater(*pace, speed / sphere.radius);
    /* One that was seated in the wall, and slides along it or turns with it, goes through nothing.
     */
    double wobble = 0.02 * (speed + scree_norm(touch.surface_velocity));
    if (touch.distance < sphere.radius && !(-scree_dot(passing, touch.normal) > wobble)) {
        return INFINITY;
    }
    flight.horizon = world->drift.end - track->stamp;
    ScreeVec near = scree_sub(sphere.position, wall_origin(wall, sphere.time));
    double delay = wall_images_delay(wall, &world->space, &sphere, near, flight.horizon);
    return delay <= flight.horizon ? world_time(world, track->stamp + delay) : INFINITY;
}

Passage watch_passage(Watch *watch, const Ranks *ranks, const World *world) {
    Passage first = {.time = INFINITY};
    if (watch->has_seen_passage || !any_wall_moves(world) || watch->drifts_to_skip-- > 0) {
        return first;
    }
    double pace = 0;
    for (size_t i = 0; i < world->stuck.count; i++) {
        const Body *body = &world->bodies[world->stuck.items[i]];
        for (size_t id = 0; is_stuck(body) && is_owned(body) && id < world->wall_count; id++) {
            const Wall *wall = &world->walls[id];
            size_t host = (size_t)body->host;
            if (wall->setup && id != host && can_meet_wall(world, world->stuck.items[i], id) &&
                (wall_is_moving(wall) || wall_is_moving(&world->walls[host]) ||
                 world->walls[host].conveys)) {
                double time = entry_time(world, world->stuck.items[i], wall, &pace);
                if (time < first.time || (time == first.time && body->id < first.id)) {
                    first = (Passage){time, body->id, host, id};
                }
            }
        }
    }
    double least[] = {first.time, -pace};
    ranks_min(ranks, least, COUNT_OF(least));
    /* Short drifts are sampled, a quarter of a radius apart. */
    watch->drifts_to_skip =
        (unsigned)lesser(0.25 / fabs(least[1] * drift_length(world)), MOST_SKIPPED);
    if (isinf(least[0])) {
        return first;
    }
    double finder = first.time == least[0] ? (double)ranks->rank : INFINITY;
    ranks_min(ranks, &finder, 1);
    ranks_broadcast(ranks, &first, sizeof first, (int)finder);
    watch->has_seen_passage = true;
    return first;
}

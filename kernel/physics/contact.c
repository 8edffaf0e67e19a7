#include "physics/contact.h"

#include "physics/fields.h"
#include "physics/materials.h"
#include "physics/recoil.h"

#include <scree/guard.h>

/* A sphere that rests or slides on a wall has no normal speed to reflect, so it hops this many
   radii high. Only a contact with under a tenth of the hop's speed is lifted. */
static const double HOP = 1e-5;
static const double LIFT_BELOW = 0.1;

/* The steepest hop along a curved wall, in radians. */
static const double STEEPEST_HOP = 5e-3;

/* A free wall answers, on average, once it has been struck by this share of its mass. */
static const double ANSWER_SHARE = 0.02;

/* It also answers, on average, before it has fallen behind by so many radii. */
static const double ANSWER_LAG = 0.01;

/* A squeeze is a spring, and gains energy from a late answer. This keeps that to about 3%. */
static const double RATTLE_WEIGHT = 200;

/* Two contacts are with one surface if their normals have this cosine, which is of 20 degrees. */
static const double SAME_SURFACE = 0.94;

/* Below this one they are the sides of a wedge, in which friction could lock a sphere. */
static const double WEDGE = -0.7;

enum {
    LONGEST_STREAK = (1 << 22) - 1,
    STUCK_CODE = (1 << 10) - 1,
    GRID_HALF = 15,
    GRID = 2 * GRID_HALF + 1
};

static const char NOT_FINITE[] = "returned NaN or infinity";

static inline ScreeBody body_at(const World *world, uint32_t index, ScreeVec velocity,
                                double time) {
    const Body *body = &world->bodies[index];
    return (ScreeBody){velocity, body->spin, world->tracks[index].radius, 1 / body->mass,
                       world_time(world, time) - body->last_contact};
}

/* A body's streak, with a contact that closes at `speed`. */
static inline unsigned streak_with(const Body *body, const ScreeBody *state, double speed) {
    unsigned longer = body->streak < LONGEST_STREAK ? body->streak + 1U : LONGEST_STREAK;
    return state->since_contact * speed < SCREE_GUARD_ROOM * state->radius ? longer : 0;
}

static inline double calm_of(const Body *body, const ScreeBody *state) {
    return state->since_contact + fabsf(body->calm);
}

/* Folds the lower half of an octahedron out into the corners of a square, or back. */
static ScreeVec fold(ScreeVec point) {
    return point.z >= 0 ? point
                        : scree_vec(copysign(1 - fabs(point.y), point.x),
                                    copysign(1 - fabs(point.x), point.y), point.z);
}

/* A normal to within a few degrees, as a place in a grid on that square. */
static unsigned surface_code(ScreeVec normal) {
    ScreeVec point =
        fold(scree_scale(normal, 1 / (fabs(normal.x) + fabs(normal.y) + fabs(normal.z))));
    return 1 + (unsigned)(GRID_HALF * (point.x + 1) + 0.5) +
           GRID * (unsigned)(GRID_HALF * (point.y + 1) + 0.5);
}

/* The cosine between a normal and that of the last contact; NaN if that was with no wall. */
static double likeness(unsigned code, ScreeVec normal) {
    if (code == 0 || code == STUCK_CODE) {
        return NAN;
    }
    unsigned row = (code - 1) / GRID;
    double x = (double)((code - 1) % GRID) / GRID_HALF - 1;
    double y = (double)row / GRID_HALF - 1;
    ScreeVec before = fold(scree_vec(x, y, 1 - fabs(x) - fabs(y)));
    return scree_dot(before, normal) / scree_norm(before);
}

/* `velocity` is in the falling frame. `calm` counts only after a wall. */
static inline void store(World *world, uint32_t index, const ScreeBody *after, ScreeVec position,
                         double time, unsigned streak, unsigned surface, double calm) {
    Track *track = &world->tracks[index];
    Body *body = &world->bodies[index];
    track->position = position;
    track->stamp = time;
    track->velocity = after->velocity;
    body->spin = after->spin;
    body->calm = surface % STUCK_CODE ? (float)scree_clamp(calm, -FLT_MAX, FLT_MAX) : 0;
    body->streak = streak & LONGEST_STREAK;
    body->last_surface = surface & STUCK_CODE;
    double now = world_time(world, time);
    double spent = (now - body->last_contact) * world->patience.rate;
    if (spent < 1 || body->burst) {
        unsigned burst = (unsigned)(greater(body->burst + 1.0 - spent, 0) + 0.5);
        body->burst = burst & 0xffffffU;
    }
    body->last_contact = now;
}

/* On the particle at rest, since drag presses nothing onto a floor. */
__attribute__((noinline)) static double varying_gravity(const World *world, uint32_t index,
                                                        ScreeVec position, double time) {
    Sphere sphere = {.position = position, .radius = world->tracks[index].radius};
    ScreeParticle particle =
        particle_of(world, &sphere, &world->bodies[index], world_properties(world, index));
    return scree_norm(fields_pull(world, &particle, world_time(world, time)));
}

static inline double gravity_at(const World *world, uint32_t index, ScreeVec position,
                                double time) {
    return world->varying_field ? varying_gravity(world, index, position, time)
                                : world->gravity_strength;
}

__attribute__((noinline)) void contact_introduce(const World *world, int64_t a, int32_t wall,
                                                 uint32_t b, double time, ScreeContact *contact,
                                                 ScreeMeeting *meeting) {
    Sphere sphere = free_sphere(world, &world->tracks[b], time);
    ScreeVec point = scree_add_scaled(sphere.position, contact->normal, -sphere.radius);
    *meeting = (ScreeMeeting){
        .size = sizeof *meeting,
        .a_id = a < 0 ? SCREE_NO_ID : world->bodies[a].id,
        .b_id = world->bodies[b].id,
        .a_material = a < 0 ? NULL : material_name(world, material_of(world, (uint32_t)a)),
        .b_material = material_name(world, material_of(world, b)),
        .a_properties = a < 0 ? NULL : world_properties(world, (uint32_t)a),
        .b_properties = world_properties(world, b),
        .wall = wall < 0 ? NULL : world->walls[wall].setup->name,
        .point = space_wrap(&world->space, point),
        .time = world_time(world, time),
    };
    contact->meeting = meeting;
}

static inline bool is_finite(const ScreeBody *body) {
    ScreeVec sum = scree_add(body->velocity, body->spin);
    return isfinite(sum.x + sum.y + sum.z);
}

/* A grazing impulse can round to nothing, and the pair would then collide for ever. This pushes
   until the test that predicts a contact fails. */
__attribute__((noinline)) static void part_pair(ScreeContact *contact, ScreeVec offset,
                                                double distance) {
    ScreeBody *a = contact->a;
    ScreeBody *b = contact->b;
    double least = DBL_EPSILON * (scree_norm(a->velocity) + scree_norm(b->velocity)) + DBL_MIN;
    double closing = scree_dot(offset, scree_sub(b->velocity, a->velocity));
    while (closing < 0) {
        scree_push(contact, least - closing / distance);
        least *= 2;
        closing = scree_dot(offset, scree_sub(b->velocity, a->velocity));
    }
}

/* With `is_plain`, the world has a sole model. */
__attribute__((always_inline)) static inline Fault
meet(World *world, uint32_t first, uint32_t second, double time, Impact *impact, bool is_plain) {
    /* The lower id is `a`, whichever particle found the contact. */
    bool ordered = world->bodies[first].id < world->bodies[second].id;
    uint32_t i = ordered ? first : second;
    uint32_t j = first ^ second ^ i;
    ScreeVec here = track_at(&world->tracks[i], time);
    ScreeVec there = track_at(&world->tracks[j], time);
    ScreeVec offset = space_shortest(&world->space, scree_sub(there, here));
    double distance = scree_norm(offset);

    ScreeBody a = body_at(world, i, world->tracks[i].velocity, time);
    ScreeBody b = body_at(world, j, world->tracks[j].velocity, time);
    ScreeContact contact = {
        .size = sizeof contact,
        .a = &a,
        .b = &b,
        .normal = scree_scale(offset, 1 / distance),
        .gravity = gravity_at(world, i, here, time),
    };
    double closing = scree_closing_speed(&contact);
    unsigned streak_a = streak_with(&world->bodies[i], &a, closing);
    unsigned streak_b = streak_with(&world->bodies[j], &b, closing);
    contact.streak = streak_a < streak_b ? streak_a : streak_b;
    contact.calm = greater(calm_of(&world->bodies[i], &a), calm_of(&world->bodies[j], &b));
    const Instance *model = world->sole_model;
    ScreeMeeting meeting;
    if (!is_plain) {
        model = model_between(world, material_of(world, i), material_of(world, j));
        if (model->collision.needs_meeting) {
            contact_introduce(world, i, -1, j, time, &contact, &meeting);
        }
    }
    if (model->collision.collide(model->self, &contact) != SCREE_BOUNCE) {
        return (Fault){model, "tried to stick or remove a particle that touched no wall"};
    }
    double parting = scree_dot(offset, scree_sub(b.velocity, a.velocity));
    ScreeVec spins = scree_add(a.spin, b.spin);
    if (!isfinite(parting + spins.x + spins.y + spins.z)) {
        return (Fault){model, NOT_FINITE};
    }
    if (parting < 0) {
        part_pair(&contact, offset, distance);
    }
    if (!is_plain && world->on_impact) {
        world->on_impact(world->listener, i, time, scree_scale(contact.normal, -1),
                         scree_sub(a.velocity, world->tracks[i].velocity));
        world->on_impact(world->listener, j, time, contact.normal,
                         scree_sub(b.velocity, world->tracks[j].velocity));
    }
    store(world, i, &a, here, time, streak_a, 0, 0);
    store(world, j, &b, there, time, streak_b, 0, 0);

    double depth = a.radius + b.radius - distance;
    impact->overlap = depth / lesser(a.radius, b.radius);
    impact->wall = -1;
    impact->pair = true;
    impact->guarded = contact.guarded;
    return (Fault){0};
}

__attribute__((noinline)) static Fault
meet_by_material(World *world, uint32_t first, uint32_t second, double time, Impact *impact) {
    return meet(world, first, second, time, impact, false);
}

Fault contact_pair(World *world, uint32_t first, uint32_t second, double time, Impact *impact) {
    return world->sole_model ? meet(world, first, second, time, impact, true)
                             : meet_by_material(world, first, second, time, impact);
}

/* What a particle meets that cannot be moved. */
typedef struct {
    const Instance *model;
    ScreeVec normal;
    ScreeVec velocity; /* of the surface at the contact, on its chord */
    ScreeVec error;    /* the true velocity, less that one */
    ScreeVec sweep;    /* of its geometry: a spinning tube's stands still */
    ScreeVec arm;      /* to the particle, from the origin of the wall or host */
    double press;      /* the acceleration that brings the two together again */
    double lever;      /* the size of the coordinates behind the normal, in radii */
    const Wall *wall;  /* with `flight`, to probe its curvature; NULL for a stuck particle */
    const ScreeFlight *flight;
    uint32_t stuck; /* its index, if it is one */
} Obstacle;

/* How fast the wall bends into a straight path, from the normal a little way along it. */
static double concavity(const Obstacle *obstacle, ScreeVec along) {
    ScreeFlight ahead = *obstacle->flight;
    double length = 1e-4 * ahead.radius;
    ahead.position = scree_add_scaled(ahead.position, along, length);
    return greater(-scree_dot(wall_resolve(obstacle->wall, &ahead).normal, along) / length, 0);
}

/* The one rule for every wall and stuck particle: a particle leaves faster than round-off, and one
   that would stay on the surface hops. Only its normal speed changes, so a smooth wall never brakes
   it. Returns the speed of the hop, or 0. */
static double leave(const World *world, const Obstacle *obstacle, ScreeBody *body, double time) {
    ScreeVec relative = scree_sub(body->velocity, obstacle->sweep);
    double rise = scree_dot(relative, obstacle->normal);
    ScreeVec slide = scree_add_scaled(relative, obstacle->normal, -rise);
    double slide_squared = scree_dot(slide, slide);
    double speeds = scree_norm(body->velocity) + scree_norm(obstacle->velocity) +
                    scree_norm(frame_velocity(world, time));
    double round_off = 16 * DBL_EPSILON * (speeds + sqrt(slide_squared) * obstacle->lever);

    double hop_squared = 2 * HOP * body->radius * greater(obstacle->press, 0);
    double steepest_squared = STEEPEST_HOP * STEEPEST_HOP * slide_squared;
    double squared = rise > 0 ? rise * rise / (LIFT_BELOW * LIFT_BELOW) : 0;
    if (obstacle->wall && slide_squared > 0 && squared < hop_squared + steepest_squared) {
        double bend = concavity(obstacle, scree_scale(slide, 1 / sqrt(slide_squared)));
        hop_squared += lesser(2 * HOP * body->radius * bend * slide_squared, steepest_squared);
    }
    bool hops = squared < hop_squared;
    if (!hops && rise >= round_off) {
        return 0;
    }
    double wanted = greater(hops ? sqrt(hop_squared) : 0, 2 * round_off);
    body->velocity = scree_add_scaled(body->velocity, obstacle->normal, wanted - rise);
    return hops ? wanted : 0;
}

static bool is_for_model(const Instance *model, const ScreeContact *contact) {
    return scree_closing_speed(contact) > 0 || model->collision.walls_only;
}

/* A chord's velocity is right only to first order. So the rebound has the true one, wherever that
   still parts the sphere from the chord. */
static bool bounce_truly(const Obstacle *obstacle, ScreeContact *contact, ScreeOutcome *outcome) {
    const Instance *model = obstacle->model;
    ScreeBody before = *contact->b;
    contact->a->velocity = scree_add(obstacle->velocity, obstacle->error);
    if (is_for_model(model, contact)) {
        *outcome = model->collision.collide(model->self, contact);
        if (*outcome != SCREE_BOUNCE ||
            scree_dot(scree_sub(contact->b->velocity, obstacle->sweep), obstacle->normal) > 0) {
            return true;
        }
    }
    *contact->b = before;
    contact->a->velocity = obstacle->velocity;
    contact->guarded = false;
    return false;
}

/* The model's outcome, with a bounce made to leave the obstacle. */
static ScreeOutcome bounce(const World *world, const Obstacle *obstacle, ScreeContact *contact,
                           double time) {
    const Instance *model = obstacle->model;
    ScreeBody before = *contact->b;
    ScreeOutcome outcome = SCREE_BOUNCE;
    bool asks = !scree_is_zero(obstacle->error) && !world->rebounds_off_chords &&
                bounce_truly(obstacle, contact, &outcome);
    if (!asks && is_for_model(model, contact)) {
        asks = true;
        outcome = model->collision.collide(model->self, contact);
    }
    double lift = outcome == SCREE_BOUNCE ? leave(world, obstacle, contact->b, time) : 0;
    if (lift > 0 && asks) {
        *contact->b = before;
        contact->lift = lift;
        outcome = model->collision.collide(model->self, contact);
        leave(world, obstacle, contact->b, time);
    }
    contact->guarded |= lift > 0;
    return outcome;
}

/* A free wall's recoil waits for its answer. Whether that is urgent goes by lot, which needs no
   count across ranks. A particle that rattles weighs more, by the contacts that it could have had
   since the last answer, so a squeeze is answered long before it becomes a crush. */
__attribute__((noinline)) static void recoil(const Wall *wall, const Obstacle *obstacle,
                                             const Track *track, const ScreeBody *before,
                                             ScreeContact *contact, double time, Impact *impact) {
    ScreeVec normal = obstacle->normal;
    const ScreeBody *after = contact->b;
    double parting = scree_dot(scree_sub(after->velocity, obstacle->sweep), normal);
    recoil_bounce(wall, obstacle->model, before, contact);

    ScreeVec change = scree_sub(after->velocity, before->velocity);
    ScreeVec rub = scree_across(change, normal);
    double ratio = 1 / (before->inverse_mass * wall->mass);
    double facing = scree_dot(normal, wall->line);
    double along = scree_dot(scree_unit_or(rub, rub), wall->line);
    impact->share = 1 - 1 / (1 + ratio * greater(facing * facing, 2.0 / 7 * along * along));
    double rattles = (time - wall->begin) / before->since_contact;
    double speed = ratio * fabs(scree_dot(change, wall->line));
    double lag = speed > 0 ? speed * (slide_next_answer(&wall->slide) - time) : 0;
    double chance = greater(impact->share * (1 + RATTLE_WEIGHT * rattles) / ANSWER_SHARE,
                            lag / (ANSWER_LAG * before->radius));

    /* Unless the wall answers at once, the particle has to outrun its chord. */
    double rise = scree_dot(scree_sub(after->velocity, obstacle->sweep), normal);
    impact->urgent = !(track_lot(track) >= chance && rise >= 0.5 * parting);
}

ScreeVec contact_arm(const World *world, const Wall *wall, ScreeVec arm, double time) {
    ScreeVec excess = space_excess(&world->space, scree_add(wall_origin(wall, time), arm));
    return scree_sub(arm, scree_vec(wall->images[0] ? 0 : excess.x, wall->images[1] ? 0 : excess.y,
                                    wall->images[2] ? 0 : excess.z));
}

static ScreeVec velocity_at(const Wall *wall, const Sphere *sphere) {
    ScreeVec arm = scree_sub(sphere->position, wall_origin(wall, sphere->time));
    return scree_add_scaled(wall->velocity, scree_cross(wall->shape.axis, arm), wall->spin);
}

/* Whether a wall and another within `reach` of the sphere's centre move against each other there. A
   free wall gives way, and does not count. */
__attribute__((noinline)) static bool is_driven_against(const World *world, const Wall *wall,
                                                        const Sphere *sphere, double reach) {
    ScreeVec own = velocity_at(wall, sphere);
    for (size_t i = 0; !wall_is_free(wall) && i < world->stage->wall_count; i++) {
        const Wall *other = &world->walls[world->stage->walls[i].id];
        if (!wall_is_free(other) &&
            scree_distance(velocity_at(other, sphere), own) > 1e-9 * scree_norm(own) &&
            (isinf(reach) || wall_distance(other, &world->space, wall_angle(other, sphere->time),
                                           scree_sub(sphere->position,
                                                     wall_origin(other, sphere->time))) < reach)) {
            return true;
        }
    }
    return false;
}

/* A sphere that two walls pinch as they move against each other either slips out or jams. The guard
   would grind it through a jam, so such a contact takes back the other wall's count. */
static inline unsigned streak_against(const World *world, const Wall *wall, const Sphere *sphere,
                                      const Body *body, const ScreeContact *contact) {
    unsigned streak = streak_with(body, contact->b, scree_closing_speed(contact));
    double reach = body->last_surface == STUCK_CODE ? INFINITY : 1.01 * sphere->radius;
    bool is_pinched = streak > 0 && body->last_surface && !contact->hopping &&
                      is_driven_against(world, wall, sphere, reach);
    return !is_pinched ? streak : streak > 2 ? streak - 2 : 0;
}

/* Returns the body's next `calm`. A sphere that has long met only walls, and now goes to and fro
   between surfaces, lies in a crease: the guard is to treat that like hops on a floor. */
static double recall_walls(const Body *body, ScreeContact *contact, double cosine) {
    bool is_alone = body->calm < 0;
    bool is_long = scree_is_long_calm(contact, contact->calm);
    bool restarts = !contact->hopping && (is_alone || is_long);
    double calm = restarts ? contact->b->since_contact : contact->calm;
    if (is_alone && !is_long && cosine > WEDGE) {
        contact->hopping = true;
        contact->calm = INFINITY;
    }
    return is_alone || restarts ? -greater(calm, FLT_MIN) : calm;
}

static Fault strike(World *world, uint32_t index, const Sphere *sphere, const Obstacle *obstacle,
                    Impact *impact) {
    const Instance *model = obstacle->model;
    Body *body = &world->bodies[index];
    double time = sphere->time;
    const Wall *host = &world->walls[impact->wall];
    double cosine = obstacle->wall ? likeness(body->last_surface, obstacle->normal) : NAN;
    ScreeBody a = {.velocity = obstacle->velocity, .since_contact = INFINITY};
    ScreeBody b = body_at(world, index, sphere->velocity, time);
    ScreeContact contact = {
        .size = sizeof contact,
        .a = &a,
        .b = &b,
        .normal = obstacle->normal,
        .gravity = gravity_at(world, index, sphere->position, time),
        .calm = calm_of(body, &b),
        .hopping = cosine > SAME_SURFACE,
    };
    unsigned streak = streak_against(world, host, sphere, body, &contact);
    contact.streak = streak;
    double calm = obstacle->wall ? recall_walls(body, &contact, cosine) : 0;
    ScreeMeeting meeting;
    if (model->collision.needs_meeting) {
        contact_introduce(world, obstacle->wall ? -1 : (int64_t)obstacle->stuck, impact->wall,
                          index, time, &contact, &meeting);
    }
    ScreeOutcome outcome = bounce(world, obstacle, &contact, time);
    if (!is_finite(&b)) {
        return (Fault){model, NOT_FINITE};
    }
    if (outcome != SCREE_BOUNCE && !obstacle->wall) {
        return (Fault){model, "tried to stick or remove a particle that touched no wall"};
    }
    ScreeVec spin = body->spin;
    impact->push = impact->share = impact->moment = 0;
    impact->urgent = wall_is_free(host);
    if (impact->urgent && outcome == SCREE_BOUNCE) {
        ScreeBody before = body_at(world, index, sphere->velocity, time);
        recoil(host, obstacle, &world->tracks[index], &before, &contact, time, impact);
    }
    if (outcome == SCREE_BOUNCE) {
        if (world->on_impact) {
            world->on_impact(world->listener, index, time, obstacle->normal,
                             scree_sub(b.velocity, sphere->velocity));
        }
        ScreeBody stored = b;
        stored.velocity = scree_sub(b.velocity, frame_velocity(world, time));
        store(world, index, &stored, track_at(&world->tracks[index], time), time, streak,
              obstacle->wall ? surface_code(obstacle->normal) : STUCK_CODE, calm);
        if (body->burst >= world->patience.crush && wall_is_driven(host) &&
            is_driven_against(world, host, sphere, INFINITY)) {
            body->burst = world->patience.burst & 0xffffffU;
        }
    } else if (outcome == SCREE_STICK) {
        if (host->setup->is_belt && !host->conveys) {
            return (Fault){model, "stuck a particle to a belt, but " BELT_RIDERS};
        }
        world_stick(world, index, obstacle->wall->setup->id, obstacle->flight->position, time);
        b.velocity = world->tracks[index].velocity;
    } else {
        body->host = HOST_GONE;
        world->tracks[index].position = track_at(&world->tracks[index], time);
        world->tracks[index].stamp = time;
        impact->index = index;
        b.velocity = obstacle->velocity;
    }
    impact->impulse = scree_scale(scree_sub(sphere->velocity, b.velocity), body->mass);
    spin = scree_sub(spin,
                     outcome == SCREE_BOUNCE ? b.spin : scree_scale(host->shape.axis, host->spin));
    ScreeVec arm =
        world->space.periodic ? contact_arm(world, host, obstacle->arm, time) : obstacle->arm;
    impact->twist = scree_add_scaled(scree_cross(arm, impact->impulse), spin,
                                     0.4 * body->mass * b.radius * b.radius);
    if (wall_is_free(host)) {
        impact->push = scree_dot(impact->impulse, host->line);
        impact->moment = impact->push * (time - host->slide.since);
    }
    impact->guarded = contact.guarded;
    impact->absorbed = is_gone(body);
    return (Fault){0};
}

Fault contact_stuck(World *world, uint32_t index, uint32_t stuck, double time, Impact *impact) {
    const Wall *host = &world->walls[world->bodies[stuck].host];
    Sphere seat = world_sphere(world, stuck, time);
    Sphere sphere = world_sphere(world, index, time);
    ScreeVec offset = space_shortest(&world->space, scree_sub(sphere.position, seat.position));
    double distance = scree_norm(offset);
    ScreeVec normal = scree_scale(offset, 1 / distance);
    ScreeVec rim = scree_cross(host->shape.axis, scree_scale(normal, seat.radius));
    Obstacle obstacle = {
        .model = model_between(world, material_of(world, stuck), material_of(world, index)),
        .normal = normal,
        .velocity = scree_add_scaled(seat.velocity, rim, host->spin),
        .sweep = seat.velocity,
        .arm = scree_add(scree_sub(seat.position, wall_origin(host, time)), offset),
        .stuck = stuck,
        .press = scree_dot(scree_sub(seat.acceleration, sphere.acceleration), normal),
        .lever = scree_norm(sphere.position) / distance,
    };
    ScreeVec arm = scree_sub(seat.position, wall_origin(host, time));
    if (host->spin != 0) {
        obstacle.error = scree_sub(wall_carries(host, arm), seat.velocity);
    }
    if (host->curves) {
        arm = scree_add_scaled(arm, normal, seat.radius);
        obstacle.error =
            scree_add(obstacle.error, wall_chord_error(host, world_time(world, time), arm));
    }
    impact->overlap = (seat.radius + sphere.radius - distance) / lesser(seat.radius, sphere.radius);
    impact->wall = world->bodies[stuck].host;
    impact->pair = true;
    return strike(world, index, &sphere, &obstacle, impact);
}

Fault contact_wall(World *world, uint32_t index, size_t wall, double time, Impact *impact) {
    const Wall *target = &world->walls[wall];
    Sphere sphere = world_sphere(world, index, time);
    ScreeFlight flight;
    ScreeTouch touch = wall_touch(target, &world->space, &sphere, &flight);
    if (!isfinite(touch.distance) ||
        !scree_is_finite(scree_add(touch.normal, touch.surface_velocity))) {
        return (Fault){target->plugin, NOT_FINITE};
    }
    double arm = scree_norm(flight.position);
    Obstacle obstacle = {
        .model = model_with_wall(world, material_of(world, index), wall),
        .normal = touch.normal,
        .velocity = scree_add(target->velocity, touch.surface_velocity),
        .sweep = target->velocity,
        .arm = flight.position,
        .press = -scree_dot(sphere.acceleration, touch.normal),
        .lever = arm / sphere.radius,
        .wall = target,
        .flight = &flight,
    };
    if (target->curves) {
        ScreeVec point = scree_add_scaled(flight.position, touch.normal, -touch.distance);
        obstacle.error = wall_chord_error(target, world_time(world, time), point);
    }
    if (target->is_mounted) {
        obstacle.lever += scree_norm(target->mount.pivot) / sphere.radius;
    }
    if (flight.turned) {
        /* A turning paddle catches up with what it has pushed. */
        double spin = fabs(target->spin);
        obstacle.sweep = obstacle.velocity;
        obstacle.press += spin * (2 * scree_norm(flight.velocity) + spin * arm);
    }
    if (target->setup->is_belt) {
        ScreeVec run = wall_belt(target, world_time(world, time));
        obstacle.velocity = scree_add(obstacle.velocity, scree_across(run, touch.normal));
    }
    impact->overlap = 1 - touch.distance / sphere.radius;
    impact->wall = (int32_t)wall;
    impact->pair = false;
    return strike(world, index, &sphere, &obstacle, impact);
}

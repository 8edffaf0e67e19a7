#include "physics/world.h"

#include "base/pages.h"
#include "physics/materials.h"

/* A particle that would need more contacts than this to see the run out has stalled it. */
static const double HOPELESS_CONTACTS = 1e12;

static Space space_of(const Box *box) {
    double period[3];
    double inverse[3];
    double low[3];
    for (int axis = 0; axis < 3; axis++) {
        period[axis] = box->periodic[axis] ? box->high[axis] - box->low[axis] : 0;
        inverse[axis] = box->periodic[axis] ? 1 / period[axis] : 0;
        low[axis] = box->periodic[axis] ? box->low[axis] : 0;
    }
    return (Space){
        .period = {period[0], period[1], period[2]},
        .inverse = {inverse[0], inverse[1], inverse[2]},
        .low = {low[0], low[1], low[2]},
        .periodic = box->periodic[0] || box->periodic[1] || box->periodic[2],
    };
}

void world_init(World *world, const Scene *scene) {
    *world = (World){
        .space = space_of(&scene->box),
        .walls = allocate(scene->wall_count, sizeof(Wall)),
        .wall_count = scene->wall_count,
        .property_count = scene->properties.names.count,
        .plugin_properties = scene->properties.names.count - scene->properties.held,
        .materials = &scene->materials,
        .quartic = scene->stuck_prediction == STUCK_QUARTIC,
        .patience.rate = HOPELESS_CONTACTS / scene->duration,
    };
}

void world_free(World *world) {
    pages_free(world->tracks);
    pages_free(world->bodies);
    pages_free(world->properties);
    free(world->walls);
    free(world->stuck.items);
}

void world_carry_materials(World *world, bool has_materials) {
    size_t others = world->property_count - world->has_materials;
    size_t count = others + has_materials;
    double *properties = pages_resize(NULL, world->capacity + 1, count * sizeof(double));
    for (uint32_t i = 0; others && i < world->count; i++) {
        memcpy(properties + i * count, world_properties(world, i), others * sizeof(double));
    }
    pages_free(world->properties);
    world->properties = properties;
    world->property_count = count;
    world->has_materials = has_materials;
}

uint32_t world_add(World *world, const Grain *grain, const double *properties) {
    size_t property_bytes = world->property_count * sizeof(double);
    if (world->count == world->capacity) {
        if (world->capacity > INT32_MAX / 4) {
            out_of_memory((size_t)world->capacity * sizeof *grain);
        }
        world->capacity += world->capacity / 4 + 16;
        world->tracks = pages_resize(world->tracks, world->capacity + 1, sizeof(Track));
        world->bodies = pages_resize(world->bodies, world->capacity + 1, sizeof(Body));
        world->properties = pages_resize(world->properties, world->capacity + 1, property_bytes);
    }
    if (properties && property_bytes) {
        memcpy(world_properties(world, world->count), properties, property_bytes);
    }
    world->bodies[world->count].host = HOST_NONE;
    world_set(world, world->count, grain);
    return world->count++;
}

void world_set(World *world, uint32_t index, const Grain *grain) {
    if (is_stuck(&grain->body) && !is_stuck(&world->bodies[index])) {
        *ARRAY_PUSH(world->stuck) = index;
    }
    world->tracks[index] = grain->track;
    world->bodies[index] = grain->body;
}

void world_move(World *world, uint32_t to, uint32_t from) {
    world->tracks[to] = world->tracks[from];
    world->bodies[to] = world->bodies[from];
    for (size_t i = 0; i < world->property_count; i++) {
        world_properties(world, to)[i] = world_properties(world, from)[i];
    }
}

void world_pack(const World *world, uint32_t index, Bytes *into) {
    Grain grain = world_grain(world, index);
    bytes_append(into, &grain, sizeof grain);
    if (world->property_count) {
        bytes_append(into, world_properties(world, index), world->property_count * sizeof(double));
    }
}

void world_find_stuck(World *world) {
    world->stuck.count = 0;
    for (uint32_t i = 0; i < world->count; i++) {
        if (is_stuck(&world->bodies[i])) {
            *ARRAY_PUSH(world->stuck) = i;
        }
    }
}

void world_keep_owned(World *world) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < world->count; i++) {
        if (is_owned(&world->bodies[i])) {
            world_move(world, kept, i);
            world->bodies[kept++].role = ROLE_PRIVATE;
        }
    }
    world->count = kept;
    world_find_stuck(world);
}

ScreeVec world_acceleration(const World *world, ScreeVec position, double time) {
    ScreeVec total = world->gravity;
    for (size_t i = 0; world->varying_field && i < world->stage->field_count; i++) {
        const Instance *field = world->stage->fields[i];
        if (!field->field.uniform && !is_slow(&field->field) && field->field.acceleration) {
            ScreeVec wrapped = space_wrap(&world->space, position);
            total = scree_add(total, field->field.acceleration(field->self, wrapped, time));
        }
    }
    return total;
}

double world_potential(const World *world, ScreeVec position, double time) {
    double total = 0;
    for (size_t i = 0; i < world->stage->field_count; i++) {
        const Instance *field = world->stage->fields[i];
        total += field->field.potential ? field->field.potential(field->self, position, time) : 0;
    }
    return total;
}

static bool enter_fields(World *world, const Stage *stage, Error *error) {
    ScreeVec zero = {0, 0, 0};
    world->gravity = world->spin = zero;
    world->varying_field = NULL;
    world->has_particle_fields = world->has_slow_fields = world->has_quick_fields = false;
    for (size_t i = 0; i < stage->field_count; i++) {
        const Instance *field = stage->fields[i];
        if (field->field.pull && world->space.periodic) {
            return fail_at(error, field->where,
                           "%s cannot be used with periodic directions: every image of every "
                           "particle would pull too, and that sum is not made",
                           field->plugin.name);
        }
        ScreeFieldTraits law = field_traits(field);
        if (field->field.pull && !(law.strength > 0 && law.tolerance >= 0)) {
            return fail_at(
                error, field->where,
                "the field plugin '%s' (%s) must describe a strength above 0, and a tolerance",
                field->plugin.name, field->path);
        }
        if (!scree_is_zero(law.spin) && !scree_is_zero(world->spin)) {
            return fail_at(error, field->where,
                           "a stage can have only one turning frame, since the forces of two do "
                           "not add up; give one '%s' the sum of their spins",
                           field->plugin.name);
        }
        world->spin = scree_add(world->spin, law.spin);
        world->has_quick_fields |=
            field->field.acceleration_of || !(field->field.uniform || is_slow(&field->field));
        world->has_slow_fields |= is_slow(&field->field);
        if (field->field.acceleration_of || is_slow(&field->field)) {
            world->varying_field = field->plugin.name;
            world->has_particle_fields = true;
        }
        if (!field->field.uniform) {
            world->varying_field = field->plugin.name;
            continue;
        }
        world->gravity = scree_add(world->gravity, field->field.acceleration(field->self, zero, 0));
        if (!scree_is_finite(world->gravity)) {
            return fail(error, STATUS_FAILED, "the field plugin '%s' (%s) returned NaN or infinity",
                        field->plugin.name, field->path);
        }
    }
    world->gravity_strength = scree_norm(world->gravity);
    for (int axis = 0; axis < 3; axis++) {
        ScreeVec along = scree_vec(axis == 0, axis == 1, axis == 2);
        world->has_false_seam[axis] = scree_component(world->space.period, axis) > 0 &&
                                      !scree_is_zero(scree_cross(world->spin, along));
    }
    return true;
}

static bool enter_models(World *world, const Stage *stage, Error *error) {
    const Instance *hard = NULL;
    const Instance *soft = NULL;
    bool is_plain = !stage->collision->collision.needs_meeting && !world->on_impact;
    world->sole_model = is_plain ? stage->collision : NULL;
    world->has_transparent_pairs = world->has_transparent_walls = false;
    for (ModelUse use = {0}; next_model(world, &use);) {
        const ScreeCollision *table = &use.model->collision;
        *(use.wall ? &world->has_transparent_walls : &world->has_transparent_pairs) |=
            table->transparent;
        world->sole_model = use.wall || use.model == stage->collision ? world->sole_model : NULL;
        soft = table->press ? use.model : soft;
        hard = table->press || table->transparent || table->walls_only ? hard : use.model;
    }
    world->is_soft = soft;
    if (hard && soft) {
        const Instance *odd = hard == stage->collision ? soft : hard;
        return fail_at(error, odd->where,
                       "'%s' is for %s spheres, and '%s' for %s ones, but a stage must be all one "
                       "or the other. Give 'collisions', every pair and every wall with "
                       "'collisions' of its own a type of the same kind",
                       odd->plugin.name, odd == soft ? "soft" : "hard",
                       (odd == soft ? hard : soft)->plugin.name, odd == soft ? "hard" : "soft");
    }
    return true;
}

static void remove_wall(World *world, size_t id) {
    Wall *wall = &world->walls[id];
    for (uint32_t i = 0; i < world->count; i++) {
        if (world->bodies[i].host == (int32_t)id) {
            world->bodies[i].host = HOST_NONE;
            world->bodies[i].spin = scree_scale(wall->shape.axis, wall->spin);
        }
    }
    wall->setup = NULL;
}

/* Seats count from a wall's origin, axis and belt, and a stage may have changed those. */
static void reseat(World *world, const Wall *wall, const Wall *before) {
    ScreeVec shift = scree_sub(wall_place(wall, 0), wall_place(before, 0));
    for (size_t i = 0; i < world->stuck.count; i++) {
        Body *body = &world->bodies[world->stuck.items[i]];
        if (body->host == (int32_t)wall->setup->id) {
            ScreeVec position = scree_add(world->tracks[world->stuck.items[i]].position, shift);
            body->seat = wall_seat(wall, scree_sub(position, wall->origin), 0);
        }
    }
}

bool world_enter_stage(World *world, const Stage *stage, Error *error) {
    world_end_epoch(world);
    world_begin_drift(world, stage->start, 0, false);
    world->stage = stage;
    size_t next = 0;
    for (size_t id = 0; id < world->wall_count; id++) {
        if (next < stage->wall_count && stage->walls[next].id == id) {
            const WallSetup *setup = &stage->walls[next++];
            Wall *wall = &world->walls[id];
            const Wall before = *wall;
            if (!wall_enter(wall, setup, &world->space, stage->start, error)) {
                return false;
            }
            if (before.setup && (wall->is_mounted || wall->conveys || before.conveys)) {
                reseat(world, wall, &before);
            }
        } else if (world->walls[id].setup) {
            remove_wall(world, id);
        }
    }
    world_begin_drift(world, stage->start, 0, false);
    return enter_models(world, stage, error) && enter_fields(world, stage, error);
}

ScreeVec stuck_acceleration(const World *world, const Track *track, const Wall *wall) {
    if (!world->quartic || wall->spin == 0) {
        return scree_vec(0, 0, 0);
    }
    ScreeVec arm = scree_sub(track->position, wall_origin(wall, track->stamp));
    return scree_scale(scree_across(arm, wall->shape.axis), -wall->spin * wall->spin);
}

Sphere stuck_sphere(const World *world, const Track *track, const Body *body, double time) {
    ScreeVec pull = stuck_acceleration(world, track, &world->walls[body->host]);
    double elapsed = time - track->stamp;
    return (Sphere){scree_add_scaled(track_at(track, time), pull, 0.5 * elapsed * elapsed),
                    scree_add_scaled(track->velocity, pull, elapsed), pull, track->radius, time};
}

/* Where a seat is, from the origin, at the drift's start (0) or end (1). */
static ScreeVec turned_seat(const Wall *wall, ScreeVec seat, int end) {
    ScreeVec axis = wall->shape.axis;
    ScreeVec turned = scree_add_scaled(seat, scree_across(seat, axis), wall->cosine[end] - 1);
    return scree_add_scaled(turned, scree_cross(axis, seat), wall->sine[end]);
}

/* Sends a stuck particle from `arm` to where its seat will be at the drift's end. */
static void aim_stuck(const World *world, Track *track, const Body *body, ScreeVec arm) {
    const Wall *wall = &world->walls[body->host];
    double left = world->drift.end - track->stamp;
    track->position = scree_add(wall_origin(wall, track->stamp), arm);
    track->velocity = wall_carries(wall, arm);
    /* Over a smaller angle than this, the chord is more round-off than curve. */
    if (fabs(wall->spin * left) > 1e-8) {
        ScreeVec chord = scree_sub(turned_seat(wall, body->seat, 1), arm);
        ScreeVec velocity = scree_add_scaled(wall->velocity, chord, 1 / left);
        track->velocity =
            scree_add_scaled(velocity, stuck_acceleration(world, track, wall), -0.5 * left);
    }
}

void world_stick(World *world, uint32_t index, size_t wall, ScreeVec from_origin, double time) {
    const Wall *host = &world->walls[wall];
    Body *body = &world->bodies[index];
    body->host = (int32_t)wall;
    body->seat = wall_seat(host, from_origin, time);
    world->tracks[index].stamp = time;
    *ARRAY_PUSH(world->stuck) = index;
    aim_stuck(world, &world->tracks[index], body, from_origin);
}

static void set_drift(World *world, double start, double length, bool falling) {
    const FallingFrame *frame = &world->frame;
    falling = falling && !scree_is_zero(world->gravity);
    world->drift = (Drift){
        .start = start,
        .length = length,
        .end = frame->time + length,
        .fall = falling ? world->gravity : scree_vec(0, 0, 0),
        .falling = falling,
        .has_frame = falling || !scree_is_zero(frame->shift) || !scree_is_zero(frame->boost),
        .sag = falling ? world->gravity_strength * length * length / 8 : 0,
    };
    world->drift.last_shift = free_sphere(world, &(Track){0}, world->drift.end).position;
}

void world_resume_drift(World *world, double start, double length, bool falling) {
    set_drift(world, start, length, falling);
    for (size_t id = 0; id < world->wall_count; id++) {
        wall_begin_drift(&world->walls[id], start, length, world->frame.time);
    }
}

void world_begin_drift(World *world, double start, double length, bool falling) {
    world_resume_drift(world, start, length, falling);
    for (size_t i = 0; i < world->stuck.count; i++) {
        Track *track = &world->tracks[world->stuck.items[i]];
        const Body *body = &world->bodies[world->stuck.items[i]];
        if (is_stuck(body)) {
            track->stamp = world->frame.time;
            const Wall *wall = &world->walls[body->host];
            ScreeVec arm = turned_seat(wall, body->seat, 0);
            aim_stuck(world, track, body, wall->conveys ? scree_add(arm, wall->carried) : arm);
        }
    }
}

void world_turn_wall(World *world, Wall *wall, double now) {
    wall_begin_drift(wall, world->drift.start, world->drift.length, world->frame.time);
    /* Not by `stuck`, which may name a particle twice. */
    for (uint32_t index = 0; world->stuck.count && index < world->count; index++) {
        Track *track = &world->tracks[index];
        const Body *body = &world->bodies[index];
        if (body->host == (int32_t)wall->setup->id) {
            ScreeVec position = stuck_sphere(world, track, body, now).position;
            track->stamp = now;
            aim_stuck(world, track, body, scree_sub(position, wall->origin));
        }
    }
}

void world_end_drift(World *world) {
    double end = world->drift.end;
    double start = world_time(world, end);
    world->frame = (FallingFrame){end, world->drift.last_shift, frame_velocity(world, end)};
    set_drift(world, start, 0, false);
}

void world_boost(World *world, ScreeVec change) {
    world->frame.boost = scree_add(world->frame.boost, change);
    set_drift(world, world->drift.start, 0, false);
}

void world_end_epoch(World *world) {
    for (uint32_t i = 0; i < world->count; i++) {
        Track *track = &world->tracks[i];
        Sphere sphere = free_sphere(world, track, world->frame.time);
        *track =
            (Track){space_wrap(&world->space, sphere.position), 0, sphere.velocity, track->radius};
    }
    world->frame = (FallingFrame){0};
    set_drift(world, world->drift.start, 0, false);
}

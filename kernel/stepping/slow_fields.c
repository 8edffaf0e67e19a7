/* Fields that are evaluated for all particles at once. Each particle holds their pull as three
   properties, so it goes to other ranks and into checkpoints, and is at hand in a contact. */
#include "physics/fields.h"
#include "physics/materials.h"
#include "stepping/simulation.h"

/* Between two evaluations for soft spheres, no pull is to change by more than this share of the
   greatest. Nothing is to fall from rest, or to pass what attracts it, by more than these shares of
   the smallest radius: a flyby's pull gives no warning. */
static const double MOST_CHANGE = 0.02;
static const double MOST_FALL = 0.125;
static const double MOST_PASSING = 1;

void slow_fields_register(Scene *scene) {
    for (const Stage *stage = scene->stages; stage < scene->stages + scene->stage_count; stage++) {
        for (size_t i = 0; i < stage->field_count; i++) {
            if (is_slow(&stage->fields[i]->field)) {
                properties_register(&scene->properties, "pull x", 0);
                properties_register(&scene->properties, "pull y", 0);
                properties_register(&scene->properties, "pull z", 0);
                scene->properties.held = 3;
            }
        }
    }
}

/* This rank's own particles, in the world's order. */
static void list_masses(const Simulation *sim, Masses *own) {
    const World *world = &sim->world;
    own->count = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        if (is_owned(body)) {
            ScreeVec at = world_sphere(world, index, sim->cursor.now).position;
            *ARRAY_PUSH(*own) =
                (Mass){.body = {space_wrap(&world->space, at), body->mass}, .id = body->id};
        }
    }
}

static void add_field(Simulation *sim, const Instance *field, double lead) {
    const Masses *own = &sim->masses;
    double time = cursor_time(&sim->cursor) + lead;
    if (field->field.pull) {
        long_range_add(sim->long_range, field, own, false);
    }
    for (Wall *wall = sim->world.walls; wall < sim->world.walls + sim->world.wall_count; wall++) {
        if (field->field.pull && wall_is_free(wall)) {
            wall->slide.attraction += free_wall_attract(sim, wall, field, own, lead);
        }
    }
    for (size_t i = 0; i < own->count; i++) {
        ScreeVec at = own->items[i].body.position;
        ScreeVec *pull = &own->items[i].acceleration;
        if (field->field.acceleration) {
            *pull = scree_add(*pull, field->field.acceleration(field->self, at, time));
        }
        if (!scree_is_finite(*pull)) {
            fail(sim->error, STATUS_FAILED,
                 "the field plugin '%s' (%s) returned NaN or infinity at [%g, %g, %g], time %.9g%s",
                 field->plugin.name, field->path, at.x, at.y, at.z, time,
                 field->field.pull ? "; if particles can be in one place, soften the field" : "");
        }
    }
}

typedef struct {
    int64_t id;
    ScreeVec pull;
} Notice;

static void hold(const World *world, uint32_t index, ScreeVec pull) {
    memcpy(world_properties(world, index) + world->plugin_properties, &pull, sizeof pull);
}

/* Ghosts are kicked where they are held, so they need their owners' pulls. */
static void hold_all(Simulation *sim) {
    const World *world = &sim->world;
    Halo *halo = &sim->domain.halo;
    for (uint32_t index = 0, next = 0; index < world->count; index++) {
        if (!is_owned(&world->bodies[index])) {
            continue;
        }
        Notice notice = {world->bodies[index].id, sim->masses.items[next++].acceleration};
        hold(world, index, notice.pull);
        List holders = world->bodies[index].role == ROLE_SHARED ? halo->holders[index] : (List){0};
        for (uint32_t i = 0; i < holders.count; i++) {
            bytes_append(&halo->peers[list_items(&halo->lists, holders)[i]].out, &notice,
                         sizeof notice);
        }
    }
    ranks_swap(sim->ranks, halo->peers, halo->peer_count);
    for (size_t peer = 0; peer < halo->peer_count; peer++) {
        const Bytes *in = &halo->peers[peer].in;
        for (size_t at = 0; at < in->count; at += sizeof(Notice)) {
            const Notice *notice = (const Notice *)(const void *)(in->items + at);
            hold(world, id_map_get(&halo->ghosts, notice->id), notice->pull);
        }
    }
}

/* The masses lie where they will be after `lead`. */
static bool add_fields(Simulation *sim, double lead) {
    const Stage *stage = sim->world.stage;
    for (size_t id = 0; id < sim->world.wall_count; id++) {
        sim->world.walls[id].slide.attraction = 0;
    }
    for (size_t i = 0; i < stage->field_count; i++) {
        if (is_slow(&stage->fields[i]->field)) {
            add_field(sim, stage->fields[i], lead);
        }
    }
    return ranks_agree(sim->ranks, sim->error);
}

bool slow_fields_update(Simulation *sim) {
    if (!sim->world.has_slow_fields) {
        return true;
    }
    list_masses(sim, &sim->masses);
    bool is_good = add_fields(sim, 0);
    hold_all(sim);
    return is_good;
}

/* The steps that the next pulls are to last. `free_hold` is what their changes allow. */
static uint64_t choose_hold(const Stage *stage, double free_hold) {
    double steps = 0x1p40;
    for (size_t i = 0; i < stage->field_count; i++) {
        uint64_t every = field_traits(stage->fields[i]).every;
        if (is_slow(&stage->fields[i]->field)) {
            steps = lesser(steps, every ? (double)every : greater(free_hold, 1));
        }
    }
    return (uint64_t)steps;
}

/* The most at which a particle passes another, or a body whose field stands still. */
static double passing_speed(const Simulation *sim) {
    const World *world = &sim->world;
    double most[6] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < world->stage->field_count; i++) {
        if (is_slow(&world->stage->fields[i]->field) &&
            world->stage->fields[i]->field.acceleration) {
            memset(most, 0, sizeof most);
        }
    }
    for (uint32_t index = 0; index < world->count; index++) {
        for (int axis = 0; axis < 3 && is_owned(&world->bodies[index]); axis++) {
            double speed = scree_component(sim->soft.paces[index].velocity, axis);
            most[axis] = greater(most[axis], speed);
            most[3 + axis] = greater(most[3 + axis], -speed);
        }
    }
    ranks_max(sim->ranks, most, COUNT_OF(most));
    return isinf(most[0])
               ? 0
               : scree_norm(scree_vec(most[0] + most[3], most[1] + most[4], most[2] + most[5]));
}

/* They are evaluated where the particles will be in the middle of the steps that they last for. In
   free flight that is a leapfrog with the longer step, and a turning body feels no torque. */
void slow_fields_renew(Simulation *sim) {
    const World *world = &sim->world;
    SoftCursor *cursor = &sim->soft_cursor;
    if (!world->has_slow_fields || cursor->steps < cursor->next_pull ||
        sim->error->status != STATUS_DONE) {
        return;
    }
    double steps = greater((double)cursor->hold, 1);
    double lead = (steps - 1) / 2 * sim->step;
    list_masses(sim, &sim->masses);
    for (uint32_t index = 0, next = 0; index < world->count; index++) {
        if (is_owned(&world->bodies[index])) {
            ScreeVec ahead = scree_add_scaled(sim->soft.balls[index].centre,
                                              sim->soft.paces[index].velocity, lead);
            sim->masses.items[next++].body.position = space_wrap(&world->space, ahead);
        }
    }
    add_fields(sim, lead);
    enum { CHANGE, PULL, CURVATURE, DENSITY, KINDS };
    double most[KINDS] = {DBL_MIN, DBL_MIN, DBL_MIN, DBL_MIN};
    for (uint32_t index = 0, next = 0; index < world->count; index++) {
        if (is_owned(&world->bodies[index])) {
            ScreeVec before = held_pull(world, world_properties(world, index));
            ScreeVec pull = sim->masses.items[next++].acceleration;
            bool is_new = scree_is_zero(before);
            most[CHANGE] = greater(most[CHANGE], is_new ? 0 : scree_distance(pull, before));
            most[PULL] = greater(most[PULL], scree_norm(pull));
            double radius = world->tracks[index].radius;
            most[CURVATURE] = greater(most[CURVATURE], 1 / radius);
            most[DENSITY] =
                greater(most[DENSITY], world->bodies[index].mass / (radius * radius * radius));
            hold(world, index, pull);
        }
    }
    ranks_max(sim->ranks, most, KINDS);
    /* At the top of a flight the pull hardly changes, which says nothing of the way down. */
    double falling = lesser(sqrt(2 * MOST_FALL / (most[PULL] * most[CURVATURE])),
                            fields_longest_step(world, most[DENSITY])) /
                     sim->step;
    double passing = MOST_PASSING / (most[CURVATURE] * passing_speed(sim) * sim->step);
    double changing = steps * lesser(2, MOST_CHANGE * most[PULL] / most[CHANGE]);
    double longest = lesser(falling, passing);
    cursor->next_pull = cursor->steps + (uint64_t)steps;
    cursor->hold = choose_hold(world->stage, lesser(longest, changing));
    sim->choices.longest_hold = (double)choose_hold(world->stage, longest);
    sim->choices.hold = sim->choices.longest_hold != floor(greater(longest, 1)) ? "as `every` says"
                        : passing < falling
                            ? "so that nothing passes by more than the smallest radius"
                            : "so that nothing falls far, and no orbit advances much";
}

void slow_fields_add_energy(const Simulation *sim, const bool *hides, Sum *energy) {
    const World *world = &sim->world;
    for (size_t i = 0; i < world->stage->field_count; i++) {
        if (!world->stage->fields[i]->field.pull) {
            continue;
        }
        Masses own = {0};
        list_masses(sim, &own);
        long_range_add(sim->long_range, world->stage->fields[i], &own, true);
        for (const Wall *wall = world->walls; wall < world->walls + world->wall_count; wall++) {
            if (wall_is_free(wall) && !hides[0]) {
                free_wall_attract(sim, wall, world->stage->fields[i], &own, 0);
            }
        }
        for (uint32_t index = 0, next = 0; index < world->count; index++) {
            if (is_owned(&world->bodies[index])) {
                double share = hides[material_of(world, index)] ? 0 : 0.5;
                sum_add(energy, share * world->bodies[index].mass * own.items[next++].potential);
            }
        }
        free(own.items);
    }
}

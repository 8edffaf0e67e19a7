/* The particles' state, and moving it on. */
#include "base/pages.h"
#include "physics/fields.h"
#include "soft/quad.h"
#include "soft/soft.h"

/* Most of a particle's partners lie within so many of it, and are fetched by then. */
enum { AHEAD = 512 };

static ScreeBatch *new_batch(VectorWidth width) {
    ScreeBatch *batch =
        pages_resize(NULL, 1, sizeof *batch + SCREE_MOST_HISTORY * sizeof(ScreeBatchColumn));
    batch->size = sizeof *batch;
    batch->bits = vector_bits(width);
    batch->history = (ScreeBatchColumn *)(void *)(batch + 1);
    return batch;
}

void soft_init(Soft *soft, Domain *domain, Totals *totals, VectorWidth width) {
    size_t ranks = (size_t)domain->ranks->count;
    *soft = (Soft){.domain = domain,
                   .world = domain->near.world,
                   .totals = totals,
                   .width = width,
                   .walls.tree.search = tree_search_for(width),
                   .cuts = allocate(ranks, sizeof(Cut)),
                   .mail = allocate(ranks, sizeof(Mail)),
                   .borders = allocate(ranks, sizeof(Border)),
                   .batch = new_batch(width),
                   .part = new_batch(width)};
}

void soft_drop_state(Soft *soft) {
    pages_free(soft->balls);
    pages_free(soft->paces);
    pages_free(soft->burdens);
    pages_free(soft->skins);
    pages_free(soft->anchors);
    pages_free(soft->listed);
    soft->listed = NULL;
    pages_free(soft->spare.history);
    soft->balls = soft->skins = soft->anchors = NULL;
    soft->paces = NULL;
    soft->burdens = NULL;
    soft->spare.history = NULL;
}

void soft_drop_lists(Soft *soft) {
    pages_free(soft->pairs);
    pages_free(soft->touching.history);
    soft->pairs = NULL;
    soft->touching.history = NULL;
}

void soft_free(Soft *soft) {
    soft_drop_state(soft);
    soft_drop_lists(soft);
    for (int rank = 0; rank < soft->domain->ranks->count; rank++) {
        free(soft->mail[rank].in.items);
        free(soft->mail[rank].out.items);
        free(soft->borders[rank].sent.items);
        free(soft->borders[rank].received.items);
    }
    void *rest[] = {soft->cuts,          soft->mail,
                    soft->borders,       soft->touching.bits,
                    soft->spare.bits,    soft->wall_pairs.items,
                    soft->touches.items, soft->catches.items,
                    soft->kept,          soft->listed_walls.items,
                    soft->near_wall};
    for (size_t i = 0; i < COUNT_OF(rest); i++) {
        free(rest[i]);
    }
    memos_free(&soft->memos);
    memos_free(&soft->wall_contacts);
    memos_free(&soft->spare_wall_contacts);
    near_walls_free(&soft->walls);
    pages_free(soft->batch);
    pages_free(soft->part);
}

void soft_take_state(Soft *soft) {
    const World *world = soft->world;
    size_t count = world->count + 1; /* the last pads the lists */
    soft->balls = pages_resize(soft->balls, count, sizeof(Ball));
    soft->skins = pages_resize(soft->skins, count, sizeof(Ball));
    soft->anchors = pages_resize(soft->anchors, count, sizeof(Ball));
    soft->paces = pages_resize(soft->paces, count, sizeof(Pace));
    soft->burdens = pages_resize(soft->burdens, count, sizeof(Burden));
    for (uint32_t index = 0; index < world->count; index++) {
        const Track *track = &world->tracks[index];
        const Body *body = &world->bodies[index];
        double inverse = is_stuck(body) ? 0 : 1 / body->mass;
        soft->balls[index] = (Ball){track->position, track->radius};
        soft->paces[index] = (Pace){track->velocity, inverse, body->spin,
                                    2.5 * inverse / (track->radius * track->radius)};
        soft->anchors[index] = (Ball){track->position, soft_skin(soft, index)};
        soft->burdens[index] = (Burden){0};
    }
    soft->balls[world->count] = (Ball){.radius = NO_RADIUS};
    soft->paces[world->count] = (Pace){0};
}

void soft_store_state(Soft *soft) {
    World *world = soft->world;
    for (uint32_t index = 0; index < world->count; index++) {
        if (world->bodies[index].host == HOST_NONE) {
            world->tracks[index].position = soft->balls[index].centre;
            world->tracks[index].velocity = soft->paces[index].velocity;
            world->bodies[index].spin = soft->paces[index].spin;
        }
    }
}

INLINE void check_skin(Soft *soft, uint32_t index) {
    const Ball *skin = &soft->skins[index];
    ScreeVec offset = scree_sub(soft->balls[index].centre, skin->centre);
    double room = skin->radius - soft->balls[index].radius;
    soft->is_worn |= !(scree_dot(offset, offset) <= room * room);
}

/* The motion of a stuck particle along the chord that ends at `arm`. */
static Pace pace_of_rider(const Wall *wall, ScreeVec arm, double elapsed) {
    if (wall->spin == 0) {
        return (Pace){.velocity = wall_carries(wall, arm)};
    }
    ScreeVec spin = chord_spin(wall, elapsed);
    ScreeVec half = scree_scale(spin, elapsed / 2);
    ScreeVec tangent = scree_cross(spin, scree_sub(arm, scree_cross(half, arm)));
    return (Pace){.velocity =
                      scree_add_scaled(wall->velocity, tangent, 1 / (1 + scree_dot(half, half))),
                  .spin = spin};
}

void soft_place_walls(Soft *soft, double time, double elapsed) {
    World *world = soft->world;
    world_begin_drift(world, time, 0, false);
    for (size_t id = 0; id < world->wall_count; id++) {
        Wall *wall = &world->walls[id];
        if (wall->setup && (wall->curves || wall->conveys) && elapsed > 0) {
            Wall before = *wall;
            wall_begin_drift(&before, time - elapsed, elapsed, 0);
            wall->velocity = before.velocity;
            wall->spin = before.spin;
            wall->carry = before.carry;
        }
    }
    soft->has_free_riders = false;
    for (size_t i = 0; i < world->stuck.count; i++) {
        uint32_t index = world->stuck.items[i];
        const Wall *wall = &world->walls[world->bodies[index].host];
        ScreeVec position = soft->balls[index].centre = world->tracks[index].position;
        soft->paces[index] = pace_of_rider(wall, scree_sub(position, wall->origin), elapsed);
        soft->has_free_riders |= wall_is_free(wall);
        check_skin(soft, index);
    }
}

/* What is stuck passes its load on to its wall. */
static void pass_on(Soft *soft, uint32_t index) {
    const Body *body = &soft->world->bodies[index];
    const Burden *burden = &soft->burdens[index];
    if (!scree_is_zero(burden->force) && is_owned(body)) {
        soft_load_wall(soft, (uint32_t)body->host, soft->balls[index].centre,
                       scree_scale(burden->force, soft->sweep.kick),
                       scree_scale(burden->torque, soft->sweep.kick));
    }
}

/* Half of the contacts' kick comes on each side of the fields', which may depend on velocity. In a
   turning frame that stays leapfrog's two halves: as one, it would push a far grain outwards. */
static ScreeVec kicked(const Soft *soft, uint32_t index, ScreeVec push) {
    const World *world = soft->world;
    const SoftSweep *sweep = &soft->sweep;
    const Ball *ball = &soft->balls[index];
    ScreeVec velocity = soft->paces[index].velocity;
    ScreeVec pull;
    if (world->has_particle_fields) {
        Sphere sphere = {.position = ball->centre,
                         .velocity = scree_add_scaled(velocity, push, sweep->kick / 2),
                         .radius = ball->radius};
        ScreeParticle particle =
            particle_of(world, &sphere, &world->bodies[index], world_properties(world, index));
        particle.spin = soft->paces[index].spin;
        double span = scree_is_zero(world->spin) ? sweep->kick : sweep->kick / 2;
        pull = fields_mean_pull(world, particle, sweep->time, span);
        if (span != sweep->kick) {
            particle.velocity = scree_add_scaled(particle.velocity, pull, span);
            pull = scree_scale(
                scree_add(pull, fields_mean_pull(world, particle, sweep->time, span)), 0.5);
        }
    } else {
        pull = world_acceleration(world, ball->centre, sweep->time);
    }
    pull = scree_add(pull, push);
    return sweep->rule ? sweep->rule(sweep->context, ball->centre, velocity, pull)
                       : scree_add_scaled(velocity, pull, sweep->kick);
}

/* For any fields, rule or trial. */
static void move_one(Soft *soft, uint32_t index) {
    const SoftSweep *sweep = &soft->sweep;
    World *world = soft->world;
    Ball *ball = &soft->balls[index];
    Pace *pace = &soft->paces[index];
    const Burden *burden = &soft->burdens[index];
    if (!is_owned(&world->bodies[index])) {
        return;
    }
    if (sweep->is_trial && soft_is_seen(soft, index)) {
        sum_add(&soft->tally.energy, burden->energy);
    }
    if (pace->inverse_mass == 0) {
        pass_on(soft, index);
        return;
    }
    ScreeVec velocity = kicked(soft, index, scree_scale(burden->force, pace->inverse_mass));
    ScreeVec twist = scree_scale(burden->torque, pace->inverse_inertia * sweep->kick);
    ScreeVec half_way = scree_add_scaled(pace->spin, twist, 0.5);
    ScreeVec spin =
        scree_add(scree_add(pace->spin, twist), precession(half_way, world->spin, sweep->kick));
    ScreeVec position = scree_add_scaled(ball->centre, velocity, sweep->drift);
    if (sweep->is_trial) {
        world->tracks[index] = (Track){position, 0, velocity, ball->radius};
        world->bodies[index].spin = spin;
        return;
    }
    ball->centre = position;
    pace->velocity = velocity;
    pace->spin = spin;
    check_skin(soft, index);
}

/* All that a rotating frame does in a kick is linear. These are the matrices, by columns. */
typedef struct {
    Quad pull; /* at the origin */
    Quad outwards[3], precession[3];
    Quad of_velocity[3], of_pull[3]; /* the two parts of the mean Coriolis force */
} Turning;

INLINE Quad quad_of(ScreeVec a) { return (Quad){a.x, a.y, a.z, 0}; }

INLINE Quad times(const Quad *columns, Quad a) {
    return columns[0] * a[0] + columns[1] * a[1] + columns[2] * a[2];
}

/* The mean Coriolis force in a kick of two halves, each by the implicit midpoint rule. */
static ScreeVec coriolis(ScreeVec spin, ScreeVec velocity, ScreeVec others, double kick) {
    ScreeVec turn = scree_scale(spin, kick / 2);
    ScreeVec mean = {0, 0, 0};
    for (int half = 0; half < 2; half++) {
        ScreeVec middle = scree_add_scaled(velocity, others, kick / 4);
        middle = scree_add(middle, scree_cross(middle, turn));
        ScreeVec pull = scree_scale(scree_cross(middle, spin), 2 / (1 + scree_dot(turn, turn)));
        velocity = scree_add_scaled(velocity, scree_add(others, pull), kick / 2);
        mean = scree_add_scaled(mean, pull, 0.5);
    }
    return mean;
}

/* False if there are other fields that are neither uniform nor slow. */
static bool find_turning(const Soft *soft, Turning *turning) {
    const Stage *stage = soft->world->stage;
    ScreeVec spin = soft->world->spin;
    ScreeVec zero = {0, 0, 0};
    for (size_t i = 0; soft->world->has_quick_fields && i < stage->field_count; i++) {
        const Instance *field = stage->fields[i];
        if (field->field.acceleration_of || !(field->field.uniform || is_slow(&field->field))) {
            if (scree_is_zero(field_traits(field).spin) || !field->field.acceleration) {
                return false;
            }
            turning->pull = quad_of(field->field.acceleration(field->self, zero, 0));
        }
    }
    for (int i = 0; i < 3 && !scree_is_zero(spin); i++) {
        ScreeVec unit = scree_vec(i == 0, i == 1, i == 2);
        turning->outwards[i] = quad_of(scree_cross(scree_cross(spin, unit), spin));
        turning->of_velocity[i] = quad_of(coriolis(spin, unit, zero, soft->sweep.kick));
        turning->of_pull[i] = quad_of(coriolis(spin, zero, unit, soft->sweep.kick));
        turning->precession[i] = quad_of(precession(unit, spin, soft->sweep.kick));
    }
    return true;
}

INLINE void move_plainly(Soft *soft, uint32_t first, uint32_t end, const Turning *turning) {
    Ball *balls = soft->balls;
    Pace *paces = soft->paces;
    Burden *burdens = soft->burdens;
    const Ball *skins = soft->skins;
    const World *world = soft->world;
    const bool turns = !scree_is_zero(world->spin);
    const bool holds = world->has_slow_fields;
    const Quad uniform = {world->gravity.x, world->gravity.y, world->gravity.z, 0};
    const Quad kick = (Quad){1, 1, 1, 0} * soft->sweep.kick;
    const Quad drift = (Quad){1, 1, 1, 0} * soft->sweep.drift;
    bool is_worn = false;
    for (size_t index = first; index < end; index++) {
        Pace *pace = &paces[index];
        Burden *burden = &burdens[index];
        fetch_ahead(pace + AHEAD);
        fetch_ahead(burden + AHEAD);
        fetch_ahead(balls + index + AHEAD);
        fetch_ahead(skins + index + AHEAD);
        if (pace->inverse_mass > 0) {
            Quad gravity = uniform;
            if (holds) {
                gravity += quad_of(held_pull(world, world_properties(world, (uint32_t)index)));
            }
            Quad pull = QUAD(&burden->force) * pace->inverse_mass + gravity;
            Quad twist = QUAD(&burden->torque) * (pace->inverse_inertia * kick);
            if (turns) {
                Quad place = quad_of(space_wrap(&world->space, balls[index].centre));
                pull += turning->pull + times(turning->outwards, place);
                pull += times(turning->of_velocity, QUAD(&pace->velocity)) +
                        times(turning->of_pull, pull);
                twist += times(turning->precession, QUAD(&pace->spin) + twist / 2);
            }
            Quad velocity = QUAD(&pace->velocity) + pull * kick;
            QUAD(&pace->spin) += twist;
            QUAD(&pace->velocity) = velocity;
            Quad offset = (QUAD(&balls[index]) += velocity * drift) - QUAD(&skins[index]);
            offset *= offset;
            is_worn |= !(offset[0] + offset[1] + offset[2] <= offset[3]);
        } else {
            pass_on(soft, (uint32_t)index);
        }
        QUAD(&burden->force) = QUAD(&burden->torque) = (Quad){0};
    }
    soft->is_worn |= is_worn;
}

WITH_AVX2 static void move_avx2(Soft *soft, uint32_t first, uint32_t end, const Turning *turning) {
    move_plainly(soft, first, end, turning);
}

void soft_move(Soft *soft, uint32_t end) {
    uint32_t first = soft->moved;
    soft->moved = end;
    Turning turning;
    if (soft->sweep.is_trial || soft->sweep.rule || !find_turning(soft, &turning)) {
        for (uint32_t index = first; index < end; index++) {
            move_one(soft, index);
            soft->burdens[index] = (Burden){0};
        }
    } else if (soft->width == VECTOR_PORTABLE) {
        move_plainly(soft, first, end, &turning);
    } else {
        move_avx2(soft, first, end, &turning);
    }
}

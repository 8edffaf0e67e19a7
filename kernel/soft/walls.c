/* A sweep over the particles that are near walls. */
#include "physics/contact.h"
#include "physics/fields.h"
#include "soft/soft.h"

/* The cosine of the most that a contact's normal may turn in a sweep, and stay the same contact. */
static const double SAME_CONTACT = 0.7;

/* Contacts that wait for a batch to fill. */
typedef struct {
    Couple couples[SCREE_BATCH];
    const Instance *laws[SCREE_BATCH];
    size_t count;
    _Alignas(64) ScreeBatchColumn history[SCREE_MOST_HISTORY];
} Waiting;

static uint64_t mark_of(ScreeVec normal) {
    return (uint64_t)(128.5 + 127 * normal.x) | (uint64_t)(128.5 + 127 * normal.y) << 8U |
           (uint64_t)(128.5 + 127 * normal.z) << 16U;
}

static double likeness(const Memo *memo, ScreeVec normal) {
    ScreeVec then = {(double)(memo->mark & 255U) - 128, (double)(memo->mark >> 8U & 255U) - 128,
                     (double)(memo->mark >> 16U & 255U) - 128};
    return scree_dot(then, normal) / 127;
}

/* The earlier contact, from `first` to `end`, that is most like a touch and like no other. */
static const Memo *find_past(const Soft *soft, size_t first, size_t end, ScreeVec normal) {
    const Memo *past = NULL;
    double best = SAME_CONTACT;
    for (size_t i = first; i < end; i++) {
        const Memo *memo = memos_at(&soft->wall_contacts, i);
        double like = likeness(memo, normal);
        past = like > best ? memo : past;
        best = greater(best, like);
    }
    for (size_t i = 0; past && soft->touches.count > 1 && i < soft->touches.count; i++) {
        past = likeness(past, soft->touches.items[i].normal) > best ? NULL : past;
    }
    return past;
}

void soft_load_wall(Soft *soft, uint32_t id, ScreeVec position, ScreeVec impulse, ScreeVec twist) {
    const Wall *wall = &soft->world->walls[id];
    Impact impact = {.wall = (int32_t)id};
    if (!soft->sweep.is_trial) {
        const Space *space = &soft->world->space;
        ScreeVec arm = scree_sub(position, wall->origin);
        if (space->periodic) {
            arm = contact_arm(soft->world, wall, wall_nearest_image(wall, space, wall->angle, arm),
                              0);
        }
        impact.impulse = impulse;
        impact.twist = scree_add(scree_cross(arm, impulse), twist);
    }
    impact.push = wall_is_free(wall) ? scree_dot(impulse, wall->line) : 0;
    totals_load_wall(soft->totals, &impact);
}

static void press_batch(Soft *soft, Waiting *waiting) {
    ScreeBatch *batch = soft->batch;
    batch->history = waiting->history;
    soft_press(soft, waiting->count, NULL, waiting->laws);
    for (size_t i = 0; i < waiting->count; i++) {
        Couple couple = waiting->couples[i];
        const Ball *ball = &soft->balls[couple.b];
        ScreeLoad load = scree_batch_load(batch, i);
        ScreeVec normal = scree_batch_vec_get(batch->normal, i);
        double arm = ball->radius - batch->depth[i];
        ScreeVec torque = scree_add_scaled(load.torque, scree_cross(load.force, normal), arm);
        Burden *burden = &soft->burdens[couple.b];
        burden->force = scree_add(burden->force, load.force);
        burden->torque = scree_add(burden->torque, torque);
        burden->energy += load.energy;
        soft_load_wall(soft, couple.a, ball->centre, scree_scale(load.force, -soft->sweep.kick),
                       scree_scale(torque, -soft->sweep.kick));
        if (soft->sweep.is_trial) {
            soft_tally(soft, couple, true, i, (double[]){0, arm});
            continue;
        }
        soft_note_overlap(soft, couple, true, batch->depth[i]);
        Memo *memo = memos_add(&soft->spare_wall_contacts);
        *memo = (Memo){-1 - (int64_t)couple.a, couple.b, mark_of(normal)};
        for (size_t k = 0; k < soft->history_size; k++) {
            memo->history[k] = waiting->history[k][i];
        }
    }
    waiting->count = 0;
}

static ScreeVec surface_velocity(const Soft *soft, const Wall *wall, const ScreeTouch *touch) {
    ScreeVec velocity = scree_add(wall->velocity, touch->surface_velocity);
    if (!wall->setup->is_belt) {
        return velocity;
    }
    return scree_add(velocity, scree_across(wall_belt(wall, soft->sweep.time), touch->normal));
}

static void add_contact(Soft *soft, Waiting *waiting, Couple couple, const ScreeTouch *touch,
                        const Memo *past) {
    const Wall *wall = &soft->world->walls[couple.a];
    const Pace *pace = &soft->paces[couple.b];
    double radius = soft->balls[couple.b].radius;
    ScreeVec spin = scree_scale(wall->shape.axis, wall->spin);
    ScreeVec velocity =
        scree_add_scaled(pace->velocity, scree_cross(touch->normal, pace->spin), touch->distance);
    ScreePress press = {
        .normal = touch->normal,
        .depth = radius - touch->distance,
        .velocity = scree_sub(velocity, surface_velocity(soft, wall, touch)),
        .spin = scree_sub(pace->spin, spin),
        .radius = radius,
        .mass = 1 / pace->inverse_mass,
        .turn = 0.5 * soft->sweep.elapsed * scree_dot(scree_add(pace->spin, spin), touch->normal),
    };
    size_t i = waiting->count++;
    scree_batch_set(soft->batch, i, press);
    for (size_t k = 0; k < soft->history_size; k++) {
        waiting->history[k][i] = past ? past->history[k] : 0;
    }
    waiting->couples[i] = couple;
    waiting->laws[i] = soft_law(soft->world, couple, true);
    if (!past) {
        soft_count_contact(soft, couple, true);
    }
    if (waiting->count == SCREE_BATCH) {
        press_batch(soft, waiting);
    }
}

/* For a wall that sticks or absorbs. */
static void ask_catcher(Soft *soft, const Instance *model, Couple couple, const ScreeTouch *touch) {
    const Wall *wall = &soft->world->walls[couple.a];
    const Ball *ball = &soft->balls[couple.b];
    const Pace *pace = &soft->paces[couple.b];
    bool is_caught =
        soft->catches.count && soft->catches.items[soft->catches.count - 1].index == couple.b;
    if (soft->sweep.is_trial || is_caught || touch->distance > ball->radius) {
        return;
    }
    ScreeBody a = {.velocity = surface_velocity(soft, wall, touch), .since_contact = INFINITY};
    ScreeBody b = {pace->velocity, pace->spin, ball->radius, pace->inverse_mass, INFINITY};
    ScreeContact contact = {.size = sizeof contact,
                            .a = &a,
                            .b = &b,
                            .normal = touch->normal,
                            .gravity = soft->world->gravity_strength,
                            .calm = INFINITY};
    ScreeMeeting meeting;
    soft->world->tracks[couple.b].position = ball->centre;
    contact_introduce(soft->world, -1, (int32_t)couple.a, couple.b, 0, &contact, &meeting);
    ScreeOutcome outcome = model->collision.collide(model->self, &contact);
    if (outcome == SCREE_STICK && wall->setup->is_belt && !wall->conveys) {
        fail_at(&soft->fault, wall->plugin->where, "the wall '%s': " BELT_RIDERS,
                wall->setup->name);
    }
    if (outcome != SCREE_BOUNCE ||
        scree_dot(scree_sub(pace->velocity, a.velocity), touch->normal) < 0) {
        ScreeVec clear =
            scree_add_scaled(ball->centre, touch->normal, ball->radius - touch->distance);
        *ARRAY_PUSH(soft->catches) = (Catch){
            couple.b, couple.a, outcome, clear, outcome == SCREE_BOUNCE ? b.velocity : a.velocity,
            b.spin};
    }
}

static void blame_wall(Soft *soft, Couple couple) {
    const Instance *plugin = soft->world->walls[couple.a].plugin;
    fail(&soft->fault, STATUS_FAILED,
         "the wall plugin '%s' (%s) returned NaN or infinity, for particle %lld at time %.9g",
         plugin->plugin.name, plugin->path, (long long)soft->world->bodies[couple.b].id,
         soft->sweep.time);
}

void soft_press_walls(Soft *soft) {
    const World *world = soft->world;
    const Memos *pasts = &soft->wall_contacts;
    Waiting waiting;
    waiting.count = soft->spare_wall_contacts.bytes.count = 0;
    size_t end = 0;
    for (size_t i = 0, past_count = memos_count(pasts); i < soft->wall_pairs.count; i++) {
        Couple couple = soft->wall_pairs.items[i].couple;
        const Memo least = {-1 - (int64_t)couple.a, couple.b, 0};
        const Memo most = {least.a, least.b, UINT64_MAX};
        size_t first = end;
        for (; end < past_count && memo_order(memos_at(pasts, end), &most) < 0; end++) {
            first += memo_order(memos_at(pasts, end), &least) < 0;
        }
        Sphere sphere = {.position = soft->balls[couple.b].centre,
                         .radius = soft->balls[couple.b].radius};
        if (!wall_touches(&world->walls[couple.a], &world->space, &sphere, soft->reach,
                          &soft->wall_pairs.items[i].parts, &soft->touches)) {
            blame_wall(soft, couple);
        }
        for (size_t k = 0; k < soft->touches.count; k++) {
            const ScreeTouch *touch = &soft->touches.items[k];
            const Instance *law = soft_law(world, couple, true);
            if (law->collision.press) {
                add_contact(soft, &waiting, couple, touch,
                            find_past(soft, first, end, touch->normal));
            } else {
                ask_catcher(soft, law, couple, touch);
            }
        }
    }
    if (waiting.count) {
        press_batch(soft, &waiting);
    }
    if (!soft->sweep.is_trial) {
        Memos done = soft->spare_wall_contacts;
        soft->spare_wall_contacts = soft->wall_contacts;
        soft->wall_contacts = done;
    }
}

static void carry_out(Soft *soft, const Catch *catch) {
    World *world = soft->world;
    const Wall *wall = &world->walls[catch->wall];
    Body *body = &world->bodies[catch->index];
    Ball *ball = &soft->balls[catch->index];
    Pace *pace = &soft->paces[catch->index];
    bool bounces = catch->outcome == SCREE_BOUNCE;
    ScreeVec arm = wall_nearest_image(wall, &world->space, wall->angle,
                                      scree_sub(catch->position, wall->origin));
    ScreeVec velocity = catch->outcome == SCREE_STICK ? wall_carries(wall, arm) : catch->velocity;
    ScreeVec spin = bounces ? catch->spin : scree_scale(wall->shape.axis, wall->spin);
    soft_load_wall(soft, catch->wall, catch->position,
                   scree_scale(scree_sub(pace->velocity, velocity), body->mass),
                   scree_scale(scree_sub(pace->spin, spin), 1 / pace->inverse_inertia));
    world->tracks[catch->index] = (Track){catch->position, 0, pace->velocity, ball->radius};
    body->spin = pace->spin;
    if (bounces) {
        *pace = (Pace){velocity, pace->inverse_mass, spin, pace->inverse_inertia};
    } else if (catch->outcome == SCREE_STICK) {
        *pace = (Pace){0};
        world_stick(world, catch->index, catch->wall, arm, 0);
    } else {
        *pace = (Pace){0};
        body->host = HOST_GONE;
        ball->radius = NO_RADIUS;
    }
    soft->is_stale |= catch->outcome == SCREE_STICK;
    totals_add(
        soft->totals,
        &(Impact){.wall = (int32_t) catch->wall, .index = catch->index, .absorbed = is_gone(body)});
}

void soft_catch(Soft *soft) {
    for (size_t i = 0; i < soft->catches.count; i++) {
        carry_out(soft, &soft->catches.items[i]);
    }
    soft->catches.count = 0;
}

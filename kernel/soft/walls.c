/* A sweep over the particles that are near walls. */
#include "physics/contact.h"
#include "soft/soft.h"

/* The cosine of the most that a contact's normal may turn in a sweep, and stay the same contact. */
static const double SAME_CONTACT = 0.7;

/* Cosines that differ by less are tied, as those of a cone's faces are. The nearer contact wins. */
static const double TIE = 1e-12;

/* A normal that turns this many times faster than the sphere's motion explains has leapt to another
   facet. */
static const double LEAP = 8;

/* A contact that waits for its batch to fill. */
typedef struct {
    Couple couple;
    double share;
    ScreeVec force; /* that the signed sum adds, through the sphere's centre */
    double energy;
} Pending;

typedef struct {
    Pending contacts[SCREE_BATCH];
    const Instance *laws[SCREE_BATCH];
    size_t count;
    _Alignas(64) ScreeBatchColumn history[SCREE_MOST_HISTORY];
} Waiting;

/* A particle, and the range of `wall_contacts` that it had in the last sweep. */
typedef struct {
    uint32_t index;
    size_t first, end;
} Past;

static ScreeVec normal_of(const Memo *memo) {
    return scree_vec(memo->history[0], memo->history[1], memo->history[2]);
}

static Couple couple_of(const Touch *touch, uint32_t index) {
    return (Couple){(uint32_t)touch->wall->setup->id, index};
}

/* The earlier contact whose normal is most like a touch's. It may have been with another wall, if
   that has a law of the same plugin. */
static const Memo *find_past(const Soft *soft, Past past, const Touch *touch, const Instance *law) {
    const Memo *found = NULL;
    double best = SAME_CONTACT;
    for (size_t i = past.first; i < past.end; i++) {
        const Memo *memo = memos_at(&soft->wall_contacts, i);
        double likeness = scree_dot(normal_of(memo), touch->normal);
        Couple couple = {(uint32_t)(-1 - memo->a), past.index};
        if (likeness > best + TIE &&
            (couple.a == touch->wall->setup->id ||
             soft_law(soft->world, couple, true)->collision.press == law->collision.press)) {
            found = memo;
            best = likeness;
        }
    }
    return found;
}

/* Whether no other contact is more like the earlier one. */
static bool is_heir(const Touches *touches, const Touch *touch, const Memo *memo) {
    double likeness = scree_dot(normal_of(memo), touch->normal);
    for (const Touch *other = touches->items; other < touches->items + touches->count; other++) {
        if (other->weight > 0 && scree_dot(normal_of(memo), other->normal) > likeness + TIE) {
            return false;
        }
    }
    return true;
}

void soft_load_wall(Soft *soft, uint32_t id, ScreeVec position, ScreeVec impulse, ScreeVec twist) {
    const Wall *wall = &soft->world->walls[id];
    if (!soft->sweep.is_trial) {
        const Space *space = &soft->world->space;
        ScreeVec arm = scree_sub(position, wall->origin);
        if (space->periodic) {
            arm = contact_arm(soft->world, wall, wall_nearest_image(wall, space, wall->angle, arm),
                              0);
        }
        totals_load_wall(soft->totals, id, impulse, scree_add(scree_cross(arm, impulse), twist));
    }
    if (wall_is_free(wall)) {
        sum_add(totals_sums(soft->totals, id) + SUM_PUSH, scree_dot(impulse, wall->line));
    }
}

__attribute__((flatten)) static void press_batch(Soft *soft, Waiting *waiting) {
    ScreeBatch *batch = soft->batch;
    batch->history = waiting->history;
    soft_press(soft, waiting->count, NULL, waiting->laws);
    for (size_t i = 0; i < waiting->count; i++) {
        const Pending *contact = &waiting->contacts[i];
        Couple couple = contact->couple;
        const Ball *ball = &soft->balls[couple.b];
        ScreeLoad whole = scree_batch_load(batch, i);
        ScreeLoad load = {scree_add_scaled(contact->force, whole.force, contact->share),
                          scree_scale(whole.torque, contact->share),
                          contact->energy + contact->share * whole.energy};
        ScreeVec normal = scree_batch_vec_get(batch->normal, i);
        double arm = ball->radius - batch->depth[i];
        ScreeVec torque =
            scree_add_scaled(load.torque, scree_cross(whole.force, normal), contact->share * arm);
        Burden *burden = &soft->burdens[couple.b];
        burden->force = scree_add(burden->force, load.force);
        burden->torque = scree_add(burden->torque, torque);
        burden->energy += load.energy;
        soft_load_wall(soft, couple.a, ball->centre, scree_scale(load.force, -soft->sweep.kick),
                       scree_scale(torque, -soft->sweep.kick));
        if (soft->sweep.is_trial) {
            scree_batch_answer(batch, i, load);
            soft_tally(soft, couple, true, i, (double[]){0, arm});
            continue;
        }
        soft_note_overlap(soft, couple, true, batch->depth[i]);
        Memo *memo = memos_add(&soft->spare_wall_contacts);
        *memo = (Memo){-1 - (int64_t)couple.a, couple.b, 0};
        memcpy(memo->history, &normal, sizeof normal);
        for (size_t k = 0; k < soft->history_size; k++) {
            memo->history[NORMAL_SIZE + k] = waiting->history[k][i];
        }
    }
    waiting->count = 0;
}

/* One over the mass with which a wall meets a push along a normal. */
static double mobility_of(const Wall *wall, ScreeVec normal) {
    double facing = scree_dot(normal, wall->line);
    return wall_is_free(wall) ? facing * facing / wall->mass : 0;
}

void soft_yield_rider(Soft *soft, Couple couple, size_t i) {
    const Body *bodies = soft->world->bodies;
    int32_t host = is_stuck(&bodies[couple.a]) ? bodies[couple.a].host : bodies[couple.b].host;
    if (host >= 0) {
        ScreeVec normal = scree_batch_vec_get(soft->batch->normal, i);
        soft->batch->mass[i] /=
            1 + soft->batch->mass[i] * mobility_of(&soft->world->walls[host], normal);
    }
}

__attribute__((always_inline)) static inline ScreePress
press_at_rest(const Soft *soft, uint32_t index, const Touch *touch) {
    double radius = soft->balls[index].radius;
    return (ScreePress){
        .normal = touch->normal,
        .depth = radius - touch->distance,
        .radius = radius,
        .mass = 1 / (soft->paces[index].inverse_mass + mobility_of(touch->wall, touch->normal))};
}

/* As for a pair, the rates come from the geometry of mid-step, and are turned to the present. */
static ScreePress describe(const Soft *soft, uint32_t index, const Touch *touch, const Memo *memo) {
    const Wall *wall = touch->wall;
    const Pace *pace = &soft->paces[index];
    double half = soft->sweep.elapsed / 2;
    ScreePress press = press_at_rest(soft, index, touch);
    ScreeVec travel = scree_scale(scree_sub(pace->velocity, wall->velocity), half);
    if (memo) {
        ScreeVec swing = scree_scale(scree_sub(touch->normal, normal_of(memo)), 0.5);
        double turned = wall->spin * half * press.radius;
        double most = LEAP * LEAP * (scree_dot(travel, travel) + turned * turned);
        press.swing =
            scree_dot(swing, swing) * press.radius * press.radius <= most ? swing : press.swing;
    }
    ScreeVec midway = scree_sub(touch->normal, press.swing);
    ScreeVec surface = soft_surface_velocity(touch, midway, soft->sweep.time - half);
    ScreeVec wall_spin = {0, 0, 0};
    if (wall->spin != 0) {
        wall_spin = chord_spin(wall, 2 * half);
        ScreeVec point = scree_add_scaled(touch->centre, touch->normal, -touch->distance);
        ScreeVec earlier = scree_add_scaled(scree_sub(point, travel), press.swing, touch->distance);
        surface = scree_add_scaled(scree_add(surface, scree_cross(wall_spin, earlier)),
                                   scree_cross(wall->shape.axis, point), -wall->spin);
    }
    ScreeVec velocity =
        scree_add_scaled(pace->velocity, scree_cross(midway, pace->spin), touch->distance);
    press.turn = half * scree_dot(scree_add(pace->spin, wall_spin), midway);
    press.velocity = turned_rate(&press, scree_sub(velocity, surface));
    if (soft->rolls) {
        press.spin = turned_rate(&press, scree_sub(pace->spin, wall_spin));
    }
    return press;
}

/* Each contact is pressed as a share of a whole one. This is what those shares lack of the signed
   sum of the spring forces. */
static ScreeLoad find_correction(Soft *soft, uint32_t index) {
    ScreeLoad sum = {0};
    for (size_t i = 0; i < soft->touches.count; i++) {
        const Touch *touch = &soft->touches.items[i];
        double rest = touch->weight - touch->share;
        if (rest != 0 && touch->distance < soft->balls[index].radius) {
            ScreeLoad load = law_try(soft_law(soft->world, couple_of(touch, index), true),
                                     soft->part, press_at_rest(soft, index, touch));
            sum.force = scree_add_scaled(sum.force, load.force, rest);
            sum.energy += rest * load.energy;
        }
    }
    return sum;
}

static void add_contact(Soft *soft, Waiting *waiting, Past past, const Touch *touch,
                        const ScreeLoad *correction) {
    Couple couple = couple_of(touch, past.index);
    const Instance *law = soft_law(soft->world, couple, true);
    const Memo *memo = find_past(soft, past, touch, law);
    bool goes_on = memo && (soft->touches.count == 1 || is_heir(&soft->touches, touch, memo));
    /* In a shallow crease a contact splits in two, and both halves keep its friction. */
    bool inherits = goes_on || (memo && touch->share < 0.5);
    size_t i = waiting->count++;
    scree_batch_set(soft->batch, i, describe(soft, past.index, touch, goes_on ? memo : NULL));
    for (size_t k = 0; k < soft->history_size; k++) {
        waiting->history[k][i] = inherits ? memo->history[NORMAL_SIZE + k] : 0;
    }
    waiting->contacts[i] = (Pending){couple, touch->share, correction->force, correction->energy};
    waiting->laws[i] = law;
    if (!inherits) {
        soft_count_contact(soft, couple, true);
    }
    if (waiting->count == SCREE_BATCH) {
        press_batch(soft, waiting);
    }
}

static void add_contacts(Soft *soft, Waiting *waiting, Past past) {
    ScreeLoad correction = {0};
    if (soft->touches.count > 1) {
        touches_join(&soft->touches, soft->balls[past.index].radius + soft->reach);
        correction = find_correction(soft, past.index);
    }
    for (size_t i = 0; i < soft->touches.count; i++) {
        if (soft->touches.items[i].weight > 0) {
            add_contact(soft, waiting, past, &soft->touches.items[i], &correction);
            correction = (ScreeLoad){0};
        }
    }
}

static void blame_wall(Soft *soft, Couple couple) {
    const Instance *plugin = soft->world->walls[couple.a].plugin;
    fail(&soft->fault, STATUS_FAILED,
         "the wall plugin '%s' (%s) returned NaN or infinity, for particle %lld at time %.9g",
         plugin->plugin.name, plugin->path, (long long)soft->world->bodies[couple.b].id,
         soft->sweep.time);
}

/* Adds a wall's terms to the particle's, unless the wall sticks or absorbs. */
static void touch_wall(Soft *soft, const WallPair *pair) {
    const World *world = soft->world;
    const Ball *ball = &soft->balls[pair->couple.b];
    Touches *touches = &soft->touches;
    size_t first = touches->count;
    if (!wall_touches(&world->walls[pair->couple.a], &world->space, ball->centre,
                      ball->radius + soft->reach, &pair->parts, touches)) {
        blame_wall(soft, pair->couple);
    }
    const Instance *model = touches->count > first ? soft_law(world, pair->couple, true) : NULL;
    if (model && !model->collision.press) {
        const Touch *nearest = &touches->items[first];
        for (const Touch *touch = nearest; touch < touches->items + touches->count; touch++) {
            nearest = touch->distance < nearest->distance ? touch : nearest;
        }
        soft_ask_catcher(soft, model, pair->couple, nearest);
        touches->count = first;
    }
}

static Past find_range(const Memos *memos, size_t count, size_t from, uint32_t index) {
    Past past = {index, from, from};
    for (; past.end < count && memos_at(memos, past.end)->b <= index; past.end++) {
        past.first += memos_at(memos, past.end)->b < index;
    }
    return past;
}

void soft_press_walls(Soft *soft) {
    Waiting waiting;
    waiting.count = soft->spare_wall_contacts.bytes.count = soft->touches.count = 0;
    size_t past_count = memos_count(&soft->wall_contacts);
    Past past = {0};
    for (size_t i = 0; i < soft->wall_pairs.count; i++) {
        const WallPair *pair = &soft->wall_pairs.items[i];
        uint32_t index = pair->couple.b;
        if (soft->domain->ranks->count == 1 || is_owned(&soft->world->bodies[index])) {
            touch_wall(soft, pair);
        }
        bool is_last = i + 1 == soft->wall_pairs.count || pair[1].couple.b != index;
        if (is_last && soft->touches.count > 0) {
            past = find_range(&soft->wall_contacts, past_count, past.end, index);
            add_contacts(soft, &waiting, past);
            soft->touches.count = 0;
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

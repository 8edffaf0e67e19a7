#include "swarm.h"

/* Partners that are no particles. */
enum { LEASH = INT32_MAX, FACES = INT32_MAX - 1 };

/* A mover turns back from a face when the gap is under so many radii. */
static const double FACE_GAP = 4e-3;

/* The least speed at which things part. Speeds are about 1. */
static const double PARTING = 1e-2;

static inline ScreeVec position_at(const Mover *mover, double time) {
    return scree_add_scaled(mover->position, mover->velocity, time - mover->stamp);
}

static inline void bring(Mover *mover, double time) {
    mover->position = position_at(mover, time);
    mover->stamp = time;
}

/* Another particle, as a mover sees it at its own stamp. */
typedef struct {
    ScreeVec offset, velocity;
    double reach, growth;
} Sight;

static inline Sight sight_of(const Swarm *swarm, const Mover *mover, Link link) {
    ScreeVec here = scree_add(mover->position, swarm->shifts[link.image]);
    if (link.other >= swarm->count) {
        const GridSphere *fixed = &swarm->site->grid.spheres[link.other - swarm->count];
        return (Sight){scree_sub(fixed->centre, here), scree_scale(mover->velocity, -1),
                       (mover->radius + fixed->radius) * (1 + 1e-9), 0};
    }
    const Mover *other = &swarm->movers[link.other];
    double radii = mover->radius + other->radius;
    return (Sight){scree_sub(position_at(other, mover->stamp), here),
                   scree_sub(other->velocity, mover->velocity),
                   radii * (swarm->scale + swarm->rate * mover->stamp), radii * swarm->rate};
}

static inline double contact_delay(Sight sight) {
    double a = scree_dot(sight.velocity, sight.velocity) - sight.growth * sight.growth;
    double b = scree_dot(sight.offset, sight.velocity) - sight.reach * sight.growth;
    double c = scree_dot(sight.offset, sight.offset) - sight.reach * sight.reach;
    c = c > 0 ? c : 0;
    double squared = b * b - a * c;
    if (b < 0) {
        return squared > 0 ? c / (sqrt(squared) - b) : INFINITY;
    }
    return a < 0 ? (b + sqrt(squared)) / -a : INFINITY;
}

static double leash_delay(const Swarm *swarm, const Mover *mover, ScreeVec anchor) {
    ScreeVec offset = scree_sub(mover->position, anchor);
    double a = scree_dot(mover->velocity, mover->velocity);
    double b = scree_dot(offset, mover->velocity);
    double slack = swarm->leash * swarm->leash - scree_dot(offset, offset);
    return a > 0 ? (sqrt(b * b + a * (slack > 0 ? slack : 0)) - b) / a : INFINITY;
}

/* The region's, and the walls that a mover could reach. Returns their number. */
static size_t find_faces(const Swarm *swarm, uint32_t index) {
    const ScreeFrame *frame = swarm->site->frame;
    const Mover *mover = &swarm->movers[index];
    ScreeVec place = scree_add(mover->position, swarm->unwraps[index]);
    size_t count = region_faces(&swarm->site->region, place, swarm->faces);
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        if (!site_is_barred_by(swarm->site, i)) {
            continue;
        }
        ScreeVec at = wall->image(wall, mover->position);
        if (scree_distance(at, wall->origin) < wall->bound + 2 * (mover->radius + swarm->leash)) {
            ScreeVec away = scree_sub(at, wall->nearest(wall, at));
            swarm->faces[count++] =
                (Face){scree_norm(away), scree_unit_or(away, away), is_plane(wall)};
        }
    }
    return count;
}

static void rebound(const Swarm *swarm, Mover *mover, ScreeVec away) {
    away = scree_across(away, swarm->site->region.across);
    away = scree_unit_or(away, away);
    double speed = scree_dot(mover->velocity, away);
    if (speed < PARTING) {
        mover->velocity =
            scree_add_scaled(mover->velocity, away, fmax(-speed, 2 * PARTING) - speed);
    }
}

/* Of a curved face only the distance is known, so the mover looks again before it can have gone so
   far. */
static double faces_delay(const Swarm *swarm, uint32_t index) {
    const Mover *mover = &swarm->movers[index];
    double speed = scree_norm(mover->velocity);
    double delay = INFINITY;
    size_t count = find_faces(swarm, index);
    for (const Face *face = swarm->faces; face < swarm->faces + count; face++) {
        double closing = face->is_flat ? -scree_dot(mover->velocity, face->normal) : speed;
        double gap = face->distance - mover->radius;
        gap = fmax(gap - FACE_GAP / 4 * mover->radius, gap / 2);
        delay = closing > 0 ? fmin(delay, fmax(gap, 0) / closing) : delay;
    }
    return delay;
}

/* Returns whether the mover has turned. */
static bool meet_faces(const Swarm *swarm, uint32_t index) {
    Mover *mover = &swarm->movers[index];
    ScreeVec before = mover->velocity;
    size_t count = find_faces(swarm, index);
    for (const Face *face = swarm->faces; face < swarm->faces + count; face++) {
        if (face->distance < (1 + FACE_GAP) * mover->radius) {
            rebound(swarm, mover, face->normal);
        }
    }
    return !scree_is_zero(scree_sub(mover->velocity, before));
}

static void enter(const Swarm *swarm, uint32_t index, double time) {
    Turn turn = {time, index};
    size_t node = (size_t)swarm->count + index;
    for (; node > 1; node /= 2) {
        swarm->turns[node] = turn;
        const Turn *rival = &swarm->turns[node ^ 1U];
        turn = rival->time < turn.time ? *rival : turn;
        const Turn *above = &swarm->turns[node / 2];
        if (above->mover == turn.mover && above->time == turn.time) {
            return;
        }
    }
    swarm->turns[1] = turn;
}

/* For a mover that has been brought to the present. */
static void predict(const Swarm *swarm, uint32_t index) {
    const Mover *mover = &swarm->movers[index];
    Plan *plan = &swarm->plans[index];
    const Link *end = swarm->links + plan[1].first_link;
    for (const Link *link = swarm->links + plan->first_link; link < end; link++) {
        __builtin_prefetch(&swarm->movers[link->other < swarm->count ? link->other : 0]);
    }
    double delay = leash_delay(swarm, mover, plan->anchor);
    Link partner = {LEASH, 0};
    double to_face = plan->is_near_face ? faces_delay(swarm, index) : INFINITY;
    if (to_face < delay) {
        delay = to_face;
        partner.other = FACES;
    }
    for (const Link *link = swarm->links + plan->first_link; link < end; link++) {
        double to_other = contact_delay(sight_of(swarm, mover, *link));
        if (to_other < delay) {
            delay = to_other;
            partner = *link;
        }
    }
    plan->partner = partner;
    plan->partner_turns = partner.other < swarm->count ? swarm->plans[partner.other].turns : 0;
    enter(swarm, index, mover->stamp + delay);
}

static void collide(Swarm *swarm, uint32_t index, Link link) {
    Mover *mover = &swarm->movers[index];
    Mover *other = &swarm->movers[link.other];
    bring(other, mover->stamp);
    Sight sight = sight_of(swarm, mover, link);
    ScreeVec normal = scree_unit_or(sight.offset, sight.offset);
    double closing = sight.growth - scree_dot(sight.velocity, normal);
    double push = (closing + (closing > PARTING ? closing : PARTING)) / 2;
    mover->velocity = scree_add_scaled(mover->velocity, normal, -push);
    other->velocity = scree_add_scaled(other->velocity, normal, push);
    swarm->plans[index].turns++;
    swarm->plans[link.other].turns++;
    swarm->hits += 2;
    predict(swarm, link.other);
}

static void take_turn(Swarm *swarm, uint32_t index) {
    Mover *mover = &swarm->movers[index];
    Plan *plan = &swarm->plans[index];
    Link partner = plan->partner;
    if (partner.other < swarm->count) {
        if (plan->partner_turns == swarm->plans[partner.other].turns) {
            collide(swarm, index, partner);
        }
    } else if (partner.other == FACES) {
        bool has_turned = meet_faces(swarm, index);
        plan->turns += has_turned;
        swarm->hits += has_turned;
    } else {
        bool is_leash = partner.other == LEASH;
        rebound(swarm, mover,
                is_leash ? scree_sub(plan->anchor, mover->position)
                         : scree_scale(sight_of(swarm, mover, partner).offset, -1));
        plan->turns++;
        swarm->hits += !is_leash;
    }
    predict(swarm, index);
}

static bool is_near_face(const Swarm *swarm, uint32_t index) {
    size_t count = find_faces(swarm, index);
    for (size_t i = 0; i < count; i++) {
        if (swarm->faces[i].distance < 1.01 * (swarm->movers[index].radius + swarm->leash)) {
            return true;
        }
    }
    return false;
}

double swarm_run(Swarm *swarm, double end, uint64_t budget) {
    for (size_t node = 0; node < 2 * (size_t)swarm->count; node++) {
        swarm->turns[node] = (Turn){INFINITY, 0};
    }
    for (uint32_t index = 0; index < swarm->count; index++) {
        swarm->plans[index].anchor = swarm->movers[index].position;
        swarm->plans[index].is_near_face = is_near_face(swarm, index);
        predict(swarm, index);
    }
    swarm->hits = 0;
    for (; budget > 0 && swarm->turns[1].time < end; budget--) {
        Turn turn = swarm->turns[1];
        bring(&swarm->movers[turn.mover], turn.time);
        take_turn(swarm, turn.mover);
    }
    end = fmin(end, swarm->turns[1].time);
    for (uint32_t index = 0; index < swarm->count; index++) {
        bring(&swarm->movers[index], end);
        swarm->movers[index].stamp = 0;
    }
    return end;
}

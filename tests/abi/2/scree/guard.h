/* The guard against inelastic collapse, for any collision model: how much a contact may lose.

   Slow contacts under gravity are elastic, as in Richardson et al. (Icarus, 2011). `contact_time`
   is the TC model of Luding and McNamara (Granular Matter, 1998). */
#ifndef SCREE_GUARD_H
#define SCREE_GUARD_H

#include <scree/collision.h>

#define SCREE_GUARD_SPEED 0.2 /* `auto`, in units of sqrt(gravity * radius) */
#define SCREE_GUARD_ROOM 1e-4 /* in radii: a shorter flight between contacts adds to a streak */

/* Free paths, in radii, for a plugin's own guard without gravity and with it. */
#define SCREE_GUARD_PATH 1e-5
#define SCREE_GUARD_SQUEEZE 1e-7

/* The nth contact of a streak loses at most this over n of its speed. Any collapse needs a
   restitution below some limit, so it ends, and has by then spent all but a trace of its energy. */
#define SCREE_GUARD_STREAK 8.0

/* In units of sqrt(radius / gravity), a little over a hop at SCREE_GUARD_SPEED. Contacts further
   apart than this are not those of coming to rest. */
#define SCREE_GUARD_CALM 0.5

/* Without gravity, a contact at a smaller angle is round-off in a slide, and must not brake it. */
#define SCREE_GUARD_GRAZE 1e-6

typedef struct ScreeGuard {
    double elastic_below, contact_time; /* NaN is `auto` */
} ScreeGuard;

/* The two rows for a ScreeGuard that is the field `guard` of struct `Type`. */
// clang-format off
#define SCREE_GUARD_PARAMS(Type)                                                                   \
    {"elastic_below", SCREE_AUTO, offsetof(Type, guard.elastic_below), "[0, inf)", "auto",         \
     "slower contacts are elastic; auto is 0.2 sqrt(gravity radius) for grains at rest, 0 never",  \
     NULL, 0},                                                                                     \
    {"contact_time", SCREE_AUTO, offsetof(Type, guard.contact_time), "[0, inf)", "auto",           \
     "a particle loses no energy within this time of its last contact; 0 turns that off",       \
     NULL, 0}
// clang-format on

static inline double scree_closing_speed(const ScreeContact *contact) {
    return scree_dot(scree_sub(contact->a->velocity, contact->b->velocity), contact->normal);
}

/* The part of the contact velocity that lies in the tangent plane. */
static inline ScreeVec scree_slip(const ScreeContact *contact) {
    return scree_across(scree_contact_velocity(contact), contact->normal);
}

static inline double scree_smaller_radius(const ScreeContact *contact) {
    double radius = contact->a->radius;
    return radius > 0 && radius < contact->b->radius ? radius : contact->b->radius;
}

static inline bool scree_is_long_calm(const ScreeContact *contact, double time) {
    return time * time * contact->gravity >
           SCREE_GUARD_CALM * SCREE_GUARD_CALM * scree_smaller_radius(contact);
}

/* A sphere alone on a wall. Friction cannot slow its hops, so its slip needs no guard. */
static inline bool scree_hops_alone(const ScreeContact *contact) {
    return contact->hopping && scree_is_long_calm(contact, contact->calm);
}

/* The share of a relative motion at `speed` that must survive this contact: 0 where the model is
   free, and 1 where it must be elastic. */
static inline double scree_guard_keeps(const ScreeGuard *guard, const ScreeContact *contact,
                                       double speed) {
    const ScreeBody *a = contact->a;
    const ScreeBody *b = contact->b;
    double since = a->since_contact < b->since_contact ? a->since_contact : b->since_contact;
    if (speed < guard->elastic_below || since < guard->contact_time) {
        return 1;
    }
    if (!isnan(guard->elastic_below)) {
        return 0;
    }
    bool collapsing = isnan(guard->contact_time) && contact->streak > SCREE_GUARD_STREAK;
    double may_lose = collapsing ? SCREE_GUARD_STREAK / contact->streak : 1;
    if (contact->gravity > 0) {
        /* In a squeeze, this is about the speed of the heavy body that drives it. */
        double driving = may_lose * speed / SCREE_GUARD_SPEED;
        bool rests = driving * driving < contact->gravity * scree_smaller_radius(contact) &&
                     !scree_is_long_calm(contact, contact->hopping ? since : contact->calm);
        return rests ? 1 : 1 - may_lose;
    }
    ScreeVec passing = scree_scale(scree_sub(b->velocity, a->velocity), SCREE_GUARD_GRAZE);
    return speed * speed < scree_dot(passing, passing) ? 1 : 1 - may_lose;
}

/* For a model that is either itself or elastic. It returns more of a squeeze's energy. */
static inline bool scree_guard_holds(const ScreeGuard *guard, const ScreeContact *contact,
                                     double speed) {
    return scree_guard_keeps(guard, contact, speed) > 0.75;
}

/* A bounce with two coefficients of restitution, each raised as far as the guard asks. */
static inline void scree_bounce(ScreeContact *contact, const ScreeGuard *guard, double closing,
                                double normal_restitution, double tangential_restitution) {
    bool rough = tangential_restitution != 1;
    double kept = normal_restitution != 1 || rough ? scree_guard_keeps(guard, contact, closing) : 0;
    if (kept > normal_restitution) {
        contact->guarded = true;
        normal_restitution = kept;
    }
    if (rough && kept > 0 && !(isnan(guard->elastic_below) && scree_hops_alone(contact))) {
        if (kept == 1 || kept > fabs(tangential_restitution)) {
            contact->guarded = contact->guarded || !scree_is_zero(scree_slip(contact));
            tangential_restitution = kept == 1 ? 1 : copysign(kept, tangential_restitution);
        }
    }
    if (tangential_restitution != 1) {
        scree_rub(contact, scree_scale(scree_slip(contact), tangential_restitution - 1));
    }
    scree_push(contact, (1 + normal_restitution) * closing);
}

#endif

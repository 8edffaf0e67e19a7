/* The guard against inelastic collapse, for any collision model: which contacts lose no energy. */
#ifndef SCREE_GUARD_H
#define SCREE_GUARD_H

#include <scree/collision.h>

#define SCREE_GUARD_SPEED 0.2 /* `auto`, in units of sqrt(gravity * radius) */
#define SCREE_GUARD_PATH 1e-5 /* `auto` without gravity: a free path, in radii */

/* The same with gravity, where only a light sphere under a far heavier one still needs it. */
#define SCREE_GUARD_SQUEEZE 1e-7

/* Without gravity, a contact at a smaller angle is round-off in a slide, and must not brake it. */
#define SCREE_GUARD_GRAZE 1e-6

typedef struct ScreeGuard {
    double elastic_below, contact_time; /* NaN is `auto` */
} ScreeGuard;

/* The two rows for a ScreeGuard that is the field `guard` of struct `Type`. */
// clang-format off
#define SCREE_GUARD_PARAMS(Type)                                                                   \
    {"elastic_below", SCREE_AUTO, offsetof(Type, guard.elastic_below), "[0, inf)", "auto",         \
     "contacts that close slower are elastic; auto is 0.2 sqrt(gravity radius), 0 is never",       \
     NULL, 0},                                                                                     \
    {"contact_time", SCREE_AUTO, offsetof(Type, guard.contact_time), "[0, inf)", "auto",           \
     "contacts this soon after the last are elastic; auto scales with the speed, 0 is never",      \
     NULL, 0}
// clang-format on

static inline double scree_closing_speed(const ScreeContact *contact) {
    return scree_dot(scree_sub(contact->a->velocity, contact->b->velocity), contact->normal);
}

/* The part of the contact velocity that lies in the tangent plane. */
static inline ScreeVec scree_slip(const ScreeContact *contact) {
    return scree_across(scree_contact_velocity(contact), contact->normal);
}

/* Whether a relative motion at `speed` must keep its energy in this contact. */
static inline bool scree_guard_holds(const ScreeGuard *guard, const ScreeContact *contact,
                                     double speed) {
    const ScreeBody *a = contact->a;
    const ScreeBody *b = contact->b;
    double since = a->since_contact < b->since_contact ? a->since_contact : b->since_contact;
    if (speed < guard->elastic_below || since < guard->contact_time) {
        return true;
    }
    if (!isnan(guard->elastic_below)) {
        return false;
    }
    double radius = a->radius > 0 && a->radius < b->radius ? a->radius : b->radius;
    double path = isnan(guard->contact_time) ? since * speed : INFINITY;
    if (contact->gravity > 0) {
        return speed * speed < SCREE_GUARD_SPEED * SCREE_GUARD_SPEED * contact->gravity * radius ||
               path < SCREE_GUARD_SQUEEZE * radius;
    }
    ScreeVec passing = scree_scale(scree_sub(b->velocity, a->velocity), SCREE_GUARD_GRAZE);
    return path < SCREE_GUARD_PATH * radius || speed * speed < scree_dot(passing, passing);
}

/* A bounce with two coefficients of restitution, or with none where the guard holds. */
static inline void scree_bounce(ScreeContact *contact, const ScreeGuard *guard, double closing,
                                double normal_restitution, double tangential_restitution) {
    bool rough = tangential_restitution != 1;
    if ((normal_restitution != 1 || rough) && scree_guard_holds(guard, contact, closing)) {
        contact->guarded = normal_restitution != 1 || !scree_is_zero(scree_slip(contact));
        normal_restitution = 1;
    } else if (rough) {
        scree_rub(contact, scree_scale(scree_slip(contact), tangential_restitution - 1));
    }
    scree_push(contact, (1 + normal_restitution) * closing);
}

#endif

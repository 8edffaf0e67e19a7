/* Collision plugins: what a contact does to two bodies. */
#ifndef SCREE_COLLISION_H
#define SCREE_COLLISION_H

#include <scree/law.h>
#include <scree/plugin.h>

typedef struct ScreeBody {
    ScreeVec velocity, spin;
    double radius, inverse_mass;
    double since_contact; /* the time since its last collision, or INFINITY */
} ScreeBody;

/* Who meets, where and when. What a wall or a particle lacks is NULL. */
typedef struct ScreeMeeting {
    size_t size;
    int64_t a_id, b_id; /* a wall's is -1 */
    const char *a_material, *b_material;
    const double *a_properties, *b_properties; /* by the indices that the host's `property` gave */
    const char *wall;                          /* the name of the wall that `a` is, or rides */
    ScreeVec point; /* of contact, in the laboratory, wrapped into the box */
    double time;    /* from the run's start */
} ScreeMeeting;

/* `b` is always a free particle. Where `a` is a wall or a stuck particle it is an immovable point:
   radius, spin and inverse mass are zero, and its velocity is the surface's at the contact.
   Velocities share a frame that need not be the laboratory's, so use their differences only. */
typedef struct ScreeContact {
    size_t size;
    ScreeBody *a, *b;
    ScreeVec normal; /* unit, from a to b; the bodies are closing along it */
    double gravity;  /* the strength of the fields here */
    bool guarded;    /* set this where a guard against collapse changed the outcome */

    /* What tells collapse from coincidence. guard.h draws the conclusions. */
    double streak; /* contacts in a row that each free body has had with no room to move between */
    double calm;   /* the longer time for which one has met nothing, hops on one wall aside */
    bool hopping;  /* `a` is the wall that b met last */

    /* A sphere that would stay on a wall is lifted into hops. The call is then repeated with the
       speed at which the kernel will part them, so that friction can count that impulse. */
    double lift;

    const ScreeMeeting *meeting; /* NULL unless the table sets `needs_meeting` */
} ScreeContact;

typedef enum ScreeOutcome {
    SCREE_BOUNCE, /* with the velocities and spins left in the contact */
    SCREE_STICK,  /* b joins the wall */
    SCREE_REMOVE  /* b leaves the run */
} ScreeOutcome;

typedef struct ScreeCollision {
    size_t size;

    /* Called at each contact. It is pure: a contact may be replayed, on any rank. A bounce must
       not leave the bodies closing. Only a wall can stick or remove. */
    ScreeOutcome (*collide)(const void *self, ScreeContact *contact);

    bool walls_only;    /* it may stick or remove, so it is refused between particles */
    bool sticks;        /* it may stick, so a turning wall needs steps */
    bool transparent;   /* the bodies never meet, and may overlap */
    bool needs_meeting; /* it reads the contact's `meeting`, which takes time to fill in */

    /* A contact law for soft spheres has this in place of `collide`, and it is as pure. It answers
       every contact of the batch by itself, with the same bits in any place. See law.h. */
    void (*press)(const void *self, ScreeBatch *batch);

    /* Optional, for a law. Without it the law keeps no history, and acts only on what overlaps. */
    void (*needs)(const void *self, ScreeNeeds *needs);

    /* Optional, for a law: it may set what is `auto`, and say so in `note`. Called before `press`,
       on every rank, and perhaps again with the same blow. */
    void (*fit)(void *self, const ScreeBlow *blow, char *note, size_t room);
} ScreeCollision;

/* The velocity of b's surface relative to a's, at the contact. */
static inline ScreeVec scree_contact_velocity(const ScreeContact *contact) {
    const ScreeBody *a = contact->a;
    const ScreeBody *b = contact->b;
    ScreeVec rim = scree_add_scaled(scree_scale(a->spin, a->radius), b->spin, b->radius);
    return scree_sub(scree_sub(b->velocity, a->velocity), scree_cross(rim, contact->normal));
}

/* Changes the contact velocity by `normal_change` along the normal, by equal and opposite impulses.
 */
static inline void scree_push(ScreeContact *contact, double normal_change) {
    ScreeBody *a = contact->a;
    ScreeBody *b = contact->b;
    double impulse = normal_change / (a->inverse_mass + b->inverse_mass);
    a->velocity = scree_add_scaled(a->velocity, contact->normal, -impulse * a->inverse_mass);
    b->velocity = scree_add_scaled(b->velocity, contact->normal, impulse * b->inverse_mass);
}

/* Changes the contact velocity by a tangent vector. Of that change, a solid sphere takes 2/7 as
   velocity and 5/7 as spin. */
static inline void scree_rub(ScreeContact *contact, ScreeVec tangent_change) {
    ScreeBody *a = contact->a;
    ScreeBody *b = contact->b;
    ScreeVec impulse = scree_scale(tangent_change, (2.0 / 7) / (a->inverse_mass + b->inverse_mass));
    ScreeVec twist = scree_cross(impulse, contact->normal);
    if (a->inverse_mass > 0) {
        a->velocity = scree_add_scaled(a->velocity, impulse, -a->inverse_mass);
        a->spin = scree_add_scaled(a->spin, twist, 2.5 * a->inverse_mass / a->radius);
    }
    b->velocity = scree_add_scaled(b->velocity, impulse, b->inverse_mass);
    b->spin = scree_add_scaled(b->spin, twist, 2.5 * b->inverse_mass / b->radius);
}

#endif

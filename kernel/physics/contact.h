/* Carrying out a contact. Whatever the collision model says, the bodies part afterwards. */
#ifndef KERNEL_PHYSICS_CONTACT_H
#define KERNEL_PHYSICS_CONTACT_H

#include "physics/totals.h"
#include "physics/world.h"

/* What went wrong at a contact. */
typedef struct {
    const Instance *plugin; /* that is to blame, if any */
    const char *cause;      /* NULL if nothing did */
} Fault;

/* Each takes a time in the epoch, and leaves the particles as they were if it fails. */
Fault contact_pair(World *world, uint32_t first, uint32_t second, double time, Impact *impact);
Fault contact_stuck(World *world, uint32_t index, uint32_t stuck, double time, Impact *impact);
Fault contact_wall(World *world, uint32_t index, size_t wall, double time, Impact *impact);

/* Gives a contact its `meeting`. `a` is a particle's index, or -1; and so is `wall` an id. */
void contact_introduce(const World *world, int64_t a, int32_t wall, uint32_t b, double time,
                       ScreeContact *contact, ScreeMeeting *meeting);

/* An arm from a wall's origin, which ends in the box along periods that the wall runs through. */
ScreeVec contact_arm(const World *world, const Wall *wall, ScreeVec arm, double time);

static inline bool has_stalled(const World *world, const Body *body) {
    return body->burst >= world->patience.burst;
}

#endif

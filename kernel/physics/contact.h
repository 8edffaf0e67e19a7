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

static inline bool has_stalled(const World *world, const Body *body) {
    return body->burst >= world->patience.burst;
}

#endif

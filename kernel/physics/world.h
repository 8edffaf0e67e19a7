/* The particles that this rank holds, the apparatus, and the drift that they are in. */
#ifndef KERNEL_PHYSICS_WORLD_H
#define KERNEL_PHYSICS_WORLD_H

#include "physics/grain.h"
#include "physics/wall.h"

typedef struct {
    double start, length;
    ScreeVec fall; /* the acceleration of free particles */
    bool falling;
} Drift;

typedef struct {
    Track *tracks;
    Body *bodies;
    uint32_t count, capacity;
    bool has_stuck; /* possibly */

    Space space;
    Wall *walls; /* by id */
    size_t wall_count;

    const Stage *stage;
    ScreeVec gravity; /* the sum of the uniform fields */
    double gravity_strength;
    const char *varying_field; /* the name of one that is not uniform */
    bool quartic;              /* stuck particles curve within a drift */
    double hopeless_rate;      /* contacts in unit time at which one particle stalls the run */

    Drift drift;
} World;

void world_init(World *world, const Setup *setup);
void world_free(World *world);

uint32_t world_add(World *world, const Grain *grain);

/* Closes the gaps that gone particles and ghosts leave. Indices change. */
void world_keep_owned(World *world);

static inline Grain world_grain(const World *world, uint32_t index) {
    return (Grain){world->tracks[index], world->bodies[index]};
}

/* Sets up the stage's walls and fields. What was stuck to a wall that goes falls free. */
bool world_enter_stage(World *world, const Stage *stage, Error *error);

/* Starts a drift, or with length 0 stands still at a time. Every stamp must be 0. */
void world_begin_drift(World *world, double start, double length, bool falling);

/* The same for the walls alone: the particles are in the midst of that drift already. */
void world_resume_drift(World *world, double start, double length, bool falling);

/* Brings every particle to the drift's end, in the laboratory's frame. */
void world_end_drift(World *world);

ScreeVec world_acceleration(const World *world, ScreeVec position, double time);
double world_potential(const World *world, ScreeVec position, double time);

/* Makes a particle that is `from_origin` of a wall part of it, at a time in the drift. */
void world_stick(World *world, uint32_t index, size_t wall, ScreeVec from_origin, double time);

ScreeVec stuck_acceleration(const World *world, const Track *track, const Wall *wall);

/* A particle in the laboratory's frame, at a time in the drift. */
static inline Flyer free_flyer(const World *world, const Track *track, double time) {
    Flyer flyer = {track_at(track, time), track->velocity, world->drift.fall, track->radius, time};
    if (world->drift.falling) {
        flyer.position = scree_add_scaled(flyer.position, flyer.acceleration, 0.5 * time * time);
        flyer.velocity = scree_add_scaled(flyer.velocity, flyer.acceleration, time);
    }
    return flyer;
}

Flyer stuck_flyer(const World *world, const Track *track, const Body *body, double time);

static inline Flyer any_flyer(const World *world, const Track *track, const Body *body,
                              double time) {
    return is_stuck(body) ? stuck_flyer(world, track, body, time) : free_flyer(world, track, time);
}

static inline Flyer world_flyer(const World *world, uint32_t index, double time) {
    return any_flyer(world, &world->tracks[index], &world->bodies[index], time);
}

#endif

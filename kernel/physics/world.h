/* The particles that this rank holds, the apparatus, and the drift that they are in. */
#ifndef KERNEL_PHYSICS_WORLD_H
#define KERNEL_PHYSICS_WORLD_H

#include "base/memory.h"
#include "physics/grain.h"
#include "physics/wall.h"

/* Free particles feel the uniform fields alike, so those move a frame and not the particles. Within
   it they fly straight, and their contacts with each other hold from one drift to the next. An
   epoch ends when the frame is written back into the tracks; stamps count from there. */
typedef struct {
    double time;           /* in the epoch, at which the present or next drift begins */
    ScreeVec shift, boost; /* the frame's position and velocity then */
} FallingFrame;

typedef struct {
    double start; /* from the run's start */
    double length;
    double end;          /* in the epoch */
    ScreeVec fall;       /* the frame's acceleration */
    ScreeVec last_shift; /* the frame's position at the end */
    double sag;          /* how far its path strays from a straight one */
    bool falling;
    bool has_frame; /* it is not the laboratory's */
} Drift;

/* Time has stalled once a particle has had `burst` contacts in a row at more than `rate`, or
   `crush` of them and the last with a moving wall. */
typedef struct {
    double rate;
    unsigned burst, crush;
} Patience;

typedef struct {
    Track *tracks;
    Body *bodies;
    double *properties; /* `property_count` for each particle */
    size_t property_count;
    size_t plugin_properties; /* the first so many. The pull of the slow fields may follow */
    bool has_materials;       /* the last property is the number of the material */
    const Materials *materials;
    uint32_t count, capacity; /* there is room for one more than that */
    Indices stuck;            /* all that are stuck, and perhaps some that are no longer */

    Space space;
    Wall *walls; /* by id */
    size_t wall_count;

    const Stage *stage;
    ScreeVec gravity; /* the sum of the uniform fields */
    double gravity_strength;
    ScreeVec spin;             /* of the frame of reference */
    bool has_false_seam[3];    /* a periodic direction along which the centrifugal force varies */
    const char *varying_field; /* the name of one that is not uniform */
    bool has_particle_fields;  /* one depends on more than place and time */
    bool has_slow_fields;  /* then so has `has_particle_fields`, since particles hold their pull */
    bool has_quick_fields; /* one is neither uniform nor slow */
    bool quartic;          /* stuck particles curve within a drift */
    const Instance *sole_model; /* between all particles, or NULL if it takes looking up */
    bool has_transparent_pairs, has_transparent_walls; /* see materials.h */
    bool is_soft;
    bool rebounds_off_chords; /* in a run that release 1 or 2 began, which keeps their method */
    Patience patience;

    /* If set before a stage is entered, it is told what each hard contact does to a free particle,
       which it touches at `-normal`: also for ghosts, and in windows that are then taken back. */
    void (*on_impact)(void *listener, uint32_t index, double time, ScreeVec normal, ScreeVec kick);
    void *listener;

    FallingFrame frame;
    Drift drift;
} World;

void world_init(World *world, const Scene *scene);
void world_free(World *world);

static inline double *world_properties(const World *world, uint32_t index) {
    return world->property_count ? world->properties + index * world->property_count : NULL;
}

/* Gives every particle a material, at first none; or takes that property away again. */
void world_carry_materials(World *world, bool has_materials);

/* With NULL, the properties are left for the caller to set. */
uint32_t world_add(World *world, const Grain *grain, const double *properties);

/* Copies a particle over another. `stuck` is then out of date. */
void world_move(World *world, uint32_t to, uint32_t from);

/* A particle travels packed: as its Grain, and then its properties. */
void world_pack(const World *world, uint32_t index, Bytes *into);

static inline size_t world_packed_size(const World *world) {
    return sizeof(Grain) + world->property_count * sizeof(double);
}

static inline const double *packed_properties(const Grain *packed) {
    return (const double *)(const void *)(packed + 1);
}

/* Replaces a particle's state. Its properties stay. */
void world_set(World *world, uint32_t index, const Grain *grain);

/* After particles have changed places. */
void world_find_stuck(World *world);

/* Closes the gaps that gone particles and ghosts leave. Indices change. */
void world_keep_owned(World *world);

static inline Grain world_grain(const World *world, uint32_t index) {
    return (Grain){world->tracks[index], world->bodies[index]};
}

/* Sets up the stage's walls and fields. What was stuck to a wall that goes falls free. */
bool world_enter_stage(World *world, const Stage *stage, Error *error);

/* Starts a drift, or with length 0 stands still at a time. */
void world_begin_drift(World *world, double start, double length, bool falling);

/* The same for the walls alone: the particles are in the midst of that drift already. */
void world_resume_drift(World *world, double start, double length, bool falling);

/* Within a drift: gives a free wall, and what is stuck to it, the chord that its slide now says. */
void world_turn_wall(World *world, Wall *wall, double now);

/* Brings the frame to the drift's end. Stuck particles are out of date until the next begins. */
void world_end_drift(World *world);

/* Between drifts: adds a velocity to every free particle's. */
void world_boost(World *world, ScreeVec change);

/* Between drifts: brings every particle to the present, in the laboratory's frame. */
void world_end_epoch(World *world);

static inline double drift_length(const World *world) {
    return world->drift.end - world->frame.time;
}

/* A time in the epoch, as a time from the run's start. */
static inline double world_time(const World *world, double time) {
    return world->drift.start + (time - world->frame.time);
}

static inline ScreeVec frame_velocity(const World *world, double time) {
    return scree_add_scaled(world->frame.boost, world->drift.fall, time - world->frame.time);
}

static inline ScreeVec held_pull(const World *world, const double *properties) {
    const double *held = properties + world->plugin_properties;
    return scree_vec(held[0], held[1], held[2]);
}

static inline bool is_slow(const ScreeField *field) {
    return !field->uniform && (field->slow || field->pull);
}

/* Of the fields that depend on place and time alone. The first leaves out those that are slow. */
ScreeVec world_acceleration(const World *world, ScreeVec position, double time);
double world_potential(const World *world, ScreeVec position, double time);

/* Makes a particle that is `from_origin` of a wall part of it, at a time in the drift. */
void world_stick(World *world, uint32_t index, size_t wall, ScreeVec from_origin, double time);

ScreeVec stuck_acceleration(const World *world, const Track *track, const Wall *wall);

/* A particle in the laboratory's frame, at a time of the epoch that lies in the drift. */
__attribute__((always_inline)) static inline Sphere free_sphere(const World *world,
                                                                const Track *track, double time) {
    Sphere sphere = {track_at(track, time), track->velocity, world->drift.fall, track->radius,
                     time};
    if (world->drift.has_frame) {
        double elapsed = time - world->frame.time;
        ScreeVec mean = scree_add_scaled(world->frame.boost, world->drift.fall, 0.5 * elapsed);
        sphere.position =
            scree_add(sphere.position, scree_add_scaled(world->frame.shift, mean, elapsed));
        sphere.velocity = scree_add(sphere.velocity, frame_velocity(world, time));
    }
    return sphere;
}

Sphere stuck_sphere(const World *world, const Track *track, const Body *body, double time);

static inline Sphere any_sphere(const World *world, const Track *track, const Body *body,
                                double time) {
    return is_stuck(body) ? stuck_sphere(world, track, body, time)
                          : free_sphere(world, track, time);
}

static inline Sphere world_sphere(const World *world, uint32_t index, double time) {
    return any_sphere(world, &world->tracks[index], &world->bodies[index], time);
}

#endif

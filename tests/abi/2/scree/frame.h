/* A consistent view of the run at one time, as sources and outputs see it. */
#ifndef SCREE_FRAME_H
#define SCREE_FRAME_H

#include <scree/wall.h>

#define SCREE_NO_ID (-1)
#define SCREE_MOST_MATERIALS 1000

/* How a source came by a particle's material. */
typedef enum ScreeNaming {
    SCREE_CHOSEN,
    SCREE_TYPED,  /* the format forces a type on every particle, so the source's `material` wins */
    SCREE_UNTYPED /* the same, for its stand-in, such as type 1. Alone in a run that is none */
} ScreeNaming;

typedef struct ScreeParticle {
    size_t size;
    int64_t id;
    ScreeVec position, velocity, spin;
    double radius, mass;
    const char *stuck; /* the name of the wall that it rides, or NULL */

    /* By the indices that the host's `property` gave. A source may give fewer, or NaN, and those
       take their defaults. */
    size_t property_count;
    const double *properties;

    /* NULL for none; a new particle then takes the `material` of its source's entry. */
    const char *material;
    ScreeNaming naming;
} ScreeParticle;

/* A wall where it now stands. Points and vectors are the world's. */
typedef struct ScreeWallView ScreeWallView;
struct ScreeWallView {
    size_t size;
    const char *name, *type;
    ScreeVec color;
    double opacity;
    ScreeVec origin, axis, velocity; /* the shape's own origin and axis */
    double angle, spin; /* their parts about that axis; to place the shape, use the callbacks */
    double bound;       /* no point is further from the origin; may be INFINITY */

    /* All that particles have given the wall and its stuck particles since the run began. */
    ScreeVec impulse;
    uint64_t collisions, absorbed;

    ScreeVec (*nearest)(const ScreeWallView *wall, ScreeVec point);

    /* Covers at least what lies within `reach` of the origin. NULL if the shape gives no triangles.
     */
    void (*tessellate)(const ScreeWallView *wall, double reach, ScreeTriangleSink sink,
                       void *context);

    bool transparent; /* to the material of the source that looks */

    /* The periodic image of a point that is nearest to the wall, which `nearest` takes for single.
     */
    ScreeVec (*image)(const ScreeWallView *wall, ScreeVec point);

    ScreeVec center; /* the point that it turns about */
    ScreeVec angular_velocity;
    ScreeVec angular_impulse; /* that came with `impulse`, about `center` as it then stood */
    double mass;              /* of a free wall, with its stuck particles; else 0 */
};

/* A contact of soft spheres. */
typedef struct ScreeLink {
    size_t size;
    int64_t a_id, b_id; /* the lower first; a wall's is SCREE_NO_ID */
    const char *wall;   /* the name of the wall that `a` is, or that either rides; else NULL */
    const char *a_material, *b_material;
    ScreeVec point, normal; /* wrapped into the box; and from a to b */
    double depth;
    double a_arm, b_arm;    /* from the point to the centres, along the normal; 0 for a wall */
    ScreeVec force, torque; /* on b. The torque is that of rolling and twisting */
} ScreeLink;

typedef struct ScreeFrame ScreeFrame;
struct ScreeFrame {
    size_t size;
    double time;
    double duration;   /* of the whole run */
    const char *stage; /* its name; empty in a run without stages */

    uint64_t particles, stuck, absorbed; /* `particles` counts the free and the stuck */
    uint64_t pair_collisions, wall_collisions, guarded_collisions;
    double kinetic_energy, spin_energy, potential_energy; /* of free particles and free walls */
    double max_overlap;                                   /* so far, in radii */

    ScreeVec gravity; /* the sum of the uniform fields */
    bool periodic[3];
    double low[3],
        high[3]; /* the box. In an open direction equal, unless a converted file has one */

    size_t wall_count;
    const ScreeWallView *const *walls;

    /* Particles stream by in order of id, wrapped into the box, from whichever rank holds them.
       Each is valid until the next call, and NULL ends them. `rewind` starts them again. */
    const ScreeParticle *(*next)(ScreeFrame *frame);
    void (*rewind)(ScreeFrame *frame);

    double tilt[3]; /* xy, xz and yz of a converted file's box, as in LAMMPS; zero in a run */

    size_t property_count;
    const char *const *property_names;

    /* All of the run's so far. A particle's `material` is one of these pointers. */
    size_t material_count;
    const char *const *materials;

    /* A source sees only the particles that its material can meet. This says that its own may
       overlap each other too. */
    bool transparent;

    /* Whether any stage of the run has soft spheres. The rest is zero in one that has not. */
    bool has_soft_stage;
    uint64_t contacts;
    double elastic_energy;        /* in the contacts' springs, less that of their cohesion */
    double overlap, mean_overlap; /* the deepest now, and the mean, in the smaller radius */

    /* The contacts, for an output that `needs_links`, in order of b and a. Each is valid until the
       next call. */
    size_t link_count;
    const ScreeLink *(*link)(ScreeFrame *frame, size_t number);

    ScreeVec spin;     /* of the frame of reference, as the fields tell it */
    double attraction; /* the constant of gravitation between particles; 0 without self-gravity */
    double softening;  /* Plummer's length for that */
};

/* The place of a material in the frame's list, from 1; or 0 for none. */
static inline size_t scree_material_number(const ScreeFrame *frame, const char *material) {
    size_t number = material != NULL ? frame->material_count : 0;
    while (number > 0 && frame->materials[number - 1] != material) {
        number--;
    }
    return number;
}

#endif

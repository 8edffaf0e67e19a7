/* Field plugins: an acceleration that depends on place and time, on the particle, or on all other
   particles. Fields add up. */
#ifndef SCREE_FIELD_H
#define SCREE_FIELD_H

#include <scree/frame.h>

typedef struct ScreeMass {
    ScreeVec position;
    double mass;
} ScreeMass;

/* Several particles, seen from afar. */
typedef struct ScreeCell {
    ScreeMass centre;
    double xx, yy, zz, xy, xz, yz; /* second moments about the centre, per unit mass */
} ScreeCell;

/* Particles that lie close together, and all that pulls on them: each particle of the run is either
   among the bodies, or in one of the cells. Their order is the same on any ranks. */
typedef struct ScreeGroup {
    size_t size;
    size_t count; /* the group is the first so many bodies. None pulls on itself */
    size_t body_count, cell_count;
    const ScreeMass *bodies;
    const ScreeCell *const *cells;

    ScreeVec *accelerations; /* to be set, for the group */
    double *potentials;      /* likewise, per unit mass; NULL if they are not wanted */

    double tolerance;     /* the error that will do, as a share of the pulls' sizes; may be 0 */
    double extent, mass;  /* of all particles, for a law that needs units near 1 */
    unsigned vector_bits; /* 128, 256 or 512: the widest instructions to use */
} ScreeGroup;

/* What a field says of itself. All begin as zero. */
typedef struct ScreeFieldTraits {
    size_t size;

    /* A long-range law sets these two, by which the kernel chooses its cells. */
    double tolerance; /* the rms of the relative error in the accelerations; 0 is the exact sum */
    double strength;  /* a mass m at a distance r pulls with no more than about this m / r^2 */

    /* For a slow field among soft spheres: the steps from one evaluation to the next. 0 is as many
       as its changes allow. */
    uint64_t every;

    /* Of a steadily turning frame, if the field is its two inertial forces and nothing else. The
       kernel then makes the particles' spins precess, and soft spheres take it in closed form. */
    ScreeVec spin;

    /* Of a body's own field, roughly, for the stiffness and the steps of soft spheres: at its
       surface, the depth of the potential and the pull over the radius. */
    double depth, tide;

    double softening; /* of a long-range law: Plummer's length, for outputs */
} ScreeFieldTraits;

/* A row for a double `every` of struct `Type`, and its value as a trait. */
#define SCREE_EVERY_PARAM(Type)                                                                    \
    SCREE_PARAM(                                                                                   \
        Type, every, SCREE_AUTO, "[1, 1e9]", "auto",                                               \
        "with soft spheres, the steps between two evaluations; auto lets the pull change by 2%")

static inline uint64_t scree_every(double every) { return isnan(every) ? 0 : (uint64_t)every; }

/* Callbacks are pure, and run on every rank. */
typedef struct ScreeField {
    size_t size;
    ScreeVec (*acceleration)(const void *self, ScreeVec position, double time);

    /* Optional: the energy per unit mass. Without it the field adds nothing to reported energy. */
    double (*potential)(const void *self, ScreeVec position, double time);

    bool uniform; /* the same everywhere and always, so flight in it is exactly a parabola */

    /* In place of the two above, or added to them: for a field that depends on the particle, be it
       its velocity, spin, radius, mass, material or properties. A kick calls the first several
       times, with trial velocities, so it must be continuous in the velocity. */
    ScreeVec (*acceleration_of)(const void *self, const ScreeParticle *particle, double time);
    double (*potential_of)(const void *self, const ScreeParticle *particle, double time);

    /* `acceleration` is costly and changes slowly. It is then evaluated once after each drift, or
       among soft spheres more rarely, and each particle carries the result. */
    bool slow;

    /* In place of all the above, for a force between every two particles that goes with their
       masses. It is slow too. scree/radial.h has the loop for `pull`. */
    void (*pull)(const void *self, const ScreeGroup *group);

    /* Optional, but for a field with `pull`. */
    void (*describe)(const void *self, ScreeFieldTraits *traits);
} ScreeField;

#endif

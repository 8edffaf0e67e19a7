/* The extremes of a run's free particles, by which soft spheres get their stiffness and step. None
   depends on how the scene is turned, or on a velocity that all of it shares. */
#ifndef KERNEL_STEPPING_EXTREMES_H
#define KERNEL_STEPPING_EXTREMES_H

#include "stepping/simulation.h"

/* Points about their mean. No two are further apart than the two greatest distances together. */
typedef struct {
    ScreeVec mean;
    double farthest, second;
} Scatter;

static inline void scatter_add(Scatter *scatter, double distance) {
    scatter->second = greater(scatter->second, lesser(scatter->farthest, distance));
    scatter->farthest = greater(scatter->farthest, distance);
}

typedef struct {
    double count, mass;
    Scatter places, velocities; /* along a periodic direction, every place is the box's middle */
    double smallest_radius;     /* INFINITY if there are none */
    double largest_mass, strongest_pull, deepest_overlap;
    double densest; /* a mass over the cube of its radius */
} Extremes;

/* A particle that stands for those of a material, or for all. */
typedef struct {
    double mass, radius, id;
} Specimen;

/* How fast things may meet among a stage's walls. */
typedef struct {
    double speed;
    const Wall *driver; /* that adds most to it, or NULL */
    double fall;        /* how far a particle may drop */
} Impacts;

/* These two are for every rank at once. */
Extremes find_extremes(const Simulation *sim);

/* The lightest of each material that `next_model` tells apart; and after them, the heaviest of all.
   For the caller to free. */
Specimen *find_specimens(const Simulation *sim, double largest_mass);

Impacts find_impacts(const World *world, const Extremes *found);

/* A place as `places` counts it. */
ScreeVec open_place(const Space *space, ScreeVec place);

/* A free particle as it would be at rest. */
ScreeParticle held_still(const World *world, uint32_t index);

#endif

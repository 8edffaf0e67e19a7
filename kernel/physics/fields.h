/* All fields together, on one free particle. */
#ifndef KERNEL_PHYSICS_FIELDS_H
#define KERNEL_PHYSICS_FIELDS_H

#include "physics/world.h"

/* As plugins see a free one. */
ScreeParticle particle_of(const World *world, const Sphere *sphere, const Body *body,
                          const double *properties);

/* Of one field, by its callbacks; so nothing of a long-range law. */
ScreeVec field_pull(const Instance *field, const ScreeParticle *particle, double time);

/* A time that is short beside any orbit in the fields, and a turn of the frame. `densest` is the
   greatest of a particle's mass over the cube of its radius. */
double fields_longest_step(const World *world, double densest);

/* With the slow fields' pull, as the particle holds it; but without long-range potentials. */
ScreeVec fields_pull(const World *world, const ScreeParticle *particle, double time);
double fields_potential(const World *world, const ScreeParticle *particle, double time);

/* Its mean acceleration in a kick of length `span`, with its place and the time held still. NaN
   if a field fails, or changes too abruptly with the velocity. */
ScreeVec fields_mean_pull(const World *world, ScreeParticle particle, double time, double span);

/* What a kick adds to a spin. It keeps its direction among the stars, so in a turning frame it
   turns backwards. This is the implicit midpoint rule too, and keeps its size. */
static inline ScreeVec precession(ScreeVec spin, ScreeVec frame_spin, double span) {
    ScreeVec turn = scree_scale(frame_spin, span / 2);
    ScreeVec middle = scree_add(spin, scree_cross(spin, turn));
    return scree_scale(scree_cross(middle, turn), 2 / (1 + scree_dot(turn, turn)));
}

/* Outside a turning frame the bits stay, even those of a negative zero. */
static inline ScreeVec precessed(const World *world, ScreeVec spin, double span) {
    return scree_is_zero(world->spin) ? spin : scree_add(spin, precession(spin, world->spin, span));
}

#endif

/* All fields together, on one free particle. */
#ifndef KERNEL_PHYSICS_FIELDS_H
#define KERNEL_PHYSICS_FIELDS_H

#include "physics/world.h"

/* As plugins see a free one. */
ScreeParticle particle_of(const World *world, const Sphere *sphere, const Body *body,
                          const double *properties);

/* With the slow fields' pull, as the particle holds it; but without long-range potentials. */
ScreeVec fields_pull(const World *world, const ScreeParticle *particle, double time);
double fields_potential(const World *world, const ScreeParticle *particle, double time);

/* Its mean acceleration in a kick of length `span`, with its place and the time held still. NaN
   if a field fails, or changes too abruptly with the velocity. */
ScreeVec fields_mean_pull(const World *world, ScreeParticle particle, double time, double span);

#endif

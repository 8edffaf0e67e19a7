/* The extremes of a run's free particles, by which soft spheres get their stiffness and step. */
#ifndef KERNEL_STEPPING_EXTREMES_H
#define KERNEL_STEPPING_EXTREMES_H

#include "stepping/simulation.h"

/* The least of each, so the greatest of those that are negated. */
typedef struct {
    double low[3], high[3], slowest[3], fastest[3];
    double smallest, heaviest, gravity, overlap;
    double densest; /* a mass over the cube of its radius */
} Extremes;

typedef struct {
    double mass, radius, id;
} Lightest;

/* All but `top_speed` are for every rank at once. */
Extremes find_extremes(const Simulation *sim);

/* For each material that `next_model` tells apart; and after them, of all, the heaviest. */
Lightest *find_lightest(const Simulation *sim, double heaviest);

/* The most at which any two bodies may meet, as things stand. `fall` gets how far they may drop. */
double top_speed(const World *world, Extremes found, double *fall);

/* The square of the speed that a drop may add, in the fields of this stage or of any later one. */
double gain_in_fall(const Simulation *sim, Lightest heaviest, double fall);

#endif

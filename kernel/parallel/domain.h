/* This rank's part of a run: its particles, their neighbours, and on several ranks the halo. It
   knows nothing of the loop that moves them. */
#ifndef KERNEL_PARALLEL_DOMAIN_H
#define KERNEL_PARALLEL_DOMAIN_H

#include "parallel/halo.h"

/* The particles that may enter during the stage. With none, the largest radius is 0. */
typedef struct {
    double smallest_radius, largest_radius, speed;
} Coming;

typedef struct {
    const Ranks *ranks;
    const Scene *scene;
    Neighbours near;
    Halo halo;
    Scales scales;
    Coming coming;
    double particles, inserted; /* on all ranks, at the last measure and since */

    uint32_t *activity; /* the loop's count of its work on each group, since the layout */
    uint32_t activity_size;
    uint64_t layouts;
} Domain;

void domain_init(Domain *domain, const Ranks *ranks, const Scene *scene, World *world,
                 VectorWidth width);
void domain_free(Domain *domain);

/* Before particles are added or walls change. */
void domain_unload(Domain *domain);

/* Takes the measure of all particles. Fails on every rank or none. */
bool domain_measure(Domain *domain, Error *error);

/* Shares out the particles, and loads the search. Each weighs `base` beside its activity, and the
   halo is `depth` mean diameters deep. */
void domain_lay_out(Domain *domain, double now, double base, double depth);

/* Makes room in `activity` for all the world's particles. */
void domain_reserve_activity(Domain *domain);

#endif

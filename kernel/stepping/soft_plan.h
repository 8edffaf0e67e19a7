/* What choosing the step of soft spheres and guarding it share. */
#ifndef KERNEL_STEPPING_SOFT_PLAN_H
#define KERNEL_STEPPING_SOFT_PLAN_H

#include "soft/probe.h"
#include "stepping/simulation.h"

/* An `auto` step is at most so many radians of the quickest contact, and lets nothing pass by more
   than so many of the smallest radius. */
#define SAFE_ANGLE 0.1
#define SAFE_TRAVEL 0.2

/* The contact that limits the step. */
typedef struct {
    double rate;
    double lone_rate;    /* of any contact, if no particle had many */
    bool is_crowded;     /* one has, and that has raised `rate` */
    const Instance *law; /* NULL if nothing can touch */
    double id;
    const Wall *wall; /* NULL between particles */
    Probe probe;
    const char *cause; /* of a rate that the contact's duration does not explain; else empty */
} Quickest;

/* These warn, or set `long_step`. */
void guard_contacts(Simulation *sim, const Quickest *quickest);
void guard_walls(Simulation *sim, double radius);

#endif

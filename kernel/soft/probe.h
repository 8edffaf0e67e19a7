/* How quickly a law acts, found by trying it. So a law need not say. */
#ifndef KERNEL_SOFT_PROBE_H
#define KERNEL_SOFT_PROBE_H

#include "soft/soft.h"

typedef struct {
    double radius, mass; /* reduced */
    double speed, depth; /* of an impact, and the least overlap to reckon with */
    double deepest;      /* beyond which the run would end anyway */
} Probe;

/* The greatest angular frequency of the contact's springs, and rate of its dashpots. */
typedef struct {
    double spring, dashpot;
} Rates;

/* `batch` is scratch, with room for any history. */
Rates probe_rates(ScreeBatch *batch, const Instance *law, Probe probe);

/* How long the probe's impact overlaps, head on. */
double probe_duration(ScreeBatch *batch, const Instance *law, Probe probe);

/* The most that any of this rank's particles has of this sum over its contacts: the reduced mass
   over its own. Among equal spheres that is half the number of contacts. */
double soft_crowding(const Soft *soft);

/* Whether it resists sliding. */
bool law_rubs(ScreeBatch *batch, const Instance *law, double radius);

#endif

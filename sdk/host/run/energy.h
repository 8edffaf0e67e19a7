/* Watching for energy from nowhere, in a stage in which nothing does work. */
#ifndef HOST_RUN_ENERGY_H
#define HOST_RUN_ENERGY_H

#include <scree/frame.h>

typedef struct {
    double time, total;
    double stir;            /* kinetic, spin and elastic: what can turn into other forms */
    double noise;           /* of the potential */
    uint64_t population[4]; /* energy is compared only while these stay the same */
} EnergySample;

typedef struct {
    bool is_on;
    double allowed;                    /* the rise that is let pass, beside a share of the stir */
    double drift;                      /* the energy of a flight of the whole, which is no stir */
    uint64_t next_step, next_contacts; /* the second in this rank's own */

    /* On the first rank. */
    bool has_lowest, has_warned;
    EnergySample lowest;
} EnergyWatch;

#endif

/* Random draws keyed by seed and id, so that they do not depend on what else was drawn. */
#ifndef SCREE_RANDOM_H
#define SCREE_RANDOM_H

#include <scree/vec.h>

#include <stdint.h>

typedef struct ScreeRandom {
    uint64_t state;
} ScreeRandom;

/* SplitMix64 (Steele, Lea and Flood, OOPSLA, 2014). */
static inline uint64_t scree_random_bits(ScreeRandom *random) {
    random->state += 0x9e3779b97f4a7c15U;
    uint64_t bits = random->state;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
}

static inline ScreeRandom scree_random(uint64_t seed, uint64_t id) {
    ScreeRandom random = {seed};
    random.state = scree_random_bits(&random) ^ id;
    random.state = scree_random_bits(&random);
    return random;
}

static inline double scree_uniform(ScreeRandom *random, double low, double high) {
    return low + (high - low) * ((double)(scree_random_bits(random) >> 11U) / 9007199254740992.0);
}

/* Box and Muller (Annals of Mathematical Statistics, 1958). */
static inline double scree_gaussian(ScreeRandom *random) {
    double length = sqrt(-2 * log(1 - scree_uniform(random, 0, 1)));
    return length * cos(scree_uniform(random, 0, 2 * SCREE_PI));
}

static inline ScreeVec scree_gaussian_vec(ScreeRandom *random) {
    double x = scree_gaussian(random);
    double y = scree_gaussian(random);
    return scree_vec(x, y, scree_gaussian(random));
}

static inline ScreeVec scree_random_direction(ScreeRandom *random) {
    return scree_unit_or(scree_gaussian_vec(random), scree_vec(0, 0, 1));
}

#endif

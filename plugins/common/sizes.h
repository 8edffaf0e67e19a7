/* Radii drawn from a distribution, by number of particles. */
#ifndef COMMON_SIZES_H
#define COMMON_SIZES_H

#include <scree/grains.h>

enum { SIZES_LISTED, SIZES_UNIFORM, SIZES_POWER_LAW, SIZES_LOG_NORMAL };

typedef struct {
    int type;
    double min, max, exponent, median, sigma;
} Sizes;

extern const ScreeParam sizes_params[];

bool sizes_check(const Sizes *sizes, const ScreeHost *host);

/* These are not for listed sizes. */
double sizes_draw(const Sizes *sizes, ScreeRandom *random);
double sizes_least(const Sizes *sizes);
double sizes_greatest(const Sizes *sizes);

#endif

/* An exact sum of doubles, as one long fixed-point number (Kulisch and Miranker, SIAM Review,
   1986). Its value does not depend on the order of the terms, nor on how ranks share them. */
#ifndef KERNEL_BASE_SUM_H
#define KERNEL_BASE_SUM_H

#include <scree/vec.h>

#include <stdint.h>

enum { SUM_DIGITS = 68 };

/* All zeros is zero. Two carried sums add member by member. */
typedef struct {
    int64_t digits[SUM_DIGITS]; /* base 2^32, from 2^-1074 up */
    int64_t uncarried;          /* terms since the last carry */
    int64_t non_finite;         /* terms that make the value NaN */
} Sum;

void sum_add(Sum *sum, double term);
void sum_carry(Sum *sum);
double sum_value(const Sum *sum);

/* These two are for three in a row. Loads on walls are often zero in some direction. */
static inline void sum_add_vector(Sum *sums, ScreeVec term) {
    if (term.x != 0) {
        sum_add(&sums[0], term.x);
    }
    if (term.y != 0) {
        sum_add(&sums[1], term.y);
    }
    if (term.z != 0) {
        sum_add(&sums[2], term.z);
    }
}

static inline ScreeVec sum_vector(const Sum *sums) {
    return scree_vec(sum_value(&sums[0]), sum_value(&sums[1]), sum_value(&sums[2]));
}

#endif

/* The Kolmogorov-Smirnov test of a stream of numbers against the uniform law on [0, 1].

   The widest gap lies at the least or the greatest number of some bin if there are as many bins as
   numbers, so nothing is sorted. With fewer bins the distance is short by at most a bin's width. */
#ifndef HEIGHTS_KOLMOGOROV_H
#define HEIGHTS_KOLMOGOROV_H

#include <scree/vec.h>

#include <stdlib.h>

#define KOLMOGOROV_MOST_BINS 65536

typedef struct {
    double count, least, greatest;
} KolmogorovBin;

typedef struct {
    KolmogorovBin *bins; /* NULL without memory; to be freed */
    size_t bin_count;
    double count;
} Kolmogorov;

static inline Kolmogorov kolmogorov_begin(size_t expected_count) {
    size_t bins = expected_count < KOLMOGOROV_MOST_BINS ? expected_count + 1 : KOLMOGOROV_MOST_BINS;
    return (Kolmogorov){.bins = calloc(bins, sizeof(KolmogorovBin)), .bin_count = bins};
}

static inline void kolmogorov_add(Kolmogorov *test, double value) {
    value = fmin(fmax(value, 0), 1);
    double bins = (double)test->bin_count;
    KolmogorovBin *bin = &test->bins[(size_t)fmin(value * bins, bins - 1)];
    bin->least = bin->count > 0 ? fmin(bin->least, value) : value;
    bin->greatest = fmax(bin->greatest, value);
    bin->count++;
    test->count++;
}

static inline double kolmogorov_distance(const Kolmogorov *test) {
    double distance = 0;
    double below = 0;
    for (size_t i = 0; i < test->bin_count; i++) {
        const KolmogorovBin *bin = &test->bins[i];
        if (bin->count > 0) {
            distance = fmax(distance, bin->least - below / test->count);
            below += bin->count;
            distance = fmax(distance, below / test->count - bin->greatest);
        }
    }
    return distance;
}

/* The chance of a distance at least as great: the limiting law, with Stephens's correction. */
static inline double kolmogorov_probability(double distance, double count) {
    double scaled = (sqrt(count) + 0.12 + 0.11 / sqrt(count)) * distance;
    if (scaled < 0.15) {
        return 1;
    }
    double sum = 0;
    for (int k = 40; k > 0; k--) {
        sum = exp(-2 * k * k * scaled * scaled) - sum;
    }
    return scree_clamp(2 * sum, 0, 1);
}

#endif

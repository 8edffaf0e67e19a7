/* The mean and scatter of a series after it has settled, in fixed memory. The structs hold only
   doubles, so an output's `save` can point at them. All zeros is an empty tally. */
#ifndef SCREE_TALLY_H
#define SCREE_TALLY_H

#include <scree/param.h>

#include <math.h>
#include <string.h>

#define SCREE_TALLY_BLOCKS 64

/* The row of a parameter table for a double named `settle`. */
#define SCREE_PARAM_SETTLE(Type)                                                                   \
    SCREE_PARAM(Type, settle, SCREE_AUTO, "[0, inf)", "auto",                                      \
                "the time from which to average; auto takes the later half of the observations")

typedef struct ScreeMean {
    double from; /* the time of its first sample */
    double weight, mean;
    double squares; /* of the samples' weighted distances from the mean */
} ScreeMean;

/* Samples are kept in blocks that double in length, since the later half of a series is not known
   until it ends: a run may be resumed with a longer duration. */
typedef struct ScreeTally {
    double samples, doublings;
    ScreeMean blocks[SCREE_TALLY_BLOCKS];
} ScreeTally;

static inline ScreeMean scree_mean_join(ScreeMean early, ScreeMean late) {
    if (early.weight == 0 || late.weight == 0) {
        return early.weight == 0 ? late : early;
    }
    double step = late.mean - early.mean;
    double share = late.weight / (early.weight + late.weight);
    early.squares += late.squares + step * step * early.weight * share;
    early.mean += step * share;
    early.weight += late.weight;
    return early;
}

/* The standard deviation of the samples. */
static inline double scree_mean_scatter(ScreeMean mean) { return sqrt(mean.squares / mean.weight); }

/* Leaves out a sample that is not finite or comes before `settle`, which is NaN for `auto`. */
static inline void scree_tally_add(ScreeTally *tally, double settle, double time, double value,
                                   double weight) {
    if (!isfinite(value) || time < settle * (1 - 1e-12)) {
        return;
    }
    double place = ldexp(tally->samples, -(int)tally->doublings);
    if (place >= SCREE_TALLY_BLOCKS) {
        size_t half = SCREE_TALLY_BLOCKS / 2;
        for (size_t i = 0; i < half; i++) {
            tally->blocks[i] = scree_mean_join(tally->blocks[2 * i], tally->blocks[2 * i + 1]);
        }
        memset(&tally->blocks[half], 0, half * sizeof(ScreeMean));
        tally->doublings++;
        place = (double)half;
    }
    ScreeMean sample = {time, weight, value, 0};
    tally->blocks[(size_t)place] = scree_mean_join(tally->blocks[(size_t)place], sample);
    tally->samples++;
}

/* Of all samples, or with `settle` NaN of the later half, to a block. Weight 0 means none. */
static inline ScreeMean scree_tally_mean(const ScreeTally *tally, double settle) {
    size_t first = isnan(settle) ? (size_t)ldexp(tally->samples, -(int)tally->doublings - 1) : 0;
    ScreeMean mean = {0, 0, 0, 0};
    for (size_t i = first; i < SCREE_TALLY_BLOCKS; i++) {
        mean = scree_mean_join(mean, tally->blocks[i]);
    }
    return mean;
}

#endif

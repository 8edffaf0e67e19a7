/* Counts and sums over contacts. No total depends on the order, or on how ranks share the work. */
#ifndef KERNEL_PHYSICS_TALLY_H
#define KERNEL_PHYSICS_TALLY_H

#include "base/sum.h"

#include <scree/vec.h>

#include <stddef.h>

/* What one contact adds. */
typedef struct {
    ScreeVec impulse; /* given to the wall */
    double overlap;   /* in radii */
    int32_t wall;     /* that was struck, or whose stuck particle was; else -1 */
    bool pair, guarded, absorbed;
} Impact;

enum { COUNT_PAIR, COUNT_WALL, COUNT_GUARDED, COUNT_ABSORBED, COUNT_KINDS };

typedef struct {
    uint64_t *counts; /* COUNT_KINDS for the run, then as many for each wall */
    Sum *impulses;    /* three for each wall */
    size_t wall_count;
    double max_overlap;
} Tally;

void tally_init(Tally *tally, size_t wall_count);
void tally_free(Tally *tally);

/* `to` has at least as many walls. */
void tally_copy(Tally *to, const Tally *from);

static inline size_t tally_count_size(const Tally *tally) {
    return COUNT_KINDS * (tally->wall_count + 1);
}

static inline uint64_t *tally_of_wall(const Tally *tally, size_t wall) {
    return tally->counts + COUNT_KINDS * (wall + 1);
}

void tally_add_to_wall(Tally *tally, const Impact *impact);

static inline void tally_add(Tally *tally, const Impact *impact) {
    tally->counts[impact->pair ? COUNT_PAIR : COUNT_WALL]++;
    tally->counts[COUNT_GUARDED] += impact->guarded;
    tally->max_overlap =
        impact->overlap > tally->max_overlap ? impact->overlap : tally->max_overlap;
    if (impact->wall >= 0) {
        tally_add_to_wall(tally, impact);
    }
}

#endif

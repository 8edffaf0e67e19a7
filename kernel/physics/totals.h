/* Counts and sums over contacts. No total depends on the order, or on how ranks share the work. */
#ifndef KERNEL_PHYSICS_TOTALS_H
#define KERNEL_PHYSICS_TOTALS_H

#include "base/sum.h"

#include <scree/vec.h>

#include <stddef.h>

/* What one contact adds. */
typedef struct {
    ScreeVec impulse;   /* given to the wall */
    ScreeVec twist;     /* the angular impulse with it, about the wall's origin */
    double push, share; /* for a free wall: the impulse along its line, and the part of the two
                           bodies' mass that struck */
    double moment;      /* the push, times its time from the wall's last answer */
    double overlap;     /* in radii */
    int32_t wall;       /* that was struck, or whose stuck particle was; else -1 */
    uint32_t index;     /* of the particle, if it was absorbed */
    bool pair, guarded, absorbed;
    bool urgent; /* a free wall must answer before anything else happens */
} Impact;

enum { COUNT_PAIR, COUNT_WALL, COUNT_GUARDED, COUNT_ABSORBED, COUNT_KINDS };

/* The last three are since a free wall's last answer. */
enum { SUM_TWIST, SUM_PUSH = SUM_TWIST + 3, SUM_SHARE, SUM_MOMENT, SUM_KINDS };

typedef struct {
    uint64_t *counts; /* COUNT_KINDS for the run, then as many for each wall */
    Sum *impulses;    /* three for each wall */
    Sum *sums;        /* SUM_KINDS for each wall */
    uint64_t urgent;  /* contacts that wait for an answer */
    size_t wall_count;
    double max_overlap;

    /* If set, it is told of each absorption that counts, while the world still holds its state. */
    void (*on_absorbed)(void *listener, const Impact *impact);
    void *listener;
} Totals;

void totals_init(Totals *totals, size_t wall_count);
void totals_free(Totals *totals);

/* `to` has at least as many walls. */
void totals_copy(Totals *to, const Totals *from);

static inline size_t totals_count_size(const Totals *totals) {
    return COUNT_KINDS * (totals->wall_count + 1);
}

static inline uint64_t *totals_of_wall(const Totals *totals, size_t wall) {
    return totals->counts + COUNT_KINDS * (wall + 1);
}

static inline Sum *totals_sums(const Totals *totals, size_t wall) {
    return totals->sums + SUM_KINDS * wall;
}

/* Adds an impulse and an angular one, and counts no contact. */
static inline void totals_load_wall(Totals *totals, size_t wall, ScreeVec impulse, ScreeVec twist) {
    sum_add_vector(&totals->impulses[3 * wall], impulse);
    sum_add_vector(totals_sums(totals, wall) + SUM_TWIST, twist);
}

void totals_add_to_wall(Totals *totals, const Impact *impact);

static inline void totals_add(Totals *totals, const Impact *impact) {
    totals->counts[impact->pair ? COUNT_PAIR : COUNT_WALL]++;
    totals->counts[COUNT_GUARDED] += impact->guarded;
    totals->max_overlap =
        impact->overlap > totals->max_overlap ? impact->overlap : totals->max_overlap;
    if (impact->wall >= 0) {
        totals_add_to_wall(totals, impact);
    }
}

#endif

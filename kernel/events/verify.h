/* Comparing a window with the neighbours' accounts of it.

   A ghost at the halo's edge misses collisions and goes astray. That does no harm unless its false
   path struck an owned particle, or its true path would have. Up to the first such time on any
   rank, every owner's history is the one that a single rank would have made. */
#ifndef KERNEL_EVENTS_VERIFY_H
#define KERNEL_EVENTS_VERIFY_H

#include "events/engine.h"
#include "parallel/halo.h"

/* A piece of the true path of a ghost that went astray. */
typedef struct {
    Grain grain;
    double from, until;
    uint32_t index;
    uint32_t first_false; /* one more than the ghost's first false change, or 0 */
} Leg;

typedef struct {
    Halo *halo;
    Engine *engine;

    /* For each particle: one more than its first change that is not yet matched; or, with
       ASTRAY, than its last leg. */
    uint32_t *cursors;
    uint32_t capacity;
    Indices next;   /* for each change, one more than the particle's following one */
    Indices linked; /* the changes of particles that several ranks hold, latest first */
    Indices absorbed, touched;
    ARRAY(Leg) legs;
    uint64_t bytes_sent;
} Verifier;

void verifier_free(Verifier *verifier);

/* Swaps histories with the peers. Returns the first time at which this rank's may be wrong, or
   INFINITY. The window ran from `start` to `end`. */
double verify_window(Verifier *verifier, double start, double end);

/* Takes the engine back to `time`, counts the contacts before it, and gives ghosts their true
   state. */
void settle_window(Verifier *verifier, double time);

#endif

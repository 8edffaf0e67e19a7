/* This rank's part of a run. On one rank it is the engine and nothing more. On several, each runs
   a short window alone, compares it with its peers, and keeps it up to the first disagreement. */
#ifndef KERNEL_PARALLEL_DOMAIN_H
#define KERNEL_PARALLEL_DOMAIN_H

#include "parallel/pacing.h"
#include "parallel/verify.h"

/* What any rank may ask of all of them, when the present advance ends. */
enum { CALL_STOP, CALL_CHECKPOINT, CALL_PROGRESS, CALL_WATCH, CALL_KINDS };

typedef struct {
    uint64_t windows, layouts;
    uint64_t rollbacks; /* windows that ended in a disagreement */
} WindowCounts;

/* Every so many changes in the journal count toward a particle's weight. */
enum { ACTIVITY_SAMPLE = 4 };

typedef struct {
    const Ranks *ranks;
    const Setup *setup;
    Engine engine;
    Scales scales;
    double particles; /* on all ranks, as the stage began */

    Journal journal;
    Border border;
    Verifier verifier;
    uint32_t *activity; /* a sample of each particle's collisions since the layout */
    uint32_t activity_size;
    Pacing pacing;
    WindowCounts counts;
} Domain;

bool domain_init(Domain *domain, const Ranks *ranks, const Setup *setup, World *world, Tally *tally,
                 Error *error);
void domain_free(Domain *domain);

/* Before particles are added or walls change. */
void domain_unload(Domain *domain);

/* Shares out the particles and loads the engine; `engine_list` is still to do. Fails on every rank
   or none. */
bool domain_load(Domain *domain, double now, Error *error);

/* Between two advances. */
void domain_lay_out_again(Domain *domain);

/* Makes room in `activity` for all the world's particles. */
void domain_reserve_activity(Domain *domain);

void domain_start_drift(Domain *domain, double now);

/* Goes some way toward `until`, and leaves the engine's `now` there. `calls` becomes the union of
   all ranks'. Returns false, on every rank, if an engine has halted. */
bool domain_advance(Domain *domain, double until, bool *calls);

#endif

/* How long windows are, how deep the halo is, and when to share out the particles again. These
   change a run's speed and never its result. Every rank comes to the same choices. */
#ifndef KERNEL_EVENTS_PACING_H
#define KERNEL_EVENTS_PACING_H

#include "events/engine.h"
#include "parallel/ranks.h"

/* What has happened since the halo and the balance were last reviewed. */
typedef struct {
    double windows, cut_short, busiest_events;
    uint64_t events_before;
} Review;

typedef struct {
    const Tuning *tuning;
    double window;            /* its length in time */
    double depth;             /* of the halo, in mean diameters */
    double patience;          /* how much imbalance a new layout must be worth */
    double drifts, imbalance; /* since the layout */
    Review review;
} Pacing;

Pacing pacing_new(const Tuning *tuning);

/* After a layout. */
void pacing_restart(Pacing *pacing, const Engine *engine);

/* The most events that a rank runs in a window. */
uint64_t pacing_budget(const Pacing *pacing, const Engine *engine);

/* After a window that tried to be `length` long, with so many events on the busiest rank. */
void pacing_note_window(Pacing *pacing, double length, bool is_cut, double events);

/* Whether the halo or the load calls for a new layout of so many particles in all. */
bool pacing_review(Pacing *pacing, const Ranks *ranks, const Engine *engine, double particles);

#endif

/* Running the engine over a domain. On one rank that is the engine and nothing more. On several,
   each runs a short window alone, compares it with its peers, and keeps it up to the first
   disagreement, much as in Miller and Luding (Journal of Computational Physics, 2004). */
#ifndef KERNEL_EVENTS_WINDOW_H
#define KERNEL_EVENTS_WINDOW_H

#include "events/pacing.h"
#include "events/verify.h"
#include "parallel/domain.h"

/* Flags that any rank may raise for all of them, when the present advance ends. */
enum { CALL_COUNT = 6 };

typedef struct {
    Domain *domain;
    Engine engine;
    Journal journal;
    Verifier verifier;
    Pacing pacing;
    uint64_t count;
    uint64_t rollbacks; /* windows that ended in a disagreement */
} Windows;

void windows_init(Windows *windows, Domain *domain, Totals *totals, VectorWidth width);
void windows_free(Windows *windows);

/* Lays out a domain that has been measured, to suit the engine. */
void windows_lay_out(Windows *windows, double now);

void windows_start_drift(Windows *windows, double now);

/* Goes some way toward `until`, and leaves the search's `now` there. `calls` becomes the union of
   all ranks'. Returns false, on every rank, if an engine has halted. */
bool windows_advance(Windows *windows, double until, bool *calls);

#endif

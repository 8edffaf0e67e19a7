/* What the engine has done since a window began, so that ranks can compare it and take it back. */
#ifndef KERNEL_EVENTS_JOURNAL_H
#define KERNEL_EVENTS_JOURNAL_H

#include "base/memory.h"
#include "physics/grain.h"
#include "physics/totals.h"

typedef struct {
    Grain before;
    double time;
    uint32_t index;
    uint32_t partner; /* a particle's index, or one of the engine's codes */
} Change;

typedef struct {
    double time;
    uint32_t index;
} Prediction;

typedef struct {
    double time;
    Impact impact;
} TimedImpact;

/* Each is in order of time. */
typedef struct {
    ARRAY(Change) changes;
    ARRAY(Prediction) predictions; /* particles that got a new event with no change of state */
    ARRAY(TimedImpact) impacts;    /* those that this rank is to count */
} Journal;

#endif

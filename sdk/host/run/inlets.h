/* The sources that feed particles in while a run goes on. */
#ifndef HOST_RUN_INLETS_H
#define HOST_RUN_INLETS_H

#include "run/state.h"

typedef struct {
    const Instance *source;
    size_t first_stage, last_stage;
    ScreeInlet table;     /* as the source last left it; the same on all ranks */
    double entered, mass; /* on the first rank */
} Inlet;

typedef ARRAY(Inlet) Inlets;

static inline bool inlet_is_open(const Inlet *inlet, size_t stage) {
    return inlet->first_stage <= stage && stage <= inlet->last_stage;
}

#endif

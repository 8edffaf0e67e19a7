/* A particle's contacts with its `others`: walls, and stuck or large particles. They are predicted
   one by one, and only within the drift. */
#ifndef KERNEL_EVENTS_OTHERS_H
#define KERNEL_EVENTS_OTHERS_H

#include "events/engine.h"

/* Brings the particle's event forward to the first of them, if that is sooner. */
void meet_others(Engine *engine, uint32_t index);

/* For a plain particle: the first of them, or else `horizon` with SKIN_END. */
Meeting first_of_others(Engine *engine, uint32_t index, double horizon);

#endif

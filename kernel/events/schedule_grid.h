/* Finding the next event of a particle in the grid. */
#ifndef KERNEL_EVENTS_SCHEDULE_GRID_H
#define KERNEL_EVENTS_SCHEDULE_GRID_H

#include "events/engine.h"

/* It cannot meet `parted`, which is itself unless it has just collided with that. It goes `onward`
   if its last stay ended in no contact. */
void schedule_in_grid(Engine *engine, uint32_t index, uint32_t parted, bool onward);

void schedule_onward_in_grid(Engine *engine, uint32_t index);

#endif

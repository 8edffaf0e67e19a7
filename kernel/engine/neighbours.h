/* Keeping the lists: each particle is in the list of every particle in its own. */
#ifndef KERNEL_ENGINE_NEIGHBOURS_H
#define KERNEL_ENGINE_NEIGHBOURS_H

#include "engine/engine.h"

/* Gives a particle a new leash where it now is, and the neighbours that go with it. */
void neighbours_relist(Engine *engine, uint32_t index, double length);

/* Takes a particle out of the tree and of all lists. */
void neighbours_unlist(Engine *engine, uint32_t index);

void neighbours_relist_walls(Engine *engine, uint32_t index);

#endif

/* All that a simulation needs to go on, besides its scene and particles. It says nothing of ranks.
 */
#ifndef KERNEL_CHECKPOINT_SNAPSHOT_H
#define KERNEL_CHECKPOINT_SNAPSHOT_H

#include "checkpoint/sections.h"
#include "stepping/simulation.h"

typedef struct {
    double *values;
    size_t count;
} PluginState;

PluginState plugin_state_save(const Instance *instance);
bool plugin_state_restore(const Instance *instance, PluginState state, Error *error);

typedef struct {
    Cursor cursor;
    FallingFrame frame;
    Totals totals;
    PluginState integrator;
    Slides slides; /* of the free walls of each stage so far */
    SoftCursor soft;
    Memos contacts;      /* follow the particles if their `history_size` is not 0 */
    bool rebounds_truly; /* false from releases 1 and 2; see World */
} Snapshot;

/* Every rank takes it. */
Snapshot snapshot_take(const Simulation *sim);
void snapshot_free(Snapshot *snapshot);

/* To read, start from all zeros. */
void snapshot_code(Sections *sections, Snapshot *snapshot);

/* NULL if the values could be a run's, else what is wrong with them. */
const char *snapshot_flaw(const Snapshot *snapshot);

/* On every rank, for a new simulation whose scene has the snapshot's stage and walls. Then add the
   particles, and go on with `snapshot_resume`. */
void snapshot_restore(const Snapshot *snapshot, Simulation *sim);

/* Takes the contacts, which need be on one rank only. */
bool snapshot_resume(Snapshot *snapshot, Simulation *sim);

#endif

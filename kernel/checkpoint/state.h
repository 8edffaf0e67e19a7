/* All that a checkpoint holds besides the particles. It says nothing of ranks. */
#ifndef KERNEL_CHECKPOINT_STATE_H
#define KERNEL_CHECKPOINT_STATE_H

#include "checkpoint/codec.h"
#include "physics/tally.h"
#include "physics/world.h"

/* Where a run is: between two steps, or in a drift within one. */
typedef struct {
    uint64_t stage;
    double grid_start; /* fixed steps count from here, so that their times do not drift */
    uint64_t grid_steps;
    double step_start, step_length;
    double planned_length; /* before the stage's end cut it short */
    bool in_drift;
    uint64_t calls_done; /* of the integrator's, in this step */
    double drifted, kicked;
    double now;         /* in the epoch */
    double into_drift;  /* the same, from the drift's start */
    double epoch_limit; /* 0 until it is needed */
} Cursor;

static inline double cursor_time(const Cursor *cursor) {
    return cursor->step_start + cursor->drifted + cursor->into_drift;
}

typedef struct {
    double *values;
    size_t count;
} PluginState;

typedef struct {
    char *name, *type;
    double every, from;
    uint64_t tick, index;
    PluginState plugin;
} OutputState;

typedef struct {
    char *name;
    uint64_t length;
} LogState;

typedef struct {
    char *physics;
    Cursor cursor;
    FallingFrame frame;
    uint64_t particles;
    int64_t next_id;
    double initial_energy, seconds;
    Tally tally;
    PluginState integrator;
    ARRAY(OutputState) outputs;
    ARRAY(LogState) logs;
    uint64_t ledger_length;
} SavedState;

/* To read, start from all zeros. */
void state_code(Codec *codec, SavedState *state);
void state_free(SavedState *state);

/* NULL if it has none of that name and type. */
const OutputState *state_output(const SavedState *state, const char *name, const char *type);

/* NULL if the values could be a run's, else what is wrong with them. */
const char *state_flaw(const SavedState *state);

#endif

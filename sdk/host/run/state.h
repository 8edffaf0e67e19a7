/* All that a checkpoint holds besides the particles. It says nothing of ranks. */
#ifndef HOST_RUN_STATE_H
#define HOST_RUN_STATE_H

#include "checkpoint/file.h"

typedef struct {
    char *name, *type;
    double every, from;
    uint64_t tick, index;
    PluginState plugin;
} OutputState;

typedef struct {
    double entered, mass, shortfall, mass_shortfall;
    PluginState plugin;
} InletState;

typedef struct {
    char *name;
    uint64_t length;
} LogState;

typedef struct {
    char *name;
    uint64_t use;
} SavedMaterial;

typedef ARRAY(SavedMaterial) SavedMaterials;

void saved_materials_code(Codec *codec, SavedMaterials *materials);
void saved_materials_free(SavedMaterials *materials);

typedef ARRAY(char *) Warnings;

void warnings_free(Warnings *warnings);

typedef struct {
    char *physics;
    Snapshot snapshot;
    int64_t next_id;
    double initial_energy, seconds;
    ARRAY(OutputState) outputs;
    ARRAY(InletState) inlets;
    ARRAY(LogState) logs;
    uint64_t ledger_length;
    Warnings warnings;
    SavedMaterials materials;
} SavedState;

/* To read, start from all zeros. */
void state_code(Sections *sections, SavedState *state);
void state_free(SavedState *state);

/* NULL if it has none of that name and type. */
const OutputState *state_output(const SavedState *state, const char *name, const char *type);

/* Reads a checkpoint, and gives its particles to the sink. Returns NULL, or what is wrong. Free the
   state either way. */
const char *state_read(FILE *file, SavedState *state, const Properties *properties, GrainSink sink,
                       void *context);

#endif

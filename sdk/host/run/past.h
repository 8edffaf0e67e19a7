/* What a resume compares besides the physics: the outputs and the plugins' binaries. The ledger
   keeps them as notes. All on the first rank. */
#ifndef HOST_RUN_PAST_H
#define HOST_RUN_PAST_H

#include "run/folder.h"
#include "setup/setup.h"

#define INPUT_KEY "input" /* of a note for each file that the run has read */

typedef struct {
    const SavedState *state;
    bool is_newest_damaged; /* so `state` is the earlier checkpoint's */
    const Ledger *ledger;
    Setup *setup; /* from the folder's config, where there are no notes; may be NULL */
    Error ignored;

    /* A line for each output and the place of its files: at the checkpoint, and in the last run. */
    char *outputs[2];
    bool has_same_outputs;
} Past;

void past_open(Past *past, const Folder *folder, const Setup *now, const SavedState *state);
void past_close(Past *past);

/* The config that the folder's run was given, or NULL. `ignored` must outlive it. */
Setup *past_load_setup(const Folder *folder, Error *ignored);

/* Whether it has been writing under this name, to this folder. */
bool past_has_output(const Past *past, const OutputSetup *output);

/* Refuses to go on with an average that was gathered under other settings. */
bool past_check_averages(const Past *past, const Setup *now, Error *error);

void past_tell_of_changed_plugins(const Past *past, const Setup *now);

bool past_leave_notes(Folder *folder, const Setup *now, Error *error);

#endif

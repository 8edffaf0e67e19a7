/* A run's folder, on the first rank.

   Its ledger lists each file that the run creates, in order, and is the lock against a second run.
   So --force and --resume remove only what Scree wrote, and only what they must. */
#ifndef KERNEL_RUN_FOLDER_H
#define KERNEL_RUN_FOLDER_H

#include "checkpoint/state.h"
#include "run/draft.h"

#define CONFIG_FILE "config.yaml"
#define SUMMARY_FILE "summary.json"
#define FRAME_TIMES_FILE "frame-times.csv"
#define FINAL_FILE "final.csv"
#define REPORT_FILE "report.html"
#define CHECKPOINT_FILE "checkpoint.scree"
#define EARLIER_CHECKPOINT_FILE "checkpoint-earlier.scree"

typedef struct {
    const char *path;
    FILE *ledger; /* NULL until it is locked */
    ARRAY(char *) logs;
} Folder;

/* For the caller to free. */
char *folder_path(const Folder *folder, const char *name);

bool folder_has(const Folder *folder, const char *name);
bool folder_holds_run(const Folder *folder);

/* Makes the folder if need be. */
bool folder_lock(Folder *folder, Error *error);
void folder_close(Folder *folder);

/* Puts the folder back as it was at a checkpoint, or with NULL, before the run. */
bool folder_rewind(Folder *folder, const SavedState *state, Error *error);

/* Records the ledger and the logs for a checkpoint, and pushes them to the disk. */
bool folder_mark(Folder *folder, SavedState *state, Error *error);

/* `name` is relative to the folder, and may not lead out of it. */
bool folder_draft(Folder *folder, const char *name, DraftMode mode, Draft *draft, Error *error);

#endif

/* A run's folder, on the first rank. A run writes only through here, so that its ledger can prove
   which files are the run's. */
#ifndef HOST_RUN_FOLDER_H
#define HOST_RUN_FOLDER_H

#include "run/pending.h"
#include "run/state.h"

#define CONFIG_FILE "config.yaml"
#define SPARE_CONFIG_FILE "config-as-run.yaml" /* where CONFIG_FILE is the one being run */
#define SUMMARY_FILE "summary.json"
#define FRAME_TIMES_FILE "frame-times.csv"
#define FINAL_FILE "final.csv"
#define REPORT_FILE "report.html"
#define CHECKPOINT_FILE "checkpoint.scree"
#define EARLIER_CHECKPOINT_FILE "checkpoint-earlier.scree"

typedef struct {
    const char *path;
    Ledger ledger;
    const char *const *inputs; /* of the command; ends with NULL */
} Folder;

/* Whether a name, or its first folder, is one of those above or the ledger's. */
bool is_runs_own(const char *name);

/* For the caller to free. */
char *folder_path(const Folder *folder, const char *name);

bool folder_has(const Folder *folder, const char *name);

/* Whether the file begins as a checkpoint does. */
bool is_checkpoint(const char *path);

bool folder_has_checkpoint(const Folder *folder);

/* Refuses a file that is there, unless it is provably the run's and no input. */
bool folder_may_change(const Folder *folder, const LedgerEntry *entry, Error *error);

/* Takes a log that is ahead back to its length at the checkpoint. */
bool folder_cut_log(Folder *folder, LedgerEntry *log, Error *error);

/* `name` is relative to the folder, and may not lead out of it. */
bool folder_begin_file(Folder *folder, const char *name, WriteMode mode, PendingFile *pending,
                       Error *error);

/* Opens a checkpoint. First it pushes all files to the disk, and records the logs in `state`. */
bool folder_begin_checkpoint(Folder *folder, SavedState *state, PendingFile *pending, Error *error);

/* Closes it, and keeps the one before. */
bool folder_end_checkpoint(Folder *folder, PendingFile *pending, Error *error);

#endif

/* A file that is being written. It takes its name only when it is whole. */
#ifndef KERNEL_RUN_DRAFT_H
#define KERNEL_RUN_DRAFT_H

#include "run/ledger.h"

typedef struct {
    FILE *file;
    char *path;
    char *scratch; /* NULL if it is appended to in place */

    /* Where closing records the file, if it is one of a run's folder. */
    Ledger *ledger;
    LedgerEntry *entry;
    double time; /* simulated */
} Draft;

typedef enum { DRAFT_WHOLE, DRAFT_GZIPPED, DRAFT_APPENDED } DraftMode;

/* The caller has made sure that `path` may be replaced. `ledger` is its folder's, or NULL. */
bool draft_open(Draft *draft, const char *path, DraftMode mode, Ledger *ledger, Error *error);

/* Pushes a draft that is not gzipped to the disk. */
bool draft_sync(Draft *draft, Error *error);

/* Closes it. Unless `error` is set, or gets set by a failed write, it replaces the file. */
bool draft_close(Draft *draft, Error *error);

/* Reports `errno`. */
bool cannot_write(const char *path, Error *error);

/* With the folders on the way. */
bool make_folder(const char *path, Error *error);

#endif

/* A file that is being written. It takes its name only when it is whole. */
#ifndef HOST_RUN_PENDING_H
#define HOST_RUN_PENDING_H

#include "run/ledger.h"

typedef struct {
    FILE *file;
    char *path;
    char *scratch; /* NULL if it is appended to in place */

    /* Where closing records the file, if it is one of a run's folder. */
    Ledger *ledger;
    LedgerEntry *entry;
    double time; /* simulated */
} PendingFile;

typedef enum { WRITE_WHOLE, WRITE_GZIPPED, WRITE_APPENDED } WriteMode;

/* The caller has made sure that `path` may be replaced. `ledger` is its folder's, or NULL. */
bool pending_open(PendingFile *pending, const char *path, WriteMode mode, Ledger *ledger,
                  Error *error);

/* Pushes a pending file that is not gzipped to the disk. */
bool pending_sync(PendingFile *pending, Error *error);

/* Closes it. Unless `error` is set, or gets set by a failed write, it replaces the file. */
bool pending_close(PendingFile *pending, Error *error);

/* Reports `errno`. */
bool cannot_write(const char *path, Error *error);

/* With the folders on the way. */
bool make_folder(const char *path, Error *error);

#endif

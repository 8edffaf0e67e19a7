/* A file that is being written. It takes its name only when it is whole. */
#ifndef KERNEL_RUN_DRAFT_H
#define KERNEL_RUN_DRAFT_H

#include "base/error.h"

#include <stdio.h>

typedef struct {
    FILE *file;
    char *path;
    char *scratch; /* NULL if it is appended to in place */
} Draft;

typedef enum { DRAFT_WHOLE, DRAFT_GZIPPED, DRAFT_APPENDED } DraftMode;

#define DRAFT_SUFFIX ".part"

bool draft_open(Draft *draft, const char *path, DraftMode mode, Error *error);

/* Pushes a draft that is not gzipped to the disk. */
bool draft_sync(Draft *draft, Error *error);

/* Closes it. Unless `error` is set, or gets set by a failed write, it replaces the file. */
bool draft_close(Draft *draft, Error *error);

/* With the folders on the way. */
bool make_folder(const char *path, Error *error);

#endif

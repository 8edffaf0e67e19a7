/* The `file` source, set up from a command line. */
#ifndef HOST_SETUP_FILE_SOURCE_H
#define HOST_SETUP_FILE_SOURCE_H

#include "setup/setup.h"

typedef struct {
    const char *key, *value;
    bool in_scale; /* the key is one of the group `scale` */
} FileOption;

/* Owned by the setup. NULL on failure. */
Instance *setup_file_source(Setup *setup, const char *path, const FileOption *options, size_t count,
                            Error *error);

#endif

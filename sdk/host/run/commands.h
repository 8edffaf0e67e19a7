/* Running, and checking, a config. */
#ifndef HOST_RUN_COMMANDS_H
#define HOST_RUN_COMMANDS_H

#include "parallel/ranks.h"
#include "setup/setup.h"

typedef struct {
    const char *folder;
    bool resume, force, quiet;
    const char *command; /* as a shell would take it, without --force and --resume; may be NULL */
} RunOptions;

/* Every rank calls these, and returns with the same error. */
bool run_simulation(Setup *setup, const RunOptions *options, const Ranks *ranks, Error *error);

/* All that a run would refuse at its start. With `picture`, draws the start into that file. */
bool run_check(Setup *setup, const char *picture, bool force, const Ranks *ranks, Error *error);

#endif

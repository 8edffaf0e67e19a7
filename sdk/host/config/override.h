/* `--set KEY=VALUE`. */
#ifndef HOST_CONFIG_OVERRIDE_H
#define HOST_CONFIG_OVERRIDE_H

#include "config/node.h"

/* The new nodes go in `arena`. They stand at `origin`, which names the setting in messages. */
bool config_override(Arena *arena, Node *root, const char *setting, const char *origin,
                     Error *error);

#endif

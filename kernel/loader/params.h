/* A plugin's table of parameters, as it comes across the ABI. */
#ifndef KERNEL_LOADER_PARAMS_H
#define KERNEL_LOADER_PARAMS_H

#include "base/error.h"
#include "config/arena.h"

/* Checks `plugin->params`, and replaces it by a copy with rows of this kernel's size. */
bool params_adopt(Arena *arena, ScreePlugin *plugin, Where where, Error *error);

#endif

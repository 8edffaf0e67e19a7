/* A plugin's table of parameters, as it comes across the ABI. */
#ifndef KERNEL_LOADER_PARAMS_H
#define KERNEL_LOADER_PARAMS_H

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    double low, high;
    bool low_open, high_open;
} Interval;

/* NULL is every finite number. */
bool interval_parse(const char *text, Interval *interval);

/* NULL if the table, which may be NULL, has no such row. */
const ScreeParam *param_find(const ScreeParam *table, const char *name);

/* Checks `plugin->params`, and replaces it by a copy with rows of this kernel's size. */
bool params_adopt(Arena *arena, ScreePlugin *plugin, Where where, Error *error);

#endif

/* INI files through inih, with lines in messages. */
#ifndef KERNEL_LOADER_INIFILE_H
#define KERNEL_LOADER_INIFILE_H

#include "base/error.h"

typedef struct {
    const char *section, *key, *value;
    Where where;
} IniLine;

typedef bool (*IniVisitor)(void *context, const IniLine *line, Error *error);

/* Visits every line, also after a failure. The first cause stays. */
bool inifile_read(const char *path, IniVisitor visit, void *context, Error *error);

#endif

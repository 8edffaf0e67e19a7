/* One HTML file that shows one run, or compares several. */
#ifndef TOOLS_REPORT_REPORT_H
#define TOOLS_REPORT_REPORT_H

#include "base/error.h"

/* Refuses a path that the run in this folder has read or written. */
bool check_apart_from_run(const char *folder, const char *path, Error *error);

/* A sweep's folder stands for its runs. `path` is replaced once the new file is whole. Without
 * `force` it must be a report. */
bool write_report(const char *const *folders, size_t count, const char *path, bool force,
                  Error *error);

#endif

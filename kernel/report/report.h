/* One HTML file that shows one run, or compares several. */
#ifndef KERNEL_REPORT_REPORT_H
#define KERNEL_REPORT_REPORT_H

#include "base/error.h"

/* `path` is replaced once the new file is whole. */
bool write_report(const char *const *folders, size_t count, const char *path, Error *error);

#endif

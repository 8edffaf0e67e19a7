/* What a reader tells the user without refusing the file. */
#ifndef COMMON_NOTE_H
#define COMMON_NOTE_H

#include <scree/bytes.h>

/* Line 0 is the whole file. */
void note(const ScreeBytes *file, long line, const char *format, ...) SCREE_PRINTF(3, 4);

#endif

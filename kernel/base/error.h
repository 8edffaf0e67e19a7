/* A failure on its way to the user: the exit status and one message. */
#ifndef KERNEL_BASE_ERROR_H
#define KERNEL_BASE_ERROR_H

#include <scree/plugin.h>

#include <stdarg.h>

typedef enum { STATUS_DONE, STATUS_FAILED, STATUS_BAD_INPUT, STATUS_STOPPED } Status;

typedef struct {
    Status status;
    char message[2048];
} Error;

/* A place in an input. Line 0 is the whole file. */
typedef struct {
    const char *file;
    long line;
} Where;

/* These return false, for the caller to pass on. The first cause is the one that stays. */
bool fail(Error *error, Status status, const char *format, ...) SCREE_PRINTF(3, 4);

/* Bad input, as "FILE:LINE: cause". */
bool fail_at(Error *error, Where where, const char *format, ...) SCREE_PRINTF(3, 4);
bool fail_at_list(Error *error, Where where, const char *format, va_list arguments)
    SCREE_PRINTF(3, 0);

#endif

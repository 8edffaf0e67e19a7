#include "base/error.h"

#include <stdio.h>

bool fail(Error *error, Status status, const char *format, ...) {
    if (error->status == STATUS_DONE) {
        va_list arguments;
        va_start(arguments, format);
        error->status = status;
        vsnprintf(error->message, sizeof error->message, format, arguments);
        va_end(arguments);
    }
    return false;
}

bool fail_at_list(Error *error, Where where, const char *format, va_list arguments) {
    char cause[sizeof error->message];
    vsnprintf(cause, sizeof cause, format, arguments);
    if (where.line > 0) {
        return fail(error, STATUS_BAD_INPUT, "%s:%ld: %s", where.file, where.line, cause);
    }
    return fail(error, STATUS_BAD_INPUT, "%s: %s", where.file, cause);
}

bool fail_at(Error *error, Where where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fail_at_list(error, where, format, arguments);
    va_end(arguments);
    return false;
}

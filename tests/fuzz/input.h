/* What the fuzz targets share: the input as a file, and a host that takes failures. */
#ifndef TESTS_FUZZ_INPUT_H
#define TESTS_FUZZ_INPUT_H

#include <scree/plugin.h>

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    ScreeHost host; /* first, so that a failure finds the input */
    bool refused;
    int descriptor;
    char path[32];
} Input;

static inline void require(bool promise) {
    if (!promise) {
        abort();
    }
}

/* Formats the cause, so that the sanitizer sees its arguments. */
static inline SCREE_PRINTF(4, 5) bool input_fail_at(const ScreeHost *host, const char *file,
                                                    long line, const char *format, ...) {
    char cause[2048];
    va_list arguments;
    va_start(arguments, format);
    require(vsnprintf(cause, sizeof cause, format, arguments) > 0 && file != NULL && line >= 0);
    va_end(arguments);
    ((Input *)host)->refused = true;
    return false;
}

static inline void input_open(Input *input, const uint8_t *data, size_t size) {
    *input = (Input){.host = {.size = sizeof input->host, .fail_at = input_fail_at},
                     .descriptor = memfd_create("input", 0)};
    require(write(input->descriptor, data, size) == (ssize_t)size);
    (void)snprintf(input->path, sizeof input->path, "/proc/self/fd/%d", input->descriptor);
}

/* A file is either read or refused with a cause. */
static inline void input_close(Input *input, bool read) {
    require(read != input->refused);
    close(input->descriptor);
}

#endif

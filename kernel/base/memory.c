#include "base/memory.h"

#include "base/error.h"

#include <stdio.h>

_Noreturn void out_of_memory(size_t bytes) {
    fprintf(stderr, "scree: out of memory, asking for %zu bytes\n", bytes);
    _Exit(STATUS_FAILED);
}

void *allocate(size_t count, size_t size) {
    void *items = calloc(count ? count : 1, size ? size : 1);
    if (!items) {
        out_of_memory(count * size);
    }
    return items;
}

void *reallocate(void *items, size_t count, size_t size) {
    void *moved = reallocarray(items, count ? count : 1, size ? size : 1);
    if (!moved) {
        out_of_memory(count * size);
    }
    return moved;
}

char *copy_text(const char *text) { return format_text("%s", text); }

char *format_text(const char *format, ...) {
    va_list arguments;
    char *text = NULL;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        out_of_memory(0);
    }
    return text;
}

void *array_grow(void *items, size_t *capacity, size_t needed, size_t size) {
    *capacity = needed + needed / 2 + 8;
    return reallocate(items, *capacity, size);
}

FILE *text_open(TextStream *stream) {
    stream->file = open_memstream(&stream->text, &stream->length);
    if (!stream->file) {
        out_of_memory(0);
    }
    return stream->file;
}

char *text_close(TextStream *stream) {
    if (ferror(stream->file) || fclose(stream->file) != 0) {
        out_of_memory(stream->length);
    }
    return stream->text;
}

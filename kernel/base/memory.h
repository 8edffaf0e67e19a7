/* Allocation that cannot fail: without memory the process ends with a message and status 1. */
#ifndef KERNEL_BASE_MEMORY_H
#define KERNEL_BASE_MEMORY_H

#include <scree/plugin.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

_Noreturn void out_of_memory(size_t bytes);

/* Zeroed. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));

void *reallocate(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

char *copy_text(const char *text) __attribute__((returns_nonnull));
char *format_text(const char *format, ...) SCREE_PRINTF(1, 2) __attribute__((returns_nonnull));

/* A growing array. All zeros is an empty one; free its `items`. */
#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

typedef ARRAY(uint32_t) Indices;

void *array_grow(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

#define ARRAY_RESERVE(array, needed)                                                               \
    ((needed) > (array).capacity                                                                   \
         ? (void)((array).items = array_grow((array).items, &(array).capacity, (needed),           \
                                             sizeof *(array).items))                               \
         : (void)0)

/* Adds an item, not yet set, and points at it. */
#define ARRAY_PUSH(array) (ARRAY_RESERVE(array, (array).count + 1), &(array).items[(array).count++])

typedef ARRAY(unsigned char) Bytes;

/* Makes room at the end, and points at it. */
static inline void *bytes_extend(Bytes *bytes, size_t size) {
    ARRAY_RESERVE(*bytes, bytes->count + size);
    bytes->count += size;
    return bytes->items + bytes->count - size;
}

/* Where the size is 0, either side may be NULL, which memcpy does not allow. */
static inline void bytes_append(Bytes *bytes, const void *data, size_t size) {
    if (size > 0) {
        memcpy(bytes_extend(bytes, size), data, size);
    }
}

/* A stream into memory. `text_close` gives the text, for the caller to free. */
typedef struct {
    FILE *file;
    char *text;
    size_t length;
} TextStream;

FILE *text_open(TextStream *stream);
char *text_close(TextStream *stream);

#endif

/* Many small allocations that are freed together. All zeros is an empty arena. */
#ifndef KERNEL_BASE_ARENA_H
#define KERNEL_BASE_ARENA_H

#include "base/memory.h"

typedef struct {
    ARRAY(void *) blocks;
    char *next;
    size_t left;
} Arena;

/* Zeroed, and aligned for any type. */
void *arena_allocate(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));

/* Takes over what `malloc` gave. */
void *arena_adopt(Arena *arena, void *block);

char *arena_slice(Arena *arena, const char *text, size_t length);
char *arena_text(Arena *arena, const char *text);
#define ARENA_FORMAT(arena, ...) ((char *)arena_adopt(arena, format_text(__VA_ARGS__)))

void arena_free(Arena *arena);

#endif

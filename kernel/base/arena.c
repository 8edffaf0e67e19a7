#include "base/arena.h"

#include <stdalign.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 16 };

void *arena_adopt(Arena *arena, void *block) {
    *ARRAY_PUSH(arena->blocks) = block;
    return block;
}

static void *take(Arena *arena, size_t bytes, size_t alignment) {
    if (bytes > BLOCK_BYTES / 8) {
        return arena_adopt(arena, allocate(1, bytes));
    }
    size_t padding = arena->left % alignment;
    if (!arena->next || padding + bytes > arena->left) {
        arena->next = arena_adopt(arena, allocate(1, BLOCK_BYTES));
        arena->left = BLOCK_BYTES;
        padding = 0;
    }
    char *start = arena->next + padding;
    arena->next = start + bytes;
    arena->left -= padding + bytes;
    return start;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes)) {
        out_of_memory(SIZE_MAX);
    }
    return take(arena, bytes, alignof(max_align_t));
}

char *arena_slice(Arena *arena, const char *text, size_t length) {
    return memcpy(take(arena, length + 1, 1), text, length);
}

char *arena_text(Arena *arena, const char *text) { return arena_slice(arena, text, strlen(text)); }

void arena_free(Arena *arena) {
    for (size_t i = 0; i < arena->blocks.count; i++) {
        free(arena->blocks.items[i]);
    }
    free(arena->blocks.items);
    *arena = (Arena){0};
}

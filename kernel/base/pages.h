/* Arrays with an item for each particle. They are aligned, grow without a copy, use huge pages when
   large, and take memory only where they are touched. */
#ifndef KERNEL_BASE_PAGES_H
#define KERNEL_BASE_PAGES_H

#include <stddef.h>

/* Keeps the contents, and zeroes what is new. `items` may be NULL. */
void *pages_resize(void *items, size_t count, size_t size) __attribute__((returns_nonnull));
void pages_free(void *items);

/* For an array of which few items are ever written: small pages, so that the rest stays free. */
void *pages_resize_sparse(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

/* Asks for a line ahead of its use. The second-level cache takes more requests at once than the
   first. The empty asm keeps GCC from dropping a function that does nothing but prefetch. */
static inline void fetch_ahead(const void *address) {
    __builtin_prefetch(address, 0, 2);
    __asm__ volatile("");
}

/* The same into the first-level cache, for a line that is not far off. */
static inline void fetch_soon(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

static inline void fetch_all_ahead(const void *start, size_t bytes) {
#pragma GCC unroll 8
    for (size_t line = 0; line < bytes; line += 64) {
        fetch_ahead((const char *)start + line);
    }
}

#endif

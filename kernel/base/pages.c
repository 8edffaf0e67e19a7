#include "base/pages.h"

#include "base/memory.h"
#include "base/threshold.h"

#include <string.h>
#include <sys/mman.h>

enum {
    HEADER = 64,
    HUGE_PAGE = THRESHOLD(2 << 20, 4096),
    SMALLEST_MAPPING = THRESHOLD(1 << 17, 1024)
};

/* Stands before the items. Small arrays come from the heap, where sanitizers watch them. */
typedef struct {
    size_t bytes;
    bool mapped;
} Header;

static Header *header_of(void *items) { return (Header *)(void *)((char *)items - HEADER); }

static Header *map(Header *old, size_t bytes, int advice) {
    void *start =
        old ? mremap(old, old->bytes, bytes, MREMAP_MAYMOVE)
            : mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr): the system's own cast */
        out_of_memory(bytes);
    }
    madvise(start, bytes, advice);
    return start;
}

static Header *take_from_heap(size_t bytes) {
    Header *header = aligned_alloc(HEADER, bytes);
    if (!header) {
        out_of_memory(bytes);
    }
    return memset(header, 0, bytes);
}

static void *resize(void *items, size_t count, size_t size, int advice) {
    Header *old = items ? header_of(items) : NULL;
    size_t bytes = HEADER + count * size;
    bool mapped = bytes >= SMALLEST_MAPPING;
    size_t unit = mapped ? HUGE_PAGE : HEADER;
    bytes = (bytes + unit - 1) / unit * unit;
    if (old && old->bytes >= bytes) {
        return items;
    }
    bool remapped = old && old->mapped;
    Header *header = mapped ? map(remapped ? old : NULL, bytes, advice) : take_from_heap(bytes);
    if (old && !remapped) {
        memcpy(header, old, old->bytes);
        free(old);
    }
    *header = (Header){bytes, mapped};
    return (char *)header + HEADER;
}

void *pages_resize(void *items, size_t count, size_t size) {
    return resize(items, count, size, MADV_HUGEPAGE);
}

void *pages_resize_sparse(void *items, size_t count, size_t size) {
    return resize(items, count, size, MADV_NOHUGEPAGE);
}

void pages_free(void *items) {
    if (!items) {
        return;
    }
    Header *header = header_of(items);
    if (header->mapped) {
        munmap(header, header->bytes);
    } else {
        free(header);
    }
}

/* Unordered lists of indices, of any length, in one pool. A list fills whole blocks, and is padded
   with a value of the caller's, so that a vector scan needs no tail. */
#ifndef KERNEL_SEARCH_LISTS_H
#define KERNEL_SEARCH_LISTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

enum { LIST_BLOCK = 8, LIST_STRIDE = 32, LIST_CLASSES = 32, LIST_LONGEST = (1 << 27) - 1 };

/* All zeros is an empty one. */
typedef struct {
    uint32_t block;
    unsigned count : 27;
    unsigned size_class : 5;
} List;

typedef struct {
    uint32_t *items;
    size_t blocks, capacity;
    uint32_t spare[LIST_CLASSES]; /* chains of freed lists, each link a block plus one */
} Lists;

void lists_free(Lists *lists);

/* Valid until a list of this pool grows. */
static inline uint32_t *list_items(const Lists *lists, List list) {
    return lists->items + (size_t)list.block * LIST_BLOCK;
}

static inline bool has_item(const uint32_t *items, size_t count, uint32_t item) {
    for (size_t i = 0; i < count; i++) {
        if (items[i] == item) {
            return true;
        }
    }
    return false;
}

/* `items` must not lie in the pool. */
void list_assign(Lists *lists, List *list, const uint32_t *items, size_t count, uint32_t padding);

/* Makes room for an item after a full block. */
void list_open_block(Lists *lists, List *list, uint32_t padding);

static inline void list_add(Lists *lists, List *list, uint32_t item, uint32_t padding) {
    unsigned count = list->count;
    if (count % LIST_BLOCK == 0) {
        list_open_block(lists, list, padding);
    }
    list_items(lists, *list)[count] = item;
    list->count = (count + 1) & LIST_LONGEST;
}

/* A bit for each of sixteen items that equals `item`. */
static inline uint32_t list_matches(const uint32_t *items, uint32_t item) {
#if defined(__SSE2__)
    const __m128i *quarters = (const __m128i *)(const void *)items;
    __m128i wanted = _mm_set1_epi32((int)item);
    __m128i low =
        _mm_packs_epi32(_mm_cmpeq_epi32(quarters[0], wanted), _mm_cmpeq_epi32(quarters[1], wanted));
    __m128i high =
        _mm_packs_epi32(_mm_cmpeq_epi32(quarters[2], wanted), _mm_cmpeq_epi32(quarters[3], wanted));
    return (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(low, high));
#else
    uint32_t matches = 0;
    for (unsigned i = 0; i < LIST_STRIDE / 2; i++) {
        matches |= (uint32_t)(items[i] == item) << i;
    }
    return matches;
#endif
}

/* The item must be there. The search may read on into other lists, so that it seldom loops. */
static inline void list_remove(Lists *lists, List *list, uint32_t item, uint32_t padding) {
    uint32_t *items = list_items(lists, *list);
    uint32_t last = list->count - 1U;
    for (uint32_t *stride = items;; stride += LIST_STRIDE) {
        const uint32_t *second = stride + (last < LIST_STRIDE / 2 ? 0 : LIST_STRIDE / 2);
        uint32_t matches = list_matches(stride, item) | list_matches(second, item)
                                                            << LIST_STRIDE / 2;
        if (matches) {
            stride[__builtin_ctz(matches)] = items[last];
            break;
        }
    }
    items[last] = padding;
    list->count = last & LIST_LONGEST;
}

#endif

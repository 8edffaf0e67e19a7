/* A binary heap in an ARRAY, of any type. */
#ifndef KERNEL_BASE_HEAP_H
#define KERNEL_BASE_HEAP_H

#include "base/memory.h"

/* Defines `prefix_push(heap, item)` and `prefix_pop(heap)`. The first item is the one that
   `precedes` all others. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define DEFINE_HEAP(prefix, Heap, Item, precedes)                                                  \
    static inline void prefix##_push(Heap *heap, Item item) {                                      \
        size_t place = heap->count;                                                                \
        Item *items = ARRAY_PUSH(*heap) - place;                                                   \
        for (; place > 0 && precedes(item, items[(place - 1) / 2]); place = (place - 1) / 2) {     \
            items[place] = items[(place - 1) / 2];                                                 \
        }                                                                                          \
        items[place] = item;                                                                       \
    }                                                                                              \
    static inline Item prefix##_pop(Heap *heap) {                                                  \
        Item *items = heap->items;                                                                 \
        Item first = items[0];                                                                     \
        size_t count = --heap->count;                                                              \
        Item moved = items[count];                                                                 \
        size_t place = 0;                                                                          \
        for (size_t child = 1; child < count; child = 2 * place + 1) {                             \
            child += child + 1 < count && precedes(items[child + 1], items[child]);                \
            if (!precedes(items[child], moved)) {                                                  \
                break;                                                                             \
            }                                                                                      \
            items[place] = items[child];                                                           \
            place = child;                                                                         \
        }                                                                                          \
        items[place] = moved;                                                                      \
        return first;                                                                              \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#endif

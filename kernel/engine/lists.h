/* Unordered lists of indices, of any length, in one pool. A list fills whole blocks, and is padded
   with a value of the caller's, so that a vector scan needs no tail. */
#ifndef KERNEL_ENGINE_LISTS_H
#define KERNEL_ENGINE_LISTS_H

#include <stddef.h>
#include <stdint.h>

enum { LIST_BLOCK = 8, LIST_CLASSES = 32 };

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

/* `items` must not lie in the pool. */
void list_assign(Lists *lists, List *list, const uint32_t *items, size_t count, uint32_t padding);

void list_add(Lists *lists, List *list, uint32_t item, uint32_t padding);

/* The item must be there. */
void list_remove(Lists *lists, List *list, uint32_t item, uint32_t padding);

#endif

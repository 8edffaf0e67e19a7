#include "search/lists.h"

#include "base/pages.h"

#include <string.h>

enum { LINEAR_CLASSES = 8 };

static size_t blocks_of(unsigned size_class) {
    return size_class <= LINEAR_CLASSES ? size_class
                                        : (size_t)LINEAR_CLASSES << (size_class - LINEAR_CLASSES);
}

static unsigned class_for(size_t count) {
    size_t blocks = (count + LIST_BLOCK - 1) / LIST_BLOCK;
    unsigned size_class = blocks < LINEAR_CLASSES ? (unsigned)blocks : LINEAR_CLASSES;
    while (blocks_of(size_class) < blocks) {
        size_class++;
    }
    return size_class;
}

void lists_free(Lists *lists) {
    pages_free(lists->items);
    *lists = (Lists){0};
}

static uint32_t take(Lists *lists, unsigned size_class) {
    if (lists->spare[size_class]) {
        uint32_t block = lists->spare[size_class] - 1;
        lists->spare[size_class] = lists->items[(size_t)block * LIST_BLOCK];
        return block;
    }
    size_t block = lists->blocks;
    lists->blocks += blocks_of(size_class);
    if (lists->blocks >= lists->capacity) {
        lists->capacity = lists->blocks + lists->blocks / 2 + 16;
        lists->items = pages_resize(lists->items, lists->capacity * LIST_BLOCK + LIST_STRIDE,
                                    sizeof(uint32_t));
    }
    return (uint32_t)block;
}

/* Moves the list's first `kept` items to storage of another class. */
static void move(Lists *lists, List *list, unsigned size_class, size_t kept) {
    List old = *list;
    list->block = take(lists, size_class);
    list->size_class = size_class % LIST_CLASSES;
    if (old.size_class) {
        memcpy(list_items(lists, *list), list_items(lists, old), kept * sizeof(uint32_t));
        *list_items(lists, old) = lists->spare[old.size_class];
        lists->spare[old.size_class] = old.block + 1;
    }
}

static void pad_block(uint32_t *block, uint32_t padding) {
    for (size_t i = 0; i < LIST_BLOCK; i++) {
        block[i] = padding;
    }
}

void list_assign(Lists *lists, List *list, const uint32_t *items, size_t count, uint32_t padding) {
    unsigned size_class = class_for(count);
    if (size_class > list->size_class || size_class + 1 < list->size_class) {
        move(lists, list, size_class, 0);
    }
    list->count = count & LIST_LONGEST;
    if (count) {
        uint32_t *stored = list_items(lists, *list);
        pad_block(stored + (count - 1) / LIST_BLOCK * LIST_BLOCK, padding);
        memcpy(stored, items, count * sizeof *items);
    }
}

void list_open_block(Lists *lists, List *list, uint32_t padding) {
    size_t count = list->count;
    if (count == blocks_of(list->size_class) * LIST_BLOCK) {
        move(lists, list, list->size_class + 1U, count);
    }
    pad_block(list_items(lists, *list) + count, padding);
}

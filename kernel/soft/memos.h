/* Contacts under the ids of their bodies, as they pass to new lists, other ranks and checkpoints.
 */
#ifndef KERNEL_SOFT_MEMOS_H
#define KERNEL_SOFT_MEMOS_H

#include "base/memory.h"

typedef struct {
    int64_t a, b; /* a wall is `a`, as minus one less its id */

    /* The upper half tells the law that wrote the history. A wall's contact is followed by a memo
       with the mark 0, whose history is the normal. Release 2 kept that in the lower half, roughly.
     */
    uint64_t mark;
    double history[];
} Memo;

typedef struct {
    Bytes bytes;
    size_t history_size;
} Memos;

static inline size_t memo_size(const Memos *memos) {
    return sizeof(Memo) + memos->history_size * sizeof(double);
}

static inline size_t memos_count(const Memos *memos) {
    return memos->bytes.count / memo_size(memos);
}

static inline Memo *memos_at(const Memos *memos, size_t i) {
    return (Memo *)(void *)(memos->bytes.items + i * memo_size(memos));
}

static inline Memo *memos_add(Memos *memos) {
    return bytes_extend(&memos->bytes, memo_size(memos));
}

static inline void memos_free(Memos *memos) {
    free(memos->bytes.items);
    memos->bytes = (Bytes){0};
}

#endif

/* Contacts under the ids of their bodies, as they pass to new lists, other ranks and checkpoints.
 */
#ifndef KERNEL_SOFT_RECORDS_H
#define KERNEL_SOFT_RECORDS_H

#include "base/memory.h"

typedef struct {
    int64_t a, b; /* a wall is `a`, as minus one less its id */

    /* The upper half tells the law that wrote the history. The lower is a wall's normal, roughly,
       which tells its contacts with one particle apart. */
    uint64_t mark;
    double history[];
} Record;

typedef struct {
    Bytes bytes;
    size_t history_size;
} Records;

static inline size_t record_size(const Records *records) {
    return sizeof(Record) + records->history_size * sizeof(double);
}

static inline size_t records_count(const Records *records) {
    return records->bytes.count / record_size(records);
}

static inline Record *records_at(const Records *records, size_t i) {
    return (Record *)(void *)(records->bytes.items + i * record_size(records));
}

static inline Record *records_add(Records *records) {
    return bytes_extend(&records->bytes, record_size(records));
}

static inline void records_free(Records *records) {
    free(records->bytes.items);
    records->bytes = (Bytes){0};
}

#endif

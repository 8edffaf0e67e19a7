#include "run/records.h"

static int in_order(const void *first, const void *second) {
    const Moment *a = first;
    const Moment *b = second;
    if (a->drift_start != b->drift_start) {
        return a->drift_start < b->drift_start ? -1 : 1;
    }
    if (a->stamp != b->stamp) {
        return a->stamp < b->stamp ? -1 : 1;
    }
    return (a->id > b->id) - (a->id < b->id);
}

/* One rank's nearly always are. */
static bool are_in_order(const Bytes *records, size_t size) {
    size_t at = size;
    while (at < records->count && in_order(records->items + at - size, records->items + at) <= 0) {
        at += size;
    }
    return at >= records->count;
}

bool records_gather(const Ranks *ranks, Bytes *records, size_t size) {
    if (!ranks_gather(ranks, records)) {
        return false;
    }
    if (!are_in_order(records, size)) {
        qsort(records->items, records->count / size, size, in_order);
    }
    return records->count > 0;
}

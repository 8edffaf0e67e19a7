/* Reordering in place, by following each cycle. */
#ifndef KERNEL_BASE_PERMUTE_H
#define KERNEL_BASE_PERMUTE_H

#include <stddef.h>
#include <stdint.h>

/* Brings item `order[i]` to place i, by way of the empty place `spare`. It spoils `order`. */
static inline void permute(uint32_t *order, size_t count, uint32_t spare,
                           void (*move)(void *items, uint32_t to, uint32_t from), void *items) {
    for (uint32_t start = 0; start < count; start++) {
        if (order[start] != start) {
            move(items, spare, start);
        }
        for (uint32_t place = start, from; (from = order[place]) != place; place = from) {
            move(items, place, from == start ? spare : from);
            order[place] = place;
        }
    }
}

#endif

/* From a particle's id to its index on this rank. */
#ifndef KERNEL_PARALLEL_ID_MAP_H
#define KERNEL_PARALLEL_ID_MAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int64_t key; /* the id plus one, or 0 */
    uint32_t index;
} IdSlot;

/* All zeros is an empty one. */
typedef struct {
    IdSlot *slots;
    size_t count, capacity;
} IdMap;

void id_map_free(IdMap *map);
void id_map_set(IdMap *map, int64_t id, uint32_t index);

/* For a map that is not empty. */
void id_map_prefetch(const IdMap *map, int64_t id);

/* Makes room for so many ids. */
void id_map_reserve(IdMap *map, size_t count);

#define NO_INDEX UINT32_MAX

/* NO_INDEX if the id is not there. */
uint32_t id_map_find(const IdMap *map, int64_t id);

/* The id must be there. */
uint32_t id_map_get(const IdMap *map, int64_t id);

#endif

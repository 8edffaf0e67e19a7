#include "parallel/id_map.h"

#include "base/memory.h"
#include "base/pages.h"

static size_t hash(int64_t key) { return (size_t)(((uint64_t)key * 0x9e3779b97f4a7c15U) >> 32U); }

void id_map_prefetch(const IdMap *map, int64_t id) {
    fetch_ahead(&map->slots[hash(id + 1) & (map->capacity - 1)]);
}

static IdSlot *slot_for(const IdMap *map, int64_t key) {
    for (size_t place = hash(key);; place++) {
        IdSlot *slot = &map->slots[place & (map->capacity - 1)];
        if (slot->key == key || slot->key == 0) {
            return slot;
        }
    }
}

void id_map_free(IdMap *map) {
    free(map->slots);
    *map = (IdMap){0};
}

void id_map_reserve(IdMap *map, size_t count) {
    IdMap old = *map;
    while (4 * count >= 3 * map->capacity) {
        map->capacity = map->capacity ? 2 * map->capacity : 64;
    }
    map->slots = allocate(map->capacity, sizeof *map->slots);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].key) {
            *slot_for(map, old.slots[i].key) = old.slots[i];
        }
    }
    free(old.slots);
}

void id_map_set(IdMap *map, int64_t id, uint32_t index) {
    if (4 * map->count >= 3 * map->capacity) {
        id_map_reserve(map, map->count);
    }
    IdSlot *slot = slot_for(map, id + 1);
    map->count += slot->key == 0;
    *slot = (IdSlot){id + 1, index};
}

uint32_t id_map_find(const IdMap *map, int64_t id) {
    const IdSlot *slot = map->count ? slot_for(map, id + 1) : NULL;
    return slot && slot->key ? slot->index : NO_INDEX;
}

uint32_t id_map_get(const IdMap *map, int64_t id) { return slot_for(map, id + 1)->index; }

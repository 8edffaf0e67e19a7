#include "physics/tally.h"

#include "base/memory.h"

#include <string.h>

void tally_init(Tally *tally, size_t wall_count) {
    *tally = (Tally){.wall_count = wall_count};
    tally->counts = allocate(tally_count_size(tally), sizeof *tally->counts);
    tally->impulses = allocate(3 * wall_count, sizeof *tally->impulses);
}

void tally_free(Tally *tally) {
    free(tally->counts);
    free(tally->impulses);
}

void tally_copy(Tally *to, const Tally *from) {
    memcpy(to->counts, from->counts, tally_count_size(from) * sizeof *to->counts);
    memcpy(to->impulses, from->impulses, 3 * from->wall_count * sizeof *to->impulses);
    to->max_overlap = from->max_overlap;
}

void tally_add_to_wall(Tally *tally, const Impact *impact) {
    size_t wall = (size_t)impact->wall;
    uint64_t *counts = tally_of_wall(tally, wall);
    counts[impact->pair ? COUNT_PAIR : COUNT_WALL]++;
    counts[COUNT_GUARDED] += impact->guarded;
    counts[COUNT_ABSORBED] += impact->absorbed;
    tally->counts[COUNT_ABSORBED] += impact->absorbed;
    for (int axis = 0; axis < 3; axis++) {
        sum_add(&tally->impulses[3 * wall + (size_t)axis], scree_component(impact->impulse, axis));
    }
}

#include "physics/totals.h"

#include "base/memory.h"

#include <string.h>

void totals_init(Totals *totals, size_t wall_count) {
    *totals = (Totals){.wall_count = wall_count};
    totals->counts = allocate(totals_count_size(totals), sizeof *totals->counts);
    totals->impulses = allocate(3 * wall_count, sizeof *totals->impulses);
}

void totals_free(Totals *totals) {
    free(totals->counts);
    free(totals->impulses);
}

void totals_copy(Totals *to, const Totals *from) {
    memcpy(to->counts, from->counts, totals_count_size(from) * sizeof *to->counts);
    memcpy(to->impulses, from->impulses, 3 * from->wall_count * sizeof *to->impulses);
    to->max_overlap = from->max_overlap;
}

void totals_add_to_wall(Totals *totals, const Impact *impact) {
    size_t wall = (size_t)impact->wall;
    uint64_t *counts = totals_of_wall(totals, wall);
    counts[impact->pair ? COUNT_PAIR : COUNT_WALL]++;
    counts[COUNT_GUARDED] += impact->guarded;
    counts[COUNT_ABSORBED] += impact->absorbed;
    totals->counts[COUNT_ABSORBED] += impact->absorbed;
    for (int axis = 0; axis < 3; axis++) {
        sum_add(&totals->impulses[3 * wall + (size_t)axis], scree_component(impact->impulse, axis));
    }
}

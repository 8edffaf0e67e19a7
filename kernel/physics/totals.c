#include "physics/totals.h"

#include "base/memory.h"

#include <string.h>

void totals_init(Totals *totals, size_t wall_count) {
    *totals = (Totals){.wall_count = wall_count};
    totals->counts = allocate(totals_count_size(totals), sizeof *totals->counts);
    totals->impulses = allocate(3 * wall_count, sizeof *totals->impulses);
    totals->sums = allocate(SUM_KINDS * wall_count, sizeof *totals->sums);
}

void totals_free(Totals *totals) {
    free(totals->counts);
    free(totals->impulses);
    free(totals->sums);
}

void totals_copy(Totals *to, const Totals *from) {
    memcpy(to->counts, from->counts, totals_count_size(from) * sizeof *to->counts);
    memcpy(to->impulses, from->impulses, 3 * from->wall_count * sizeof *to->impulses);
    memcpy(to->sums, from->sums, SUM_KINDS * from->wall_count * sizeof *to->sums);
    to->max_overlap = from->max_overlap;
}

void totals_add_to_wall(Totals *totals, const Impact *impact) {
    size_t wall = (size_t)impact->wall;
    uint64_t *counts = totals_of_wall(totals, wall);
    counts[impact->pair ? COUNT_PAIR : COUNT_WALL]++;
    counts[COUNT_GUARDED] += impact->guarded;
    counts[COUNT_ABSORBED] += impact->absorbed;
    totals->counts[COUNT_ABSORBED] += impact->absorbed;
    if (impact->absorbed && totals->on_absorbed) {
        totals->on_absorbed(totals->listener, impact);
    }
    totals_load_wall(totals, wall, impact->impulse, impact->twist);
    if (impact->push != 0 || impact->share != 0) {
        Sum *sums = totals_sums(totals, wall);
        sum_add(&sums[SUM_PUSH], impact->push);
        sum_add(&sums[SUM_SHARE], impact->share);
        sum_add(&sums[SUM_MOMENT], impact->moment);
    }
    totals->urgent += impact->urgent;
}

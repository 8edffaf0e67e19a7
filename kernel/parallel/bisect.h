/* Cutting space into a cell for each rank, before any particle moves, by recursive bisection
   (Berger and Bokhari, IEEE Transactions on Computers, 1987). */
#ifndef KERNEL_PARALLEL_BISECT_H
#define KERNEL_PARALLEL_BISECT_H

#include "parallel/ranks.h"
#include "parallel/region.h"
#include "physics/world.h"

/* Ranks [first, end) are parted by the cut that stands at their middle rank. */
typedef struct {
    int axis;
    double at;
} Cut;

/* Particles lie in order of place, so each run of so many shares one count of activity. */
enum { ACTIVITY_GROUP = 8 };

/* Fills a cut for each rank, so that cells hold equal weights of the owned particles at `now`. A
   particle weighs `base` plus its group's `activity`. */
void bisect(const Ranks *ranks, const World *world, double now, double base,
            const uint32_t *activity, Cut *cuts);

/* For a position in the box. */
int cuts_owner(const Cut *cuts, int rank_count, ScreeVec position);

Region cuts_cell(const Cut *cuts, int rank_count, const Space *space, int rank);

#endif

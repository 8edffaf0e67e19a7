/* Choosing, place by place, between lists and the grid.

   Where the free path is long, a list would be made anew before it had been used twice. There a
   plain particle goes into the grid, and meets the others in it by way of their cells. It keeps a
   thick skin for all else: walls, other ranks, and the particles that are not in the grid.

   The cells have one size, which follows the density of those in the grid. A particle that comes
   into a crowd, or has left all others behind, goes back to lists. */
#ifndef KERNEL_SEARCH_DILUTE_H
#define KERNEL_SEARCH_DILUTE_H

#include "search/neighbours.h"

/* A particle's place in the grid is reviewed whenever its `visits` wrap round. */
enum { STAYS_IN_REVIEW = 16 };

/* In radii: a flight to a contact that is short even for a dense gas. */
#define SHORT_FLIGHT 0.2

/* Between a load and its lists: chooses the grid for those in dilute places, if they are many.
   Their first visits enter them. `events` is the loop's count so far. */
void dilute_start(Neighbours *near, uint64_t events);

/* For a particle at the end of its skin: chooses between lists and grid, and gives it a new one. */
void dilute_renew(Neighbours *near, uint32_t index);

/* Now and then fits the grid to its particles. Then it returns true, and all need new stays. */
bool dilute_refit(Neighbours *near, uint64_t events);

/* Takes a particle's entries out of the grid if that no longer suits it. */
void dilute_review(Neighbours *near, uint32_t index);

/* After a visit that found `partner` at `time`. It is `onward` if the last ended in no contact. */
static inline void dilute_note_stay(Neighbours *near, uint32_t index, uint32_t partner, double time,
                                    bool onward) {
    const Track *tracks = near->world->tracks;
    Stay *stay = &near->grid.stays[index];
    ScreeVec velocity = scree_sub(tracks[partner].velocity, tracks[index].velocity);
    double slowness = SHORT_FLIGHT * tracks[index].radius / (time - near->now);
    unsigned is_short = scree_dot(velocity, velocity) < slowness * slowness;
    stay->hemmed = (stay->hemmed + is_short) & 0x1fU;
    stay->ended = onward ? (stay->ended + 1U) & 0x7fU : 0;
    near->stays++;
    if (++stay->visits == 0) {
        dilute_review(near, index);
    }
}

#endif

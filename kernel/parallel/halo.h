/* Who holds which particle.

   A rank's home is its cell with a margin, and its own particles stay wholly inside. It holds a
   ghost of every other particle within `depth` of its home. Skins are kept so thin that no
   particle can leave its home, or enter one that does not hold it, before the next update. So
   whatever a rank's own particle touches, the rank holds. */
#ifndef KERNEL_PARALLEL_HALO_H
#define KERNEL_PARALLEL_HALO_H

#include "parallel/bisect.h"
#include "parallel/id_map.h"
#include "search/neighbours.h"

typedef struct {
    const Ranks *ranks;
    Neighbours *near;
    Cut *cuts;
    Region *homes; /* of all ranks */
    double margin, depth;

    Mail *peers; /* the ranks whose homes are within `depth` of this one's */
    size_t peer_count;

    Lists lists;
    List *holders; /* for each shared particle, its places in `peers` */
    uint32_t capacity;
    IdMap ghosts;

    Indices moved, tight; /* owned particles to look at in the next update */
    Indices relisted;     /* by the last update, which an event loop must then predict again */
    Indices wanted, arrived;
    bool loading;
    bool is_outgrown; /* a particle fits no home, so space must be cut again */
} Halo;

void halo_init(Halo *halo, const Ranks *ranks, Neighbours *near);
void halo_free(Halo *halo);

/* With `cuts`, `margin` and `depth` set and the search unloaded: sends particles to their owners,
   fetches the ghosts, and loads the search. */
void halo_lay_out(Halo *halo, Scales scales, double now);

/* When every rank's particles and ghosts are true at `now`: hands particles over, and adds and
   drops ghosts. */
void halo_update(Halo *halo);

/* The search's RoomRule. */
double halo_room(void *context, uint32_t index, ScreeVec position);

/* Sets `wanted` to the peers that should hold a sphere. */
void halo_find_holders(Halo *halo, ScreeVec position, double radius);

/* Makes room in `holders` for all the world's particles. */
void halo_reserve(Halo *halo);

static inline ScreeVec halo_position(const Halo *halo, uint32_t index, double now) {
    const World *world = halo->near->world;
    return space_wrap(&world->space, world_sphere(world, index, now).position);
}

#endif

/* Who holds which particle.

   A rank's home is its cell with a margin, and its own particles stay wholly inside. It holds a
   ghost of every other particle within `depth` of its home. Leashes are cut short so that no
   particle can leave its home, or enter one that does not hold it, without ending the window. So
   whatever a rank's own particle touches, the rank holds. */
#ifndef KERNEL_PARALLEL_BORDER_H
#define KERNEL_PARALLEL_BORDER_H

#include "engine/engine.h"
#include "parallel/bisect.h"
#include "parallel/id_map.h"

typedef struct {
    const Ranks *ranks;
    Engine *engine;
    Cut *cuts;
    Region *homes; /* of all ranks */
    double margin, depth;

    Mail *peers; /* the ranks whose homes are within `depth` of this one's */
    size_t peer_count;

    Lists lists;
    List *holders; /* for each shared particle, its places in `peers` */
    uint32_t capacity;
    IdMap ghosts;

    Indices moved, tight; /* owned particles to look at when the window ends */
    Indices wanted, arrived;
    bool loading;
    bool is_outgrown; /* a particle fits no home, so space must be cut again */
} Border;

void border_init(Border *border, const Ranks *ranks, Engine *engine);
void border_free(Border *border);

/* With `cuts`, `margin` and `depth` set and the engine unloaded: sends particles to their owners,
   fetches the ghosts, and loads the engine. */
void border_lay_out(Border *border, Scales scales, double now);

/* At a window's end: hands particles over, and adds and drops ghosts. */
void border_update(Border *border);

/* The engine's RoomRule. */
double border_room(void *context, uint32_t index, ScreeVec position);

/* Sets `wanted` to the peers that should hold a sphere. */
void border_find_holders(Border *border, ScreeVec position, double radius);

/* Makes room in `holders` for all the world's particles. */
void border_reserve(Border *border);

static inline ScreeVec border_position(const Border *border, uint32_t index, double now) {
    const World *world = border->engine->world;
    return space_wrap(&world->space, world_flyer(world, index, now).position);
}

#endif

/* Particles on their way to and from the first rank, a chunk at a time.

   While the first rank runs a source, an output or a checkpoint, the others serve it. */
#ifndef KERNEL_PARALLEL_STREAM_H
#define KERNEL_PARALLEL_STREAM_H

#include "parallel/ranks.h"
#include "physics/world.h"

/* What the first rank has of one rank's particles. */
typedef struct {
    Bytes chunk;
    size_t taken;
    bool is_finished;
} Feed;

typedef struct {
    const Ranks *ranks;
    World *world;
    uint32_t present; /* the world's count when the stream opened */

    uint32_t *order; /* this rank's own particles by id, once they are asked for */
    size_t count, sent;

    Feed *feeds;
    ARRAY(const Grain *) ready;
    size_t taken;

    Bytes outgoing;
    int next_taker;
} Stream;

/* Every rank opens it. On the first this returns true at once; on the others, false when the first
   has closed it. */
bool stream_open(Stream *stream, const Ranks *ranks, World *world);
void stream_close(Stream *stream);

/* The particles that were there at the opening, packed, in order of id. NULL ends them. */
const Grain *stream_next(Stream *stream);
void stream_rewind(Stream *stream);

/* Gives a new particle to some rank. */
void stream_add(Stream *stream, const Grain *grain, const double *properties);

#endif

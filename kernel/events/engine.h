/* The event engine: finds the contacts of a drift in order, and has them carried out.

   Each particle has one event, as in Lubachevsky (Journal of Computational Physics, 1991), which it
   keeps in its Vicinity. The event is stale once its partner's stamp has changed. Of two neighbours
   that will touch, at least one has an event that is no later; a stuck particle leaves that to the
   free one. An event after the drift's end is always with a plain partner. Leaving the skin is an
   event too, so the lists are always complete. Nothing here changes a trajectory: it only decides
   how quickly contacts are found. */
#ifndef KERNEL_EVENTS_ENGINE_H
#define KERNEL_EVENTS_ENGINE_H

#include "events/journal.h"
#include "events/queue.h"
#include "events/scans.h"
#include "physics/contact.h"
#include "search/neighbours.h"

/* A partner is an entry of a list, or one of these. */
#define SKIN_END 0xffffffffU
#define STAY_END 0xfffffffeU

/* Of a large particle: see large.h. */
typedef struct {
    Track line;
    double since, until; /* it stays within `leeway` of the line between these */
    double span, leeway;
    Indices entries;
    size_t longest;
} Shortlist;

/* A contact, with its place in the order of those at one time. */
typedef struct {
    int64_t low, high;
    uint32_t index;
} Tie;

typedef ARRAY(Tie) Ties;

typedef struct {
    double time; /* INFINITY if nothing has gone wrong */
    Fault fault; /* without a cause, time has stalled */
    uint32_t index;
} Halt;

typedef struct {
    World *world;
    Neighbours *near; /* its `now` is the engine's, and no event from its `until` on is run */
    Totals *totals;
    Queue queue;
    PairScans scans;
    uint64_t events; /* so far, of any kind */
    bool has_events; /* it has run since the search was loaded */
    ARRAY(Shortlist) shortlists;
    Ties ties;
    Halt halt;
    Journal *journal; /* on several ranks; else NULL */
} Engine;

void engine_init(Engine *engine, Neighbours *near, Totals *totals, VectorWidth width);

/* Frees all that it holds. Call it before the search is loaded again. */
void engine_forget(Engine *engine);

/* Predicts every particle's event, at the start of a drift or after a load. Within an epoch the
   contacts of plain pairs are kept from the drift before. */
void engine_start(Engine *engine, double now);

/* Runs the events before `until`, or about `budget` of them. Returns the time reached. */
double engine_advance(Engine *engine, double until, uint64_t budget);

/* Gives a skin and an event to a particle that was added, replaced or listed anew. */
void engine_mend(Engine *engine, uint32_t index);

/* Between two advances, for particles that may be named more than once. Leaves each named once. */
void engine_mend_all(Engine *engine, Indices *indices);

/* Lists the walls again if one has moved too far. */
void engine_check_walls(Engine *engine);

/* Fits the grid to the particles again, if that is due. */
void engine_check_grid(Engine *engine);

/* Between two advances, after free walls and what is stuck to them have changed course. */
void engine_follow_free_walls(Engine *engine);

/* After an urgent contact: ends this advance as soon as all that ties with it is done. */
static inline void engine_heed(Engine *engine, const Impact *impact) {
    if (impact->wall >= 0 && impact->urgent) {
        engine->near->until = lesser(engine->near->until, nextafter(engine->near->now, INFINITY));
    }
}

/* Stops the engine now. A ghost's trouble is its owner's to report. */
void engine_halt(Engine *engine, uint32_t index, Fault fault);

/* Among contacts at one time, lower ids go first, and walls after particles in their order. */
static inline int64_t partner_rank(const World *world, uint32_t partner) {
    return partner & WALL_BIT ? (INT64_C(1) << 62) + (partner & ~WALL_BIT)
                              : world->bodies[partner].id;
}

#endif

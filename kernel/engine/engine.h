/* The event engine: finds the contacts of a drift in order, and has them carried out.

   Each particle is on a leash around an anchor, and its neighbours are those whose leashes could
   bring them into contact. Reaching the end of the leash is an event, so the lists are always
   complete. Nothing here changes a trajectory: it only decides how quickly contacts are found. */
#ifndef KERNEL_ENGINE_ENGINE_H
#define KERNEL_ENGINE_ENGINE_H

#include "engine/journal.h"
#include "engine/lists.h"
#include "engine/near_walls.h"
#include "engine/queue.h"
#include "engine/scans.h"
#include "physics/contact.h"

/* A partner, or an entry of a list, is a particle's index or one of these. */
#define WALL_BIT 0x80000000U /* with the wall's id */
#define LEASH_END 0xffffffffU

/* On an item of the tree. */
#define STUCK_BIT 0x80000000U
#define GIANT_BIT 0x40000000U

static inline uint32_t item_index(uint32_t item) { return item & (GIANT_BIT - 1); }

enum { PLAN_STUCK = 1, PLAN_FIXTURES = 2, PLAN_GONE = 4 };

/* A particle's one event, and its leash. Of two neighbours that will touch, at least one has an
   event that is no later. A stuck particle leaves that to the free one. An event after the drift's
 end is always with a plain partner. */
typedef struct {
    double time;
    double partner_stamp; /* the event is stale once the partner's differs */
    uint32_t partner;
    uint32_t work; /* neighbours tested on this leash */
    List pairs;    /* its plain neighbours, if it is plain */
    ScreeVec anchor;
    float leash;
    uint16_t flags;
    uint16_t giant; /* its place among the giants, from 1 */
} Plan;

_Static_assert(sizeof(Plan) == 64, "one cache line");

/* Plain particles meet each other in vector lanes. */
static inline bool is_plain(const Plan *plan) {
    return !(plan->flags & PLAN_STUCK) && !plan->giant;
}

typedef struct {
    Track line;
    double since, until; /* it stays within `leeway` of the line between these */
    double span, leeway;
    Indices shortlist;
    size_t longest;
} Giant;

/* Of all ranks' particles. */
typedef struct {
    double mean_radius, largest_radius;
    double longest_leash; /* in a periodic box, so that only the nearest image can be touched */
} Scales;

/* A contact, with its place in the order of those at one time. */
typedef struct {
    int64_t low, high;
    uint32_t index;
} Tie;

typedef struct {
    double time; /* INFINITY if nothing has gone wrong */
    Fault fault; /* without a cause, time has stalled */
    uint32_t index;
} Halt;

typedef struct Engine Engine;

/* How far an owned particle at `position` may go before other ranks must hear of it. */
typedef double (*RoomRule)(void *context, uint32_t index, ScreeVec position);

struct Engine {
    World *world;
    Tally *tally;
    Plan *plans;
    Lists lists;
    Queue queue;
    PairScans scans;
    double now;      /* in the epoch */
    double stop;     /* no event from this time on is run */
    uint64_t events; /* so far, of any kind */

    /* What needs a scalar test: the walls near a particle, and its neighbours where either is not
       plain. */
    List *fixtures;
    ARRAY(Giant) giants;

    Tree tree;
    uint32_t *slots;
    NearWalls near_walls;
    uint32_t capacity, gone;
    bool has_plans;   /* it has run since it was loaded */
    uint64_t relists; /* since the particles were last sorted */

    Scales scales;
    double skin; /* NaN lets each leash tune itself */
    const char *vector;
    Halt halt;

    Journal *journal; /* on several ranks; else NULL, as is `room` */
    RoomRule room;
    void *room_context;

    uint8_t *marks;
    Indices found, pairs, others, changed;
    ARRAY(Tie) ties;
};

bool engine_init(Engine *engine, World *world, Tally *tally, const Tuning *tuning, Error *error);
void engine_free(Engine *engine);

/* Forgets all but the world, which may then be changed at will. */
void engine_unload(Engine *engine);

/* Sorts the world's particles through space and builds the tree, at `now`. No particle may be gone.
   With `keep_leashes` none may have been added or moved since the last load. */
void engine_load(Engine *engine, Scales scales, double now, bool keep_leashes);

/* Completes a load. It comes after the check for overlaps, since a heap of particles all in one
   place has lists without end. */
void engine_list(Engine *engine);

/* Builds the tree anew over the present leashes. */
void engine_plant_tree(Engine *engine);

/* Whether particles have wandered, or gone, so much that loading them again would pay. */
bool engine_is_untidy(const Engine *engine);

/* Predicts every particle's event, at the start of a drift or after a load. Within an epoch the
 contacts of plain pairs are kept from the drift before. */
void engine_start(Engine *engine, double now);

/* Runs the events before `until`, or about `budget` of them. Returns the time reached. */
double engine_advance(Engine *engine, double until, uint64_t budget);

/* Between two advances, for the ranks. Set `now` first. A particle that was added or replaced needs
   `engine_mend`, once all the changes are made. */
uint32_t engine_add(Engine *engine, const Grain *grain);
void engine_replace(Engine *engine, uint32_t index, const Grain *grain);
void engine_remove(Engine *engine, uint32_t index);
void engine_mend(Engine *engine, uint32_t index, bool new_leash);

/* For particles that may be listed more than once. Leaves each in the list once. */
void engine_mend_all(Engine *engine, Indices *indices);

/* Lists the walls again if one has moved too far. */
void engine_check_walls(Engine *engine);

/* Stops the engine at `now`. A ghost's trouble is its owner's to report. */
void engine_halt(Engine *engine, uint32_t index, Fault fault);

#endif

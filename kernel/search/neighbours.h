/* Neighbour lists with a skin (Verlet, Physical Review, 1967), for any loop over the particles.

   Each particle stays within its skin of an anchor, and its neighbours are those that could then
   touch it, and the walls in reach. Whoever moves the particles lists one anew before it leaves its
   skin, as in Donev, Torquato and Stillinger (Journal of Computational Physics, 2005). Then the
   lists are complete, and each particle is in the list of every particle in its own. A loop may
   also ask for the grid of dilute.h. Nothing here changes a trajectory. */
#ifndef KERNEL_SEARCH_NEIGHBOURS_H
#define KERNEL_SEARCH_NEIGHBOURS_H

#include "base/threshold.h"
#include "search/grid.h"
#include "search/lists.h"
#include "search/near_walls.h"

/* An entry of a list is a particle's index, or this with a wall's id. */
#define WALL_BIT 0x80000000U

/* On an item of the tree. */
#define STUCK_BIT 0x80000000U
#define LARGE_BIT 0x40000000U

static inline uint32_t item_index(uint32_t item) { return item & (LARGE_BIT - 1); }

enum { IS_STUCK = 1, HAS_OTHERS = 2, IS_GONE = 4 };

/* What lies around one particle. */
typedef struct {
    /* Its next event, for a loop that has events: here it shares the cache line. The search only
       clears the time of a particle that it adds or unlists. */
    double time, partner_stamp;
    uint32_t partner;

    uint32_t work; /* neighbours that the loop has tested within this skin, which tunes the next */
    List pairs;    /* its plain neighbours, if it is plain */
    ScreeVec anchor;
    float skin;
    uint8_t flags;
    bool has_new_others : 1; /* for the loop to clear */
    bool in_grid : 1;        /* it does not list the others that are: see dilute.h */
    bool large : 1;
    union {
        uint16_t number;  /* among the large particles */
        uint16_t respite; /* of any other, for the loop */
    };
} Vicinity;

_Static_assert(sizeof(Vicinity) == 64, "one cache line");

/* Plain particles meet each other in vector lanes. */
static inline bool is_plain(const Vicinity *vicinity) {
    return !(vicinity->flags & IS_STUCK) && !vicinity->large;
}

/* What the dilute particles have seen around them since the grid was fitted. */
typedef struct {
    double packing, samples, due;
    uint64_t events_before; /* of the loop */
    bool is_worthwhile;     /* they were a fair share of its work */
} Sampling;

/* In cell widths: the skin of a particle in the grid is not thinned below this. */
#define THINNEST_IN_GRID 0.5

/* Each kind has a tree of its own, since those in the grid need not find each other's skins. */
enum { LISTED, IN_GRID };

/* Of all ranks' particles. */
typedef struct {
    double mean_radius, largest_radius;
    double longest_skin; /* in a periodic box, so that only the nearest image can be touched */
} Scales;

/* How far an owned particle at `position` may go before other ranks must hear of it. */
typedef double (*RoomRule)(void *context, uint32_t index, ScreeVec position);

typedef struct {
    World *world;
    Vicinity *vicinities;
    Lists lists;
    List *others; /* for each particle: its walls, and its neighbours where either is not plain */
    double now;   /* in the epoch; the loop moves it on */
    double until; /* how far the loop may go; the room rule can bring it back to `now` */

    Tree trees[2];
    uint32_t populations[2];
    uint32_t *slots; /* in the particle's tree */
    NearWalls walls;
    Indices walled; /* those whose walls the last `neighbours_check_walls` changed */
    uint32_t capacity, gone;
    uint16_t large_count;
    bool is_listed;   /* since the load */
    uint64_t relists; /* likewise */

    int method; /* a SearchMethod; lists, unless the loop asks for more */
    Grid grid;
    Sampling sampling;
    double thickest_in_grid; /* skin, in cell widths */
    uint64_t stays;          /* in the whole run */

    Scales scales;
    double overlap_allowed; /* in radii, beyond round-off, for overlap.h */
    double fixed_skin;      /* in radii; NaN lets each skin tune itself */
    RoomRule room;          /* NULL on one rank */
    void *room_context;

    uint8_t *marks;
    Indices found, found_pairs, found_others, changed;
} Neighbours;

/* With fewer particles than this, their state stays in the processor's caches. */
static inline bool is_beyond_cache(const World *world) {
    return world->count >= THRESHOLD(1U << 14U, 100);
}

/* loading.c */

/* `width` is one that this processor has. */
void neighbours_init(Neighbours *near, World *world, VectorWidth width, double fixed_skin);
void neighbours_free(Neighbours *near);

/* Forgets all but the world, which may then be changed at will. */
void neighbours_unload(Neighbours *near);

/* Sorts the world's particles through space and builds the tree, at `now`. No particle may be gone.
   With `keep_skins` none may have been added or moved since the last load. */
void neighbours_load(Neighbours *near, Scales scales, double now, bool keep_skins);

/* For a BallSource over a search: a particle's own sphere at `now`. */
bool present_ball(const void *context, uint32_t index, Ball *ball, uint32_t *item);

/* Whether particles have wandered, or gone, so much that loading them again would pay. */
bool neighbours_are_untidy(const Neighbours *near);

/* A particle that was added or replaced needs `neighbours_mend`, once all changes are made. */
uint32_t neighbours_add(Neighbours *near, const Grain *grain, const double *properties);
void neighbours_replace(Neighbours *near, uint32_t index, const Grain *grain);
void neighbours_remove(Neighbours *near, uint32_t index);

/* Lists a particle anew if it has no skin, or has left it. */
void neighbours_mend(Neighbours *near, uint32_t index);

/* within.c: adds all particles that reach into a box, and perhaps others, and some twice. */
void neighbours_within(Neighbours *near, ScreeVec low, ScreeVec high, Indices *into);

/* neighbours.c */

/* Completes a load. It can wait for a check of overlaps, since a heap of particles all in one place
   has lists without end. */
void neighbours_list(Neighbours *near);

/* Builds a tree anew over the present skins. */
void neighbours_plant_tree(Neighbours *near, int kind);

/* Sets `found` to the items whose skins may overlap a ball in the box. */
void neighbours_find(Neighbours *near, Ball ball);

/* Drops the items that are transparent to a particle, and counts the rest. */
size_t keep_those_met(const World *world, uint32_t index, uint32_t *items, size_t count);

/* Gives a particle a new skin where it now is, and the neighbours that go with it. */
void neighbours_relist(Neighbours *near, uint32_t index, double length);

/* Takes a particle out of the tree, the grid and all lists. */
void neighbours_unlist(Neighbours *near, uint32_t index);

/* Lists the walls again if one has moved too far, and says whether it has. */
bool neighbours_check_walls(Neighbours *near);

#endif

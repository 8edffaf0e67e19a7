/* Soft spheres: finding what touches, keeping each contact's history, and adding up the forces.

   Particles lie in the order of a key that is taken from their places at fixed steps, and pairs in
   the order of their particles. So each particle's forces add up in one order on any ranks and with
   any skin. And it has them all once a sweep has passed it, and is moved while it is in the cache.

   While it is loaded, the state is in the arrays here, and the world holds a copy. */
#ifndef KERNEL_SOFT_SOFT_H
#define KERNEL_SOFT_SOFT_H

#include "parallel/domain.h"
#include "physics/materials.h"
#include "physics/totals.h"
#include "physics/touches.h"
#include "soft/memos.h"

/* Overlaps in radii: the first draws a warning, and the second ends the run. */
#define DEEP_OVERLAP 0.1
#define FATAL_OVERLAP 0.5

/* Of a particle that is gone. It touches nothing. */
#define NO_RADIUS (-1e100)

enum { NORMAL_SIZE = sizeof(ScreeVec) / sizeof(double) };

typedef struct {
    ScreeVec velocity;
    double inverse_mass; /* 0 for one that is not free */
    ScreeVec spin;
    double inverse_inertia;
} Pace;

typedef struct {
    ScreeVec force;
    double unused;
    ScreeVec torque;
    double energy; /* its share of its contacts' */
} Burden;

/* Of two particles `a` has the lower id. In the list of walls, it is the wall. */
typedef struct {
    uint32_t a, b;
} Couple;

typedef struct {
    Couple couple;
    Parts parts;
} WallPair;

/* The pairs that touched in one sweep. */
typedef struct {
    uint64_t *bits;            /* for each of `pairs` */
    ScreeBatchColumn *history; /* a batch's columns after another's; the first batch's are zeros */
} Touching;

/* A contact, for outputs. A wall is `a`, as minus one less its id. */
typedef struct {
    int64_t a, b;
    int32_t wall; /* that either is, or rides; else -1 */
    uint16_t materials[2];
    ScreeVec point, normal, force, torque;
    double depth, arms[2];
} Link;

/* One sweep: the contacts as they stand, a kick, and a drift. */
typedef struct {
    double time, elapsed; /* the second since the last sweep */
    double kick, drift;
    ScreeKick rule; /* in place of the plain kick, unless NULL */
    const void *context;

    /* A trial changes nothing here. It leaves in the world what a look at the particles would see.
     */
    bool is_trial;
    const bool *hides; /* unless NULL, the materials that a trial's tally and links leave out */
    Bytes *links;      /* unless NULL, gets a Link for each of a trial's contacts */
} SoftSweep;

/* What a trial has found on this rank. */
typedef struct {
    Sum energy, overlaps;
    uint64_t contacts;
    double deepest;
} Tally;

/* What a wall that sticks or absorbs does once the sweep is over. */
typedef struct {
    uint32_t index, wall;
    ScreeOutcome outcome;
    ScreeVec position, velocity, spin;
} Catch;

typedef struct {
    ARRAY(int64_t) sent, received; /* ids, and once the lists are made, indices */
} Border;

typedef enum { THICK, THIN } SkinKind;

typedef struct {
    Domain *domain;
    World *world;
    Totals *totals;
    VectorWidth width;
    bool is_loaded;

    Ball *balls;
    Pace *paces;
    Burden *burdens;
    Ball *anchors; /* where each was at the listing, and how far it may go */
    Ball *skins;   /* the ball that it must stay in, since the pruning */
    bool is_worn;  /* one has not */
    bool is_stale; /* the lists must be made again */

    const Instance *sole_law; /* between all particles, or NULL if it takes looking up */
    size_t history_size;      /* the most that any law keeps, and at least NORMAL_SIZE */
    double reach;             /* likewise */
    bool rolls;               /* some law reads spins, or gives torques */

    /* Both are padded to whole words of bits. `kept` tells which of the first are in the second. */
    Couple *listed, *pairs;
    size_t listed_count, pair_count;
    uint64_t *kept;
    Touching touching, spare;
    ARRAY(Couple) listed_walls;
    ARRAY(WallPair) wall_pairs;
    uint64_t *near_wall; /* a bit for each particle that is in `wall_pairs` */
    /* These have an index as their `b`, and the contact's normal before the law's history. */
    Memos wall_contacts, spare_wall_contacts;
    bool has_free_riders; /* particles are stuck to a free wall */
    NearWalls walls;
    Touches touches;
    ARRAY(Catch) catches;
    Memos memos; /* all contacts, while there are no lists */

    Cut *cuts;
    Border *borders; /* for each rank */
    Mail *mail;      /* likewise while listing, and then for each that has a border with this one */
    size_t peer_count;

    double step;
    double slacks[2]; /* by SkinKind: the skin of a particle at rest, in mean radii */
    uint64_t ages[2]; /* in sweeps */
    uint64_t listings;

    SoftSweep sweep;
    uint32_t moved; /* particles that this sweep has done with */
    ScreeBatch *batch, *part;
    Tally tally;
    Error fault, warning, long_step; /* of this rank, until all have heard of them */
} Soft;

/* state.c */

void soft_init(Soft *soft, Domain *domain, Totals *totals, VectorWidth width);
void soft_free(Soft *soft);

/* These free what the next listing makes anew. */
void soft_drop_state(Soft *soft);
void soft_drop_lists(Soft *soft);

/* From the world, and back to it. */
void soft_take_state(Soft *soft);
void soft_store_state(Soft *soft);

/* Sets the walls and stuck particles at a time. Their velocities are those of the drift before. */
void soft_place_walls(Soft *soft, double time, double elapsed);

/* Kicks and drifts the particles from `moved` up to `end`, whose forces are complete. */
void soft_move(Soft *soft, uint32_t end);

/* lists.c */

/* With `reorders`, wraps the particles into the box, and gives them new keys. */
void soft_list(Soft *soft, bool reorders);

/* Leaves only the world's own particles, as they are stored, and `memos`. */
void soft_unlist(Soft *soft);

/* skins.c */

/* How far a particle of the world may go in new lists, and all that it can then reach. */
double soft_skin(const Soft *soft, uint32_t index);
Ball soft_skin_ball(const Soft *soft, uint32_t index);

/* As skins of that kind are renewed. */
void soft_tune_skin(Soft *soft, SkinKind kind);

/* Renews the thin skins, for a pruning. False if a thick one has too little room left. */
bool soft_fit_skins(Soft *soft);
void soft_prune(Soft *soft);

/* history.c */

/* Appends the contacts of the last sweep: all, or those that this rank answers for. */
void soft_export(const Soft *soft, bool own_only, Memos *into);

/* Puts `memos` into new lists. `starts` gives each particle's first pair. */
void soft_import(Soft *soft, const IdMap *indices, const uint32_t *starts);

void soft_reserve_history(Soft *soft, Touching *touching, size_t contacts);

/* ghosts.c */

/* Hands particles to their owners, with their memos, and fetches the ghosts. */
void soft_share_out(Soft *soft, bool cuts_anew);

/* For memos that may lie on any rank: sends them to those that own their particles. */
void soft_deal_memos(Soft *soft);

void soft_index_borders(Soft *soft, const IdMap *indices);
void soft_refresh_ghosts(Soft *soft);

/* pairs.c and walls.c: the two parts of a sweep. The walls come first, and the pairs move the
   particles. */
void soft_press_pairs(Soft *soft);
void soft_press_walls(Soft *soft);

/* A grain that is stuck to a free wall gives way with it. Sets the mass of the batch's contact `i`.
 */
void soft_yield_rider(Soft *soft, Couple couple, size_t i);

/* The velocity of a wall's surface at a touch, with its belt. */
static inline ScreeVec soft_surface_velocity(const Touch *touch, ScreeVec normal, double time) {
    ScreeVec velocity = scree_add(touch->wall->velocity, touch->surface_velocity);
    return touch->wall->setup->is_belt
               ? scree_add(velocity, scree_across(wall_belt(touch->wall, time), normal))
               : velocity;
}

/* Gives a wall an impulse, and an angular one about `position`. In a trial only a free wall's push
   counts. */
void soft_load_wall(Soft *soft, uint32_t id, ScreeVec position, ScreeVec impulse, ScreeVec twist);

/* shields.c */

/* Whether a wall stands between two particles that are about to touch. One of them is near it. */
bool soft_find_shield(const Soft *soft, Couple couple);

static inline bool soft_is_near_wall(const Soft *soft, uint32_t index) {
    return soft->near_wall[index / 64] >> index % 64 & 1U;
}

static inline bool soft_is_shielded(const Soft *soft, Couple couple) {
    return soft->wall_pairs.count &&
           (soft_is_near_wall(soft, couple.a) || soft_is_near_wall(soft, couple.b)) &&
           soft_find_shield(soft, couple);
}

/* catches.c: for walls that stick or absorb. They are asked during a sweep, and act after it. */
void soft_ask_catcher(Soft *soft, const Instance *model, Couple couple, const Touch *touch);
void soft_catch(Soft *soft);

/* laws.c */

/* Pads the batch, and has it answered. */
void law_press(const Instance *law, ScreeBatch *batch, size_t count, size_t history_size,
               double elapsed);

/* The answer for one new contact. `batch` is scratch, with room for any history. */
ScreeLoad law_try(const Instance *law, ScreeBatch *batch, ScreePress press);

ScreeNeeds law_needs(const Instance *law, double largest_radius);

/* Fills the batch's answers for `count` contacts. `laws` has one for each; or is NULL, for `law`.
 */
void soft_press(Soft *soft, size_t count, const Instance *law, const Instance **laws);

/* Keeps the deepest overlap, and reports one that is too deep. `a` may be a wall's id. */
void soft_note_overlap(Soft *soft, Couple couple, bool is_wall, double depth);

/* In a trial, for the batch's contact `i`. */
void soft_tally(Soft *soft, Couple couple, bool is_wall, size_t i, const double *arms);

void soft_count_contact(Soft *soft, Couple couple, bool is_wall);

static inline const Instance *soft_law(const World *world, Couple couple, bool is_wall) {
    size_t material = material_of(world, couple.b);
    return is_wall ? model_with_wall(world, material, couple.a)
                   : model_between(world, material_of(world, couple.a), material);
}

static inline bool soft_is_seen(const Soft *soft, uint32_t index) {
    return !soft->sweep.hides || !soft->sweep.hides[material_of(soft->world, index)];
}

/* Leapfrog carries a point along a chord. This is the spin that gives the chord's velocity at its
   middle: 2 tan(angle / 2) over the time, to well within a step's accuracy. */
static inline ScreeVec chord_spin(const Wall *wall, double elapsed) {
    double angle = wall->spin * elapsed;
    return scree_scale(wall->shape.axis, wall->spin * (1 + angle * angle / 12));
}

/* Turns a rate of mid-step through the small angle by which the contact has turned since. */
__attribute__((always_inline)) static inline ScreeVec turned_rate(const ScreePress *press,
                                                                  ScreeVec rate) {
    ScreeVec angle =
        scree_add_scaled(scree_cross(press->normal, press->swing), press->normal, press->turn / 2);
    return scree_add(rate, scree_cross(angle, rate));
}

static inline size_t words_for(size_t bits) { return (bits + 63) / 64; }

static inline void soft_pad(const Soft *soft, Couple *couples, size_t count) {
    for (; count % 64; count++) {
        couples[count] = (Couple){soft->world->count, soft->world->count};
    }
}

/* Where the history of a sweep's `number`th contact begins. */
static inline size_t soft_history_at(const Soft *soft, size_t number) {
    return (number / SCREE_BATCH + 1) * soft->history_size * SCREE_BATCH + number % SCREE_BATCH;
}

#endif

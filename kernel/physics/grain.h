/* A particle's stored state. It changes only at the particle's own contacts and between epochs. */
#ifndef KERNEL_PHYSICS_GRAIN_H
#define KERNEL_PHYSICS_GRAIN_H

#include <scree/random.h>

#include <float.h>
#include <string.h>

/* All that predicting a pair reads, in one cache line. A free particle's track is in the frame that
   falls with the uniform fields, where it is straight. A stuck particle's is in the laboratory's.
 */
typedef struct {
    ScreeVec position;
    double stamp; /* the time of `position`, from the epoch's start */
    ScreeVec velocity;
    double radius;
} Track;

enum { HOST_NONE = -1, HOST_GONE = -2 };

typedef enum {
    ROLE_PRIVATE, /* this rank's, and no other holds it */
    ROLE_SHARED,  /* this rank's, and in another's halo */
    ROLE_GHOST    /* a copy of another rank's */
} Role;

typedef struct {
    union {
        ScreeVec spin; /* of a free particle */
        ScreeVec seat; /* of a stuck one: its place on the wall before that has turned */
    };
    double mass;
    union {
        double last_contact; /* of a hard sphere, from the run's start */
        double key;          /* of a soft one: its place in the order of sums */
    };
    int64_t id;
    int32_t host; /* the wall that it is stuck to */

    /* What the guards against collapse know of its past. `calm` is for how long, before
       `last_contact`, it had met nothing but walls. Once that has been long, it is negative, and
       counts only the time on `last_surface`. */
    float calm;
    unsigned streak : 22;       /* contacts in a row with no room to move between them */
    unsigned last_surface : 10; /* a code for the wall's normal there; 0 after a free particle */

    /* These two have no effect on the trajectory. */
    unsigned burst : 24; /* recent contacts, beyond a rate at which the run could end */
    unsigned role : 8;
} Body;

typedef struct {
    Track track;
    Body body;
} Grain;

_Static_assert(sizeof(Track) == 64 && sizeof(Body) == 64, "each is one cache line");

static inline bool is_stuck(const Body *body) { return body->host >= 0; }
static inline bool is_gone(const Body *body) { return body->host == HOST_GONE; }
static inline bool is_owned(const Body *body) { return !is_gone(body) && body->role != ROLE_GHOST; }
static inline bool is_free_here(const Body *body) { return is_owned(body) && !is_stuck(body); }

static inline ScreeVec track_at(const Track *track, double time) {
    return scree_add_scaled(track->position, track->velocity, time - track->stamp);
}

/* A number from 0 to 1 that is as good as random, and the same on every rank. */
static inline double track_lot(const Track *track) {
    uint64_t words[4];
    memcpy(words, track, sizeof words);
    ScreeRandom random = scree_random(scree_random(words[0], words[1]).state,
                                      scree_random(words[2], words[3]).state);
    return scree_uniform(&random, 0, 1);
}

/* A contact "now" is put off by the least that time can advance. So an effect is always later than
   its cause, and events have one order that any rank can tell from their times and ids. The floor
   keeps products of times clear of subnormal numbers. */
#define TICK_FACTOR (1 + DBL_EPSILON)
#define TICK_FLOOR 0x1p-400

static inline double after_tick(double stamp, double delay) {
    double earliest = stamp * TICK_FACTOR + TICK_FLOOR;
    double time = stamp + delay;
    return time > earliest ? time : earliest;
}

static inline double greater(double a, double b) { return a > b ? a : b; }
static inline double lesser(double a, double b) { return a < b ? a : b; }

#endif

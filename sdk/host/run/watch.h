/* Watching moving walls for what no single contact shows: a bed that they crush, and stuck
   particles that they carry through another wall. Looking changes no trajectory. Every rank makes
   each call.
 */
#ifndef HOST_RUN_WATCH_H
#define HOST_RUN_WATCH_H

#include "parallel/ranks.h"
#include "physics/totals.h"
#include "physics/world.h"

typedef struct {
    double time, contacts;
    double heat, energy; /* kinetic about the centre of mass, and kinetic with potential */
    double path;         /* mean free path since the sample before, in radii */
} BedSample;

/* All zeros at a stage's start. */
typedef struct {
    BedSample last, calmest;
    uint64_t next_look; /* in this rank's contacts */
    unsigned alarms;    /* looks in a row that showed a crush */
    unsigned drifts_to_skip;
    bool has_seen_passage;
} Watch;

/* On any rank, by itself: whether enough has happened for a look at the bed. */
bool watch_is_due(const Watch *watch, const World *world, const Totals *totals);

/* Whether walls have left the particles no room, and go on driving energy into them. */
bool watch_sees_crush(Watch *watch, const Ranks *ranks, const World *world, const Totals *totals,
                      double now);

typedef struct {
    double time; /* from the run's start; INFINITY for none */
    int64_t id;
    size_t host, wall;
} Passage;

/* At a drift's end: the stage's first stuck particle to be carried into another wall. */
Passage watch_passage(Watch *watch, const Ranks *ranks, const World *world);

#endif

/* Whether the particles have room as a stage begins. Every rank makes each call. */
#ifndef HOST_RUN_CLEARANCE_H
#define HOST_RUN_CLEARANCE_H

#include "run/origins.h"
#include "run/run.h"

typedef ARRAY(int64_t) Ids;

/* What in the stage before may explain an overlap. Free `released`. */
typedef struct {
    Ids released;
    bool was_transparent, was_soft;
    double stir; /* of soft spheres, on the first rank: their kinetic and elastic energy */
} Before;

Before clearance_note(Run *run, const Stage *stage);

/* Of a later stage that may lack room, while that can be mended without the loss of a run. */
void clearance_warn(Run *run);

/* Shrinks the radii if the stage asks for it. Masses stay. */
bool clearance_make(Run *run);

/* Refuses an overlap, with its likely cause. */
bool clearance_check(Run *run, const Origins *origins, const Before *before);

/* Once the stage is planned: warns if a stiffer law has loaded the overlaps like springs. */
void clearance_compare(Run *run, const Before *before);

#endif

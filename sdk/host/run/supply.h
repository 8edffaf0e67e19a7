/* The particles that sources are still going to bring, in any stage of the config. */
#ifndef HOST_RUN_SUPPLY_H
#define HOST_RUN_SUPPLY_H

#include "run/run.h"

typedef struct {
    ScreeSupply particles;
    size_t stage, source; /* the second counts within the first */
    bool is_counted;      /* for the survey */
} Supply;

typedef ARRAY(Supply) Supplies;

/* Every rank gets them all. `entering` may hold packed particles that are about to be inserted. */
Supplies supplies_find(Run *run, const Bytes *entering);

/* NULL for the particles that are entering. */
const Instance *supply_source(const Scene *scene, const Supply *supply);

#endif

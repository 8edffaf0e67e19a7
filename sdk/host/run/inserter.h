/* Taking particles from sources. */
#ifndef HOST_RUN_INSERTER_H
#define HOST_RUN_INSERTER_H

#include "physics/world.h"
#include "run/origins.h"
#include "setup/setup.h"

/* Ids stay exact in any tool that reads them as doubles. */
#define LARGEST_ID ((INT64_C(1) << 53) - 1)

typedef struct Inserter Inserter;

/* Gets each particle that is valid by itself, with its id set. */
typedef bool (*InsertRule)(Inserter *inserter, const ScreeParticle *particle, Where where);

struct Inserter {
    ScreeSink sink; /* first, so that its callbacks find the rest */
    Setup *setup;
    Error *error;
    const Instance *source;
    InsertRule take;
    void *context;
    struct Run *run;          /* that hears warnings */
    ARRAY(double) properties; /* of the present particle */
    bool is_preview;          /* the particles' materials are not to become known */
    bool out_of_order;        /* an id came after a higher one, so two may be equal */
};

/* The caller adds the sink's `frame` and `next_id`. */
Inserter inserter_new(Setup *setup, InsertRule take, void *context, Error *error);

void inserter_warn_to(Inserter *inserter, struct Run *run);

/* These call the source's `produce`, if it has one, and its `feed`. */
bool inserter_run(Inserter *inserter, const Instance *source);
bool inserter_feed(Inserter *inserter, const Instance *source, ScreeInlet *inlet);

/* A free particle, in the laboratory's frame. */
Grain inserter_grain(const World *world, const ScreeParticle *particle);

#endif

/* Taking particles from sources. */
#ifndef KERNEL_RUN_INTAKE_H
#define KERNEL_RUN_INTAKE_H

#include "run/origins.h"
#include "setup/setup.h"

/* Ids stay exact in any tool that reads them as doubles. */
#define LARGEST_ID ((INT64_C(1) << 53) - 1)

typedef struct Intake Intake;

/* Gets each particle that is valid by itself, with its id set. */
typedef bool (*IntakeRule)(Intake *intake, const ScreeParticle *particle, Where where);

struct Intake {
    ScreeSink sink; /* first, so that its callbacks find the rest */
    Setup *setup;
    Error *error;
    const Instance *source;
    IntakeRule take;
    void *context;
    bool out_of_order; /* an id came after a higher one, so two may be equal */
};

/* The caller adds the sink's `frame` and `next_id`. */
Intake intake_new(Setup *setup, IntakeRule take, void *context, Error *error);

bool intake_run(Intake *intake, const Instance *source);

#endif

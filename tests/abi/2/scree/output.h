/* Output plugins: write frames, pictures or measurements. They cannot change the run. */
#ifndef SCREE_OUTPUT_H
#define SCREE_OUTPUT_H

#include <scree/frame.h>

#include <stdio.h>

/* Files come from here, so that a resumed run has no gap and no repeat. The host closes each one
   after the callback, and reports write errors. NULL means failure, with the cause given. */
typedef struct ScreeWriter ScreeWriter;
struct ScreeWriter {
    size_t size;
    uint64_t index;     /* of this observation, from 0 */
    const char *folder; /* where this output's frames go, relative to the run's folder */

    /* True for a single file that stands alone: final.csv, `scree convert`, `scree check
       --picture`. Only `frame_file` is then on offer, and `finish` is not called. */
    bool alone;

    /* This observation's file, FOLDER/000012.EXTENSION, gzipped if the config asks. */
    FILE *(*frame_file)(ScreeWriter *writer, const char *extension);

    /* A file in the run's folder, which replaces an earlier one once it is whole. */
    FILE *(*whole_file)(ScreeWriter *writer, const char *name);

    /* A file in the run's folder to append to. `header` is written if it is new. */
    FILE *(*log_file)(ScreeWriter *writer, const char *name, const char *header);

    /* From `finish`: a result for the `measurements` of summary.json. */
    void (*measure)(ScreeWriter *writer, const char *name, double value);

    /* From `finish`: a line for the terminal. */
    void (*say)(ScreeWriter *writer, const char *format, ...) SCREE_PRINTF(2, 3);

    const char *name; /* the output's, which no other output of the run has */
};

/* What a hard contact does to one free particle. A contact between two makes two of these. */
typedef struct ScreeImpact {
    size_t size;
    double time;
    int64_t id;
    ScreeVec position; /* of its centre, wrapped into the box */
    ScreeVec arm;      /* from there to the point of contact */
    ScreeVec impulse;  /* that it receives */
} ScreeImpact;

/* Callbacks run on the first rank only. The host reads `name`, `every`, `from`, `stage`, `folder`,
   `gzip` and `material` from the config. What an output gathers over time goes through the plugin's
   `save`. */
typedef struct ScreeOutput {
    size_t size;

    /* Called at the output's first time and after each interval. */
    bool (*observe)(void *self, ScreeFrame *frame, ScreeWriter *writer);

    /* Optional. Called with the final state when the run is complete. */
    bool (*finish)(void *self, ScreeFrame *frame, ScreeWriter *writer);

    /* Optional. Gets every particle that walls absorb in the output's times, in order of time. The
       frame streams a batch of them, each as it struck, with the wall's name as its `stuck`, and
       with the frame's `time` set to its own. The frame has no walls and no totals. Where batches
       end depends on the ranks and the checkpoints, so nothing that is written may show it. */
    bool (*absorb)(void *self, ScreeFrame *frame, ScreeWriter *writer);

    bool needs_all; /* what it measures is not kept by material, so `material` is refused */

    /* Optional. Gets every bounce after the output's first observation, in order of time, and each
       before the observation that follows it. */
    void (*impact)(void *self, const ScreeImpact *impact);

    /* Optional. Whether it reads the frame's links, which the first rank must then gather. */
    bool (*needs_links)(const void *self);
} ScreeOutput;

#endif

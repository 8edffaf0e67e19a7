/* The ScreeWriter that an output gets, for a run's folder or for one file alone. */
#ifndef HOST_RUN_WRITER_H
#define HOST_RUN_WRITER_H

#include "loader/instance.h"
#include "run/folder.h"

typedef struct {
    const char *output;
    char *name;
    double value;
} Measurement;

typedef ARRAY(Measurement) Measurements;

typedef struct {
    ScreeWriter table; /* first, so that its callbacks find the rest */
    Error *error;
    ARRAY(PendingFile) files;
    double time; /* of the frame being written */

    Folder *folder;   /* may be NULL if alone */
    const char *path; /* of the one file, if alone; within `folder`, if there is one */
    bool gzip, quiet;
    Measurements *measurements;
} Writer;

/* The caller adds the table's `index`, `folder` and `name`, and the rest. */
Writer writer_for_run(Folder *folder, Error *error);

/* The file is gzipped if its name ends in .gz. */
Writer writer_for_file(const char *path, Error *error);

typedef bool (*OutputCall)(void *self, ScreeFrame *frame, ScreeWriter *writer);

/* Makes one call of an output, and closes the files that it opened. */
bool writer_call(Writer *writer, const Instance *output, OutputCall call, ScreeFrame *frame);

#endif

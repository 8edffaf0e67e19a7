/* Source plugins: make particles, or read them. */
#ifndef SCREE_SOURCE_H
#define SCREE_SOURCE_H

#include <scree/frame.h>

typedef struct ScreeSink ScreeSink;
struct ScreeSink {
    size_t size;
    ScreeFrame *frame; /* the walls, and the particles that were there before this source */

    /* The id that the next particle without one will get: one more than the highest so far. Key
       random draws by it and the seed. */
    int64_t next_id;

    /* Takes a copy of one particle. Its id may be SCREE_NO_ID. `file` and `line` say where it came
       from, for messages; NULL is the config, and 0 the source's own line. Returns false, with the
       cause given, if the particle is refused: pass that on. */
    bool (*add)(ScreeSink *sink, const ScreeParticle *particle, const char *file, long line);

    /* Runs the source plugin that reads this file, with `path` as its one parameter: the one named
       `format`, or with NULL the one whose manifest claims the extension. Particles go to `into`,
       which is this sink or a copy of it with another `add`. */
    bool (*read)(ScreeSink *sink, const char *path, const char *format, ScreeSink *into);

    /* A reader sets this if its file has a time, so that `scree convert` can keep it. */
    double time;
};

typedef struct ScreeSource {
    size_t size;

    /* Called once, on the first rank only, as its stage begins. Particles leave for other ranks as
       they are added. Read the frame before adding any. */
    bool (*produce)(void *self, ScreeSink *sink);
} ScreeSource;

#endif

/* Source plugins: make particles, or read them. */
#ifndef SCREE_SOURCE_H
#define SCREE_SOURCE_H

#include <scree/frame.h>

#include <string.h>

/* What the `file` source tells a reader. A reader may ignore what its format has no use for. */
typedef struct ScreeReading {
    size_t size;
    const char *columns; /* the names of a table's columns, in place of its header; or NULL */
    char decimal;        /* the decimal mark, or 0 to find it out */
    int64_t frame;       /* of a file that has several: from 0, or from the end if negative */
    double radius;       /* that particles without one will get, in the file's units; or NaN */

    double mass_scale, time_scale; /* which `file` applies; for checking a header's units */
    double *tilt;                  /* where a reader leaves the three tilts of its box; or NULL */
} ScreeReading;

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

    /* NULL unless the reader runs for `file`. Then a radius or mass that the file lacks may be NaN.
     */
    const ScreeReading *reading;

    /* A reader sets these if its file has a box, likewise for `scree convert`. */
    bool periodic[3];
    double low[3], high[3];
    double tilt[3]; /* set by `file` alone, since a copy of a sink may end before this */

    /* Prints a warning, and keeps it for the run's summary. Check `size` first. It is NULL where
       nobody listens, and in a copy of a sink. */
    void (*warn)(ScreeSink *sink, const char *text);
};

/* What a source has given, at the size of these headers: what an older one lacks is zero. */
static inline ScreeParticle scree_particle_copy(const ScreeParticle *given) {
    ScreeParticle particle;
    size_t size = given->size > 0 ? given->size : offsetof(ScreeParticle, property_count);
    memset(&particle, 0, sizeof particle);
    memcpy(&particle, given, size < sizeof particle ? size : sizeof particle);
    particle.size = sizeof particle;
    return particle;
}

/* Where and when a source feeds particles in while the run goes on. */
typedef struct ScreeInlet {
    size_t size;
    double start; /* from the host: when the source's stage began */

    /* New centres lie in this box, and no new particle reaches more than its radius beyond. */
    ScreeVec low, high;
    double smallest_radius, largest_radius;
    double speed; /* about that of the new particles */

    double time; /* of the next `feed`, from the run's start and later than the last; or INFINITY */
    double shortfall, mass_shortfall; /* that was due so far, and has found no room */

    /* Optional, for the host's checks. */
    double mean_mass;
    ScreeVec across; /* the unit normal of a plane that new particles keep to, or zero */
    double level;    /* of that plane, along its normal */
} ScreeInlet;

typedef struct ScreeSource {
    size_t size;

    /* Called once, on the first rank only, as its stage begins. Particles leave for other ranks as
       they are added. Read the frame before adding any. */
    bool (*produce)(void *self, ScreeSink *sink);

    /* Optional. Whether `produce` may also be called before the run, with no frame, so that the
       faults of a later stage's source show at once, and the materials that it names are known. */
    bool (*can_repeat)(const void *self);

    /* Optional, both or neither; with them `produce` is optional. They are called on the first rank
       only, and their frames have no counts, energies or impulses. A stage's source feeds until the
       stage ends, and one at the top level through all stages. Keep what changes with the plugin's
       `save` and `restore`.

       `open_inlet` fills in the inlet as each stage begins, after `restore`, and for checks before
       the run. Its frame gives the box, gravity and the walls' names, and has no particles.

       `feed` adds particles at the inlet's `time`, and sets the next time and the shortfall. Its
       frame has the particles that a new one could touch. A new particle is free, has no id, and
       overlaps nothing. */
    bool (*open_inlet)(void *self, const ScreeFrame *frame, ScreeInlet *inlet);
    bool (*feed)(void *self, ScreeSink *sink, ScreeInlet *inlet);

    /* Optional, for a source that names materials itself and cannot be called ahead: those names by
       index, and then NULL. So `pairs` knows them from the start. */
    const char *(*material)(const void *self, size_t index);
} ScreeSource;

#endif

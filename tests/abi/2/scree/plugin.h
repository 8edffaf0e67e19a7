/* What every plugin exports, and what the host offers in return.

   Structs that cross the ABI begin with their size and only ever grow at the end. The kernel reads
   what an older plugin lacks as zero. All calls come from one thread. */
#ifndef SCREE_PLUGIN_H
#define SCREE_PLUGIN_H

#include <scree/param.h>

#include <stdbool.h>
#include <stdint.h>

#define SCREE_ABI 1

#define SCREE_PRINTF(text, first) __attribute__((format(printf, text, first)))

typedef enum ScreeKind {
    SCREE_WALL = 1,
    SCREE_COLLISION,
    SCREE_INTEGRATOR,
    SCREE_FIELD,
    SCREE_SOURCE,
    SCREE_OUTPUT
} ScreeKind;

/* One per instance, valid from `init` to `destroy`. */
typedef struct ScreeHost ScreeHost;
struct ScreeHost {
    size_t size;
    uint64_t seed; /* the config's */

    /* Gives the cause of a failure, and returns false for the callback to pass on. The host adds
       the config's file and the line of `param`, or of the plugin's entry if that is NULL. */
    bool (*fail)(const ScreeHost *host, const char *param, const char *format, ...)
        SCREE_PRINTF(3, 4);

    /* The same for a place in another file. NULL is the config; line 0 is the whole file. */
    bool (*fail_at)(const ScreeHost *host, const char *file, long line, const char *format, ...)
        SCREE_PRINTF(4, 5);

    bool on_wall; /* the instance is a collision model that a wall gives as its own */

    /* Tells the user what is no failure, such as a column that was ignored. Check `size` first. It
       is NULL where nobody listens. */
    void (*note_at)(const ScreeHost *host, const char *file, long line, const char *text);

    /* For `init`. Gives every particle of the run a further number, which sources may set, and
       which goes with it to other ranks, checkpoints and outputs. Plugins that give one name share
       it, with the first one's default. Returns its index in a particle's `properties`; or -1, with
       the cause given. */
    int (*property)(const ScreeHost *host, const char *name, double fallback);

    /* For `produce`, and later. The name of the property with that index; NULL after the last. */
    const char *(*property_name)(const ScreeHost *host, size_t index);
};

typedef struct ScreePlugin {
    size_t size; /* these three come from SCREE_PLUGIN_HEAD */
    size_t param_size;
    uint32_t abi;

    ScreeKind kind;
    const char *name;  /* as in the manifest */
    const void *table; /* the kind's callbacks: a ScreeWall, a ScreeCollision, ... */

    /* Each use in a config is an instance: this many zeroed bytes, filled in by `params`. It is
       the `self` of every callback. */
    size_t instance_size;
    const ScreeParam *params; /* may be NULL */

    /* Optional. Checks what the table cannot, and prepares the instance. Runs on every rank, and
       for `scree check`, so it writes no file. */
    bool (*init)(void *self, const ScreeHost *host);

    /* Optional. Frees what the instance holds, also after a failed `init`. */
    void (*destroy)(void *self);

    /* Optional, for what may change as it runs: outputs, integrators and sources that feed. `save`
       points at numbers for a checkpoint and returns their count; `restore` gets them back after
       `init`.
     */
    size_t (*save)(void *self, const double **values);
    bool (*restore)(void *self, const double *values, size_t count);
} ScreePlugin;

#define SCREE_PLUGIN_HEAD                                                                          \
    .size = sizeof(ScreePlugin), .param_size = sizeof(ScreeParam), .abi = SCREE_ABI

#ifdef __cplusplus
extern "C" {
#endif

/* The one symbol that a plugin defines. */
extern __attribute__((visibility("default"))) const ScreePlugin scree_plugin;

#ifdef __cplusplus
}
#endif

#endif

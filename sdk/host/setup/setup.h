/* A config, validated and with its plugins loaded: all that a run needs to know. */
#ifndef HOST_SETUP_SETUP_H
#define HOST_SETUP_SETUP_H

#include "setup/materials.h"

typedef struct {
    Instance *instance;
    const char *name, *folder;
    double every; /* NaN for `auto` */
    double from;  /* its first time; INFINITY if its `stage` never begins */
    double until; /* its last: the end of its `stage`, or INFINITY */
    bool gzip;
    const char **materials;          /* those that it sees, and then NULL; or NULL for all */
    const char *settings, *defaults; /* the plugin's own, in the form of Setup's */
} OutputSetup;

typedef struct Setup {
    const char *path, *name; /* of the config; the name lacks folder and extension */
    uint64_t seed;
    Scene scene;
    MaterialNotes materials;
    size_t top_source_count;   /* the first stage's first so many are the top level's */
    double checkpoint_every;   /* simulated time; NaN for never */
    double checkpoint_seconds; /* real time */

    OutputSetup *outputs;
    const char **wall_names; /* of all stages */
    Instance **instances;    /* every instance, once */
    size_t output_count, instance_count;

    const char *yaml; /* the config as run: overrides applied, defaults filled in */

    /* What the trajectory depends on, a line "dotted.path=value" each. It leaves out `outputs`,
       `checkpoint`, `engine`, `plugin_path`, the looks of walls, `duration` and the last stage's.
     */
    const char *physics;
    const char *defaults; /* a line for each that is at its default: "dotted.path=", or "group." */

    const char *notes; /* lines for the user that are not errors */
    struct SetupStore *store;
} Setup;

/* `overrides` are KEY=VALUE texts. NULL on failure. `error` must outlive the setup. */
Setup *setup_load(const char *path, const char *const *overrides, size_t override_count,
                  Error *error);
void setup_free(Setup *setup);

/* The same from memory, as if the file `path` held `text`. */
Setup *setup_load_text(const char *path, const char *text, size_t length,
                       const char *const *overrides, size_t override_count, Error *error);

/* An instance beyond the config's, owned by the setup, with default parameters. `path`, unless
   NULL, is its parameter of that name. The plugin is `name`, or with NULL the one of this kind
   whose manifest claims the extension of `file`, a last ".gz" aside. NULL on failure. */
Instance *setup_instance(Setup *setup, ScreeKind kind, const char *name, const char *file,
                         const char *path, Error *error);

/* `physics`, and a checksum of each file that it names. This reads them, so it is for one rank.
   For the caller to free. */
char *setup_fingerprint(const Setup *setup);

/* Every file that the setup reads, and then NULL. The caller frees the list. */
const char **setup_inputs(const Setup *setup);

/* For texts in the form of `physics`. The value of the setting that `line` names, or NULL. */
const char *setting_value(const char *text, const char *line);

/* The first difference in words, for the caller to free; or NULL. A parameter that `before` lacks
   and that is among the `defaults` is none: a later release has added it. */
char *settings_change(const char *before, const char *now, const char *defaults);

/* The lines that give an integrator's step, or else all others, for the caller to free. */
char *settings_sift_steps(const char *text, bool keeps_steps);

/* No config: no stages, only the search path, for `setup_instance`. */
Setup *setup_empty(Error *error);

#endif

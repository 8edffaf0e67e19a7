/* A config, validated and with its plugins loaded: all that a run needs to know. */
#ifndef KERNEL_SETUP_SETUP_H
#define KERNEL_SETUP_SETUP_H

#include "setup/instance.h"

typedef struct {
    bool periodic[3];
    double low[3], high[3];
} Box;

typedef struct {
    const char *name;
    size_t id; /* the same in every stage: its place in Setup.wall_names */
    Instance *shape, *collision;
    ScreeVec origin;
    ScreeMotion motion;
    ScreeVec color;
    double opacity;
    bool placed;         /* it is new, or this stage gives its origin; else it stays where it is */
    bool motion_changed; /* it is new, or this stage gives its motion; else the motion goes on */
} WallSetup;

/* All that holds during one stage, with what it inherits. A config without stages has one. */
typedef struct {
    const char *name;
    double start, end;
    Instance *collision, *integrator;
    Instance **fields, **sources; /* sources: only those that add particles at its start */
    WallSetup *walls;             /* in order of id */
    size_t field_count, source_count, wall_count;
} Stage;

typedef struct {
    Instance *instance;
    const char *name, *folder;
    double every; /* NaN for `auto` */
    double from;  /* its first time; INFINITY if its `stage` never begins */
    double until; /* its last: the end of its `stage`, or INFINITY */
    bool gzip;
    const char *settings; /* the plugin's own, in the form of Setup.physics */
} OutputSetup;

typedef enum { VECTOR_AUTO, VECTOR_PORTABLE, VECTOR_AVX2, VECTOR_AVX512 } VectorWidth;

/* The config's `engine`: it changes the speed of a run, never its result. NaN is `auto`. */
typedef struct {
    int vector;    /* a VectorWidth */
    double skin;   /* each particle's leash, in its radii */
    double halo;   /* its depth, in mean diameters */
    double window; /* events per particle between two comparisons of ranks */
} Tuning;

typedef enum { STUCK_CHORD, STUCK_QUARTIC } StuckPrediction;

typedef struct Setup {
    const char *path, *name; /* of the config; the name lacks folder and extension */
    uint64_t seed;
    Box box;
    double duration;      /* may be 0 */
    int stuck_prediction; /* a StuckPrediction */
    Tuning tuning;
    double checkpoint_every;   /* simulated time; NaN for never */
    double checkpoint_seconds; /* real time */

    Stage *stages; /* those that begin before `duration`; the last ends there */
    OutputSetup *outputs;
    const char **wall_names; /* of all stages */
    Instance **instances;    /* every instance, once */
    size_t stage_count, output_count, wall_name_count, instance_count;

    const char *yaml; /* the config as run: overrides applied, defaults filled in */

    /* What the trajectory depends on, a line "dotted.path=value" each. It leaves out `outputs`,
       `checkpoint`, `engine`, `plugin_path`, the looks of walls, `duration` and the last stage's.
     */
    const char *physics;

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

/* The first difference in words, for the caller to free; or NULL. */
char *settings_change(const char *before, const char *now);

/* No config: no stages, only the search path, for `setup_instance`. */
Setup *setup_empty(Error *error);

#endif

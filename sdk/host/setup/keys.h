/* The keys of a config that the host reads itself, and the structs that receive them. */
#ifndef HOST_SETUP_KEYS_H
#define HOST_SETUP_KEYS_H

#include "config/bind.h"
#include "setup/setup.h"

#define DEFAULT_COLLISION "hard-sphere"
#define DEFAULT_INTEGRATOR "ballistic"

/* What the top level gives and a stage may change. */
typedef struct {
    const Node *particles, *fields, *collisions, *pairs, *walls, *integrator;
} PartKeys;

typedef struct {
    int64_t seed;
    PartKeys parts;
    const Node *plugin_path, *stages, *outputs;
    ScreeList periodic[3];
    double duration, checkpoint_every, checkpoint_seconds;
    int stuck_prediction;
    Tuning engine;
} TopKeys;

typedef struct {
    const char *name;
    double duration;
    bool shrink;
    PartKeys parts;
} StageKeys;

typedef struct {
    ScreeMotion basic; /* first, since its rows are in the same table */
    ScreeVec direction, axis, center, surface_velocity;
    const char *table_path;
    double table_scale, mass, force;
} MotionKeys;

typedef struct {
    const char *name, *type;
    ScreeVec origin, color;
    MotionKeys motion;
    const Node *collisions;
    double opacity;
    bool remove;
} WallKeys;

typedef struct {
    const char *name, *type, *stage, *folder;
    double every, from;
    bool gzip;
    const Node *material;
} OutputKeys;

typedef struct {
    const char *name, *type;
    const char *material; /* of a source */
    const Node *between;  /* of a pair */
} EntryKeys;

const ScreeParam *top_keys(void);
const ScreeParam *stage_keys(void);
const ScreeParam *pair_keys(void);

/* Those in an entry of this kind, beside the plugin's own. */
const ScreeParam *entry_keys(ScreeKind kind);

#endif

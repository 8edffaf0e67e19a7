/* What the files of this folder share. Each reader takes a node as the user gave it, and gives
   back a `resolved` one for config.yaml. */
#ifndef HOST_SETUP_STORE_H
#define HOST_SETUP_STORE_H

#include "setup/catalog.h"
#include "setup/keys.h"

enum {
    MAX_FOLDERS = 256,         /* in plugin_path */
    MAX_ENTRIES = 20000,       /* walls in all, and items in any other list */
    MAX_WALL_STAGES = 1000000, /* each stage has its own copy of the walls */
};

/* What a setup owns. */
typedef struct SetupStore {
    Arena arena;
    Catalog catalog;
    ARRAY(Instance *) instances;
    ARRAY(const char *) wall_names;
    ARRAY(const char *) inputs;        /* the files that the physics names */
    ARRAY(const char *) output_inputs; /* and those that the outputs name */
} SetupStore;

/* A wall as the stages so far have left it. */
typedef struct {
    WallSetup setup; /* its collision is NULL while it follows the stage's */
    Node entry;
    bool stands;
} WallState;

/* The state of one load. */
typedef struct {
    Setup *setup;
    Binder binder;
    ARRAY(WallState) walls; /* by id */
    size_t stages_given;    /* also those that the duration cuts off */
    bool on_wall;           /* a wall's own `collisions` are being read */
    const Node *law;        /* the `collisions` in force, if they are a contact law */
} Loading;

Loading loading_begin(Setup *setup, const char *folder, Error *error);
void loading_end(Loading *loading);

/* Finds and opens the entry's plugin, checks all its keys, and binds the host's into `keys`. */
Manifest *entry_begin(Loading *loading, ScreeKind kind, const Node *entry, void *keys,
                      Node *resolved);

/* The same with other keys than the kind's. */
Manifest *entry_begin_with(Loading *loading, ScreeKind kind, const ScreeParam *table,
                           const Node *entry, void *keys, Node *resolved);

/* Binds the plugin's own keys, and initialises the instance. */
Instance *entry_finish(Loading *loading, Manifest *manifest, const Node *entry, Node *resolved);

/* A wall's, pair's or stage's model that names no type follows a contact law in force, in all keys
   that it does not give. So one `type` turns a config from hard to soft. */
Node entry_with_law(Loading *loading, const Node *entry);

/* Both, for a kind whose host keys are EntryKeys. */
Instance *entry_read(Loading *loading, ScreeKind kind, const Node *entry, Node *resolved);

/* Checks that the items of `list` are mappings with distinct names. Returns room for as many
   resolved nodes, and puts the list of them into `parent`. NULL on failure. */
Node *entries_begin(Loading *loading, const Node *list, Node *parent);

bool is_printable_name(const char *name);

/* NULL if it has none. */
const char *entry_name(const Node *entry);

/* `base`, or `base-INDEX`: a name that neither `list` nor `taken` has. */
const char *entry_default_name(Loading *loading, const Node *list, size_t index, const char *base,
                               const char *const *taken, size_t taken_count);

/* Puts the name first. */
void entry_set_name(Loading *loading, Node *resolved, const char *name);

bool walls_apply(Loading *loading, const Node *list, Node *parent);

/* Gives the stage the walls that now stand. */
void walls_commit(Loading *loading, Stage *stage);

/* -1 if no stage has a wall of that name. */
long wall_id(const Setup *setup, const char *name);

/* Notes a name for `materials_check`, and returns a copy that lasts. */
const char *mention(Loading *loading, const Node *name, bool in_pairs);

/* Once the walls of all stages are known. */
bool pairs_read(Loading *loading, const Node *list, Node *parent, Pairs *pairs);

bool stages_read(Loading *loading, const TopKeys *top, Node *resolved);
bool outputs_read(Loading *loading, const Node *list, Node *resolved);

/* Setup.physics and Setup.defaults, or the like for a part of the config. */
const char *physics_text(Arena *arena, const Node *resolved, const char **defaults);

void physics_note_inputs(SetupStore *store, const Node *resolved);

#endif

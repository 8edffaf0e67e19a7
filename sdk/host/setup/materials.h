/* The names of a run's materials. Files add to them as they are read. */
#ifndef HOST_SETUP_MATERIALS_H
#define HOST_SETUP_MATERIALS_H

#include "physics/scene.h"

enum { MAX_MATERIALS = SCREE_MOST_MATERIALS };

typedef enum {
    MATERIAL_ASKED,    /* only `pairs` has named it so far */
    MATERIAL_STAND_IN, /* only as SCREE_UNTYPED */
    MATERIAL_HAD
} MaterialUse;

/* A name in `pairs`, or in an output's `material`. */
typedef struct {
    const char *name;
    Where where;
    bool in_pairs;
} Mention;

typedef struct {
    uint8_t uses[MAX_MATERIALS + 1]; /* a MaterialUse, by number */
    ARRAY(Mention) mentions;
    size_t known_at; /* the stage by whose start all sources have shown their materials */
    bool is_fixed;   /* a stage is running, and all ranks have the same names */
} MaterialNotes;

struct Setup;

/* 0 if there is none of that name. */
size_t materials_find(const struct Setup *setup, const char *name);

/* Its number, new or old; or 0, with the cause given. */
size_t materials_add(struct Setup *setup, const char *name, MaterialUse use, Where where,
                     Error *error);

/* Forgets a stand-in that is the only material. */
void materials_tidy(struct Setup *setup);

/* Refuses a mention that is unknown or ambiguous, as far as can be told once a stage has begun. */
bool materials_check(const struct Setup *setup, size_t stage, Error *error);

#endif

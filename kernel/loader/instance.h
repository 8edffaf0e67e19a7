/* One use of a plugin, with its parameters set. */
#ifndef KERNEL_LOADER_INSTANCE_H
#define KERNEL_LOADER_INSTANCE_H

#include "base/error.h"
#include "loader/properties.h"

#include <scree/scree.h>

/* Where a parameter was given, for messages. */
typedef struct {
    char *name; /* dotted, inside a group; the instance frees it */
    Where where;
} ParamPlace;

typedef struct Instance {
    ScreeHost host; /* first, so that the host's callbacks find the instance */
    void *self;

    /* Copies of the plugin's tables at this kernel's sizes: what an older plugin lacks is zero. */
    ScreePlugin plugin;
    union {
        ScreeWall wall;
        ScreeCollision collision;
        ScreeIntegrator integrator;
        ScreeField field;
        ScreeSource source;
        ScreeOutput output;
    };

    size_t table_size; /* as the plugin gave it, which tells the age of its headers */

    const char *version, *path; /* from the manifest, and of the shared object */
    Where where;                /* its entry in the config */
    Error *error;               /* where the host's `fail` puts a cause */

    const struct Manifest *manifest;
    const char *config;     /* its path */
    Properties *properties; /* where the host's `property` registers; may be NULL */
    size_t material;        /* the number of the one that a source's entry gives */
    ARRAY(ParamPlace) places;
    bool is_initialised;
} Instance;

/* For a loaded plugin, used at `where`. Fill `self` before `instance_init`. */
Instance *instance_new(const struct Manifest *manifest, Where where, Error *error);
bool instance_init(Instance *instance);
void instance_free(Instance *instance);

static inline ScreeFieldTraits field_traits(const Instance *field) {
    ScreeFieldTraits traits = {.size = sizeof traits};
    if (field->field.describe) {
        field->field.describe(field->self, &traits);
    }
    return traits;
}

#endif

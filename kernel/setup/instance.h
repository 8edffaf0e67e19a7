/* One use of a plugin, with its parameters set. */
#ifndef KERNEL_SETUP_INSTANCE_H
#define KERNEL_SETUP_INSTANCE_H

#include "base/error.h"

#include <scree/scree.h>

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

    const char *version, *path; /* from the manifest, and of the shared object */
    Where where;                /* its entry in the config */
    Error *error;               /* where the host's `fail` puts a cause */

    const struct Manifest *manifest;
    const char *config; /* its path */
    struct InstanceStore *store;
} Instance;

struct Node;

/* For a loaded plugin and its entry in the config. Fill `self` before `instance_init`. */
Instance *instance_new(const struct Manifest *manifest, const struct Node *entry, Error *error);
bool instance_init(Instance *instance);
void instance_free(Instance *instance);

#endif

/* Help with an output's `restore`. */
#ifndef SCREE_STATE_H
#define SCREE_STATE_H

#include <scree/plugin.h>

#include <string.h>

/* For numbers that this plugin's `save` cannot have given. Returns false. */
static inline bool scree_refuse_state(const ScreeHost *host) {
    return host->fail(host, NULL, "what the checkpoint holds for this plugin does not fit it");
}

/* Fills a struct of doubles. */
static inline bool scree_restore_fixed(const ScreeHost *host, void *state, size_t bytes,
                                       const double *values, size_t count) {
    if (count * sizeof(double) != bytes) {
        return scree_refuse_state(host);
    }
    if (bytes > 0) {
        memcpy(state, values, bytes);
    }
    return true;
}

#endif

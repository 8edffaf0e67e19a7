/* Field plugins: an acceleration that depends on place and time. Fields add up. */
#ifndef SCREE_FIELD_H
#define SCREE_FIELD_H

#include <scree/plugin.h>
#include <scree/vec.h>

/* Callbacks are pure, and run on every rank. */
typedef struct ScreeField {
    size_t size;
    ScreeVec (*acceleration)(const void *self, ScreeVec position, double time);

    /* Optional: the energy per unit mass. Without it the field adds nothing to reported energy. */
    double (*potential)(const void *self, ScreeVec position, double time);

    bool uniform; /* the same everywhere and always, so flight in it is exactly a parabola */
} ScreeField;

#endif

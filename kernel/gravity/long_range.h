/* Forces between all particles. This knows nothing of the loop that moves them, or of its layout.
 */
#ifndef KERNEL_GRAVITY_LONG_RANGE_H
#define KERNEL_GRAVITY_LONG_RANGE_H

#include "base/width.h"
#include "loader/instance.h"
#include "parallel/ranks.h"

/* A rank's own particles, in any order, however they are shared out. */
typedef struct {
    size_t count;
    int64_t *ids;
    ScreeVec *positions;
    double *masses;
    ScreeVec *accelerations;
    double *potentials; /* per unit mass; may be NULL, on all ranks */
} Masses;

/* On every rank. Adds the field's accelerations and potentials to those that are there. */
void long_range_add(const Ranks *ranks, const Instance *field, VectorWidth width,
                    const Masses *own);

#endif

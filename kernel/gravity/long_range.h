/* Forces between all particles. This knows nothing of the loop that moves them, or of its layout.
 */
#ifndef KERNEL_GRAVITY_LONG_RANGE_H
#define KERNEL_GRAVITY_LONG_RANGE_H

#include "base/width.h"
#include "loader/instance.h"
#include "parallel/ranks.h"

typedef struct {
    ScreeMass body;
    int64_t id;
    ScreeVec acceleration;
    double potential; /* per unit mass */
} Mass;

/* A rank's own particles, in any order, however they are shared out. */
typedef ARRAY(Mass) Masses;

/* Nothing in it outlasts an evaluation but memory, which is slow to get from the system anew. */
typedef struct LongRange LongRange;

LongRange *long_range_new(const Ranks *ranks, VectorWidth width);
void long_range_free(LongRange *job);

/* On every rank. Adds the field's accelerations and potentials to those that are there. */
void long_range_add(LongRange *job, const Instance *field, const Masses *own, bool has_potentials);

#endif

/* Field plugins: an acceleration that depends on place and time, or on the particle. Fields add up.
 */
#ifndef SCREE_FIELD_H
#define SCREE_FIELD_H

#include <scree/frame.h>

/* Callbacks are pure, and run on every rank. */
typedef struct ScreeField {
    size_t size;
    ScreeVec (*acceleration)(const void *self, ScreeVec position, double time);

    /* Optional: the energy per unit mass. Without it the field adds nothing to reported energy. */
    double (*potential)(const void *self, ScreeVec position, double time);

    bool uniform; /* the same everywhere and always, so flight in it is exactly a parabola */

    /* In place of the two above, or added to them: for a field that depends on the particle, be it
       its velocity, spin, radius, mass, material or properties. A kick calls the first several
       times, with trial velocities, so it must be continuous in the velocity. */
    ScreeVec (*acceleration_of)(const void *self, const ScreeParticle *particle, double time);
    double (*potential_of)(const void *self, const ScreeParticle *particle, double time);
} ScreeField;

#endif

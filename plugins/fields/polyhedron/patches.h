/* The field of a uniform solid, as integrals over its surface. Near faces are exact (Werner and
   Scheeres, Celest. Mech. Dyn. Astron., 1997), and far patches of them are multipoles. */
#ifndef POLYHEDRON_PATCHES_H
#define POLYHEDRON_PATCHES_H

#include "common/mesh/solid.h"

typedef struct Plate Plate;
typedef struct Patch Patch;

typedef struct {
    Plate *plates;
    Patch *patches; /* each is followed by its halves */
    size_t patch_count;
    ScreeVec centre; /* all else is about this point */
    double volume, radius, tolerance;
} Surface;

typedef struct {
    ScreeVec pull;
    double potential;
} Field;

/* False if memory runs out. Free it either way. */
bool surface_build(Surface *surface, const Solid *solid, double tolerance);
void surface_free(Surface *surface);

/* For a density and a constant of 1. */
Field surface_field(const Surface *surface, ScreeVec point);

#endif

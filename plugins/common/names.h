/* What one column's name may mean. It widens `scree_column` by units and by looser names. */
#ifndef COMMON_NAMES_H
#define COMMON_NAMES_H

#include "units.h"

/* Of two names for one column the later kind wins. */
typedef enum {
    UNKNOWN,
    UVW,      /* a velocity if all three are there */
    NUMBERED, /* a component, counted from 0 or from 1 */
    LOOSE,    /* Particle Velocity X, ux, radius_px */
    LETTER,   /* `r` may be a colour, and `m` anything */
    FIRM
} Certainty;

typedef struct {
    Certainty certainty;
    int column; /* for UVW and NUMBERED, that of the vector's x */
    int number; /* and the component as the name counts it */
    Unit unit;
} Meaning;

Meaning name_meaning(const char *name);

/* The velocity, spin or size that a name suggests, however faintly. */
Quantity name_suggests(const char *name);

#endif

/* MercuryDPM's .data: frames of a line of count, time and box, and a row for each particle. */
#ifndef LAMMPS_DATA_MERCURY_H
#define LAMMPS_DATA_MERCURY_H

#include <scree/record.h>

/* Tells such a file from one of LAMMPS by its first two lines. Moves past the first, and the text
   then stands at the next that is not blank. */
bool is_mercury(ScreeText *text);

/* A source's `produce`, for a ScreeReader. */
bool mercury_produce(void *self, ScreeSink *sink);

#endif

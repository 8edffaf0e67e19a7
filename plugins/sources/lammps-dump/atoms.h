/* The rows under ITEM: ATOMS. */
#ifndef LAMMPS_DUMP_ATOMS_H
#define LAMMPS_DUMP_ATOMS_H

#include <scree/record.h>

typedef struct {
    double low[3], high[3];
    double xy, xz, yz; /* tilts */
} Cell;

/* `names` are the columns'. The text stands at the item's line. */
bool atoms_read(ScreeText *text, const char *names, const Cell *cell, int64_t count,
                ScreeSink *sink);

bool atoms_skip(ScreeText *text, int64_t count);

#endif

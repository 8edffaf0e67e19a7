/* The rows under ITEM: ATOMS. */
#ifndef LAMMPS_DUMP_ATOMS_H
#define LAMMPS_DUMP_ATOMS_H

#include "common/box.h"

#include <scree/record.h>

/* `names` are the columns'. The text stands at the item's line. */
bool atoms_read(ScreeText *text, const char *names, const Box *box, int64_t count, ScreeSink *sink);

bool atoms_skip(ScreeText *text, int64_t count);

#endif

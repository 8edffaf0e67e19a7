/* The comments that head Yade's packings, in place of a row of names. */
#ifndef CSV_YADE_H
#define CSV_YADE_H

#include <scree/source.h>

enum { YADE_NAMES_ROOM = 256 };

/* Reads `format x_y_z_r` and its like, or `PERIODIC:: 1 1 1`, whose box goes to the sink. Gives the
   names between blanks; `open` if rows may have further columns. False for any other comment. */
bool yade_names(const char *comment, char *names, bool *open, ScreeSink *sink);

#endif

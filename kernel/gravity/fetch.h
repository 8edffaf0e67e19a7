/* Fetching parts of other ranks' branches. */
#ifndef KERNEL_GRAVITY_FETCH_H
#define KERNEL_GRAVITY_FETCH_H

#include "gravity/cells.h"

/* Notes that a viewer opens a cell that is not here. */
void fetch_later(Cells *tree, const Cell *cell, Viewer viewer);

/* On every rank. Brings those cells, as deep as their viewers may open them. False if no rank
   wanted any. */
bool fetch_wanted(Cells *tree);

#endif

/* Finding where a closed surface passes through itself. */
#ifndef MESH_FOLDS_H
#define MESH_FOLDS_H

#include "solid.h"

/* The thickest stretch that the surface holds twice, or holds inside out. */
typedef struct {
    ScreeVec middle;
    double thickness; /* 0 if there is none */
} Fold;

/* False if memory runs out. */
bool find_fold(const Solid *solid, Fold *fold);

#endif

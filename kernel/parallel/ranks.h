/* The processes of one run. A single one never starts MPI. */
#ifndef KERNEL_PARALLEL_RANKS_H
#define KERNEL_PARALLEL_RANKS_H

#include "base/error.h"

typedef struct {
    int rank, count;
    bool launched; /* MPI is running */
    bool crowded;  /* more ranks than cores, so waiting must yield */
} Ranks;

/* Fails under another MPI's launcher. Then `rank` is that launcher's, so only one need report. */
bool ranks_start(Ranks *ranks, Error *error);
void ranks_stop(Ranks *ranks);

/* Gives every rank the error of the lowest one that has any. True if none has. */
bool ranks_agree(const Ranks *ranks, Error *error);

#endif

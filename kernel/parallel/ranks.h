/* The processes of one run, and how they talk. A single one never starts MPI. */
#ifndef KERNEL_PARALLEL_RANKS_H
#define KERNEL_PARALLEL_RANKS_H

#include "base/error.h"
#include "base/memory.h"
#include "base/sum.h"

typedef struct {
    int rank, count;
    bool launched; /* MPI is running */
    bool crowded;  /* more ranks than cores, so waiting must yield */
} Ranks;

/* Fails under another MPI's launcher. Then `rank` is that launcher's, so only one need report. */
bool ranks_start(Ranks *ranks, Error *error);
void ranks_stop(Ranks *ranks, Status status);

/* Under a launcher, ends all ranks with this exit status; otherwise returns. If the ranks merely
   died of a signal that it had passed on, mpiexec would report success. */
void ranks_abort(int status);

/* Gives every rank the error of the lowest one that has any. True if none has. */
bool ranks_agree(const Ranks *ranks, Error *error);

/* In place, over all ranks. Rounding in `ranks_add` depends on their number, so it serves tuning
   only; results use the two exact sums. */
void ranks_min(const Ranks *ranks, double *values, size_t count);
void ranks_max(const Ranks *ranks, double *values, size_t count);
void ranks_add(const Ranks *ranks, double *values, size_t count);
void ranks_add_counts(const Ranks *ranks, uint64_t *counts, size_t count);
void ranks_add_sums(const Ranks *ranks, Sum *sums, size_t count);

void ranks_broadcast(const Ranks *ranks, void *data, size_t bytes, int root);

void ranks_send(const Ranks *ranks, int to, const void *data, size_t bytes);
void ranks_receive(const Ranks *ranks, int from, Bytes *into);

/* The first rank gets the others' bytes after its own. Returns whether this is the first. */
bool ranks_gather(const Ranks *ranks, Bytes *bytes);

typedef struct {
    int rank;
    Bytes out, in;
} Mail;

/* Sends and empties each `out`, and fills each `in`. Every rank named must name this one. */
void ranks_swap(const Ranks *ranks, Mail *mail, size_t count);

#endif

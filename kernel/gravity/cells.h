/* A tree of all ranks' masses. A cell is cut in the middle of its particles' longest extent, so the
   tree is a function of the particles alone, and has no limit on its range. Every rank knows its
   top, down to the branches. A branch has one owner, and other ranks fetch it if they open it. */
#ifndef KERNEL_GRAVITY_CELLS_H
#define KERNEL_GRAVITY_CELLS_H

#include "gravity/long_range.h"

typedef struct {
    ScreeMass body;
    int64_t id;
    uint32_t branch;
    uint32_t rank, index; /* where it came from */
} Point;

typedef struct {
    ScreeVec low, high;
} Bounds;

typedef struct {
    uint32_t child;       /* the first of two; 0 in a leaf, and in a branch that is not here */
    uint32_t first, held; /* its points on this rank */
    uint32_t parent;
    double reach;  /* no particle is further from the centre */
    double excess; /* bounds the third moments, which the expansion leaves out */
    ScreeCell seen;
    Bounds bounds;
} Cell;

typedef struct {
    uint32_t cell;
    int owner;
    uint64_t count;
    bool is_wanted;
} Branch;

typedef struct {
    const Ranks *ranks;
    ARRAY(Cell) cells; /* the root comes first, and a child after its parent */
    ARRAY(Point) points;
    ARRAY(Branch) branches; /* one that is not here has its place in this list as `first` */
    uint64_t count;         /* on all ranks */
    Mail *mail;
} Cells;

/* No branch is cut to fewer points than this. */
enum { SMALLEST_BRANCH = 256 };

/* All of these are for every rank at once. Without particles there are no branches. */
void cells_build(Cells *tree, const Ranks *ranks, const Masses *own);
void cells_free(Cells *tree);

/* Fetches the branches that are wanted. False if no rank wanted any. */
bool cells_fetch(Cells *tree);

/* Sends each rank its `out`, this one too. */
void cells_post(const Cells *tree);

/* This rank's own mail is the last. */
static inline Mail *cells_mail(const Cells *tree, int rank) {
    const Ranks *ranks = tree->ranks;
    return &tree->mail[(rank + ranks->count - ranks->rank - 1) % ranks->count];
}

static inline double cell_spread(const ScreeCell *cell) { return cell->xx + cell->yy + cell->zz; }

#endif

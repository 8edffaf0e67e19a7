/* A tree of all ranks' masses. A cell is cut in the middle of its particles' longest extent, so the
   tree is a function of the particles alone, and has no limit on its range. Every rank knows its
   top, down to the branches. A branch has one owner, from which others fetch what they open. */
#ifndef KERNEL_GRAVITY_CELLS_H
#define KERNEL_GRAVITY_CELLS_H

#include "gravity/long_range.h"
#include "physics/grain.h"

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

/* Whoever looks at cells: from where, and with what error in the pull of each. */
typedef struct {
    Bounds from;
    double allowed;
} Viewer;

/* A cell whose parts are on one rank: one of the top's, or one at which a fetch has stopped. */
typedef struct {
    uint32_t cell, owners_cell;
    int owner;
    uint64_t count; /* for one of the top's */
    bool is_wanted;
    Viewer viewer; /* all that want it, as one */
} Branch;

typedef struct {
    const Ranks *ranks;
    ARRAY(Cell) cells; /* the root comes first, and a child after its parent */
    ARRAY(Point) points;
    ARRAY(Branch) branches; /* one that is not here has its place in this list as `first` */
    size_t top;             /* the number of cells that all ranks have */
    uint64_t count;         /* of particles, on all ranks */
    Mail *mail;
} Cells;

/* No branch of the top is cut to fewer points than this. */
enum { SMALLEST_BRANCH = 256 };

void cells_init(Cells *tree, const Ranks *ranks);
void cells_free(Cells *tree);

/* These two are for every rank at once. Without particles there are no branches. */
void cells_build(Cells *tree, const Masses *own);

/* Sends each rank its `out`, this one too. */
void cells_post(const Cells *tree);

/* This rank's own mail is the last. */
static inline Mail *cells_mail(const Cells *tree, int rank) {
    const Ranks *ranks = tree->ranks;
    return &tree->mail[(rank + ranks->count - ranks->rank - 1) % ranks->count];
}

static inline double cell_spread(const ScreeCell *cell) { return cell->xx + cell->yy + cell->zz; }

static inline Bounds bounds_join(Bounds a, Bounds b) {
    return (Bounds){
        {lesser(b.low.x, a.low.x), lesser(b.low.y, a.low.y), lesser(b.low.z, a.low.z)},
        {greater(b.high.x, a.high.x), greater(b.high.y, a.high.y), greater(b.high.z, a.high.z)}};
}

static inline double twice_beyond(double at, double low, double high) {
    double middle = (low + high) * 0.5;
    double gap = fabs(at - middle) - (high - middle);
    return gap + fabs(gap);
}

/* 1 if the cell's expansion will do, else 0; with no branch, which could not be predicted. */
static inline size_t is_far(const Cell *cell, Viewer viewer) {
    /* A cell's reach over its distance, beyond which the expansion converges too slowly. */
    const double widest_angle = 0.8;
    ScreeVec at = cell->seen.centre.position;
    ScreeVec gap = {twice_beyond(at.x, viewer.from.low.x, viewer.from.high.x),
                    twice_beyond(at.y, viewer.from.low.y, viewer.from.high.y),
                    twice_beyond(at.z, viewer.from.low.z, viewer.from.high.z)};
    double square = scree_dot(gap, gap) / 4;
    double distance = sqrt(square);
    return (size_t)(cell->reach < widest_angle * distance) &
           (cell->excess < viewer.allowed * distance * square * square);
}

#endif

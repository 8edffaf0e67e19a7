/* A grid of cells that hold straight tracks, and find those that a new one may strike. Cells for
   hard spheres go back to Alder and Wainwright (Journal of Chemical Physics, 1959).

   A sphere is entered in every cell that it reaches into, so two that touch share a cell, and no
   neighbouring cell is ever opened. A cell holds dozens of tracks, as columns in single precision,
   with radii grown by all that rounding could hide. Space needs no bounds: cells that lie far apart
   may share storage, which only adds to what is tested. */
#ifndef KERNEL_SEARCH_GRID_H
#define KERNEL_SEARCH_GRID_H

#include "base/width.h"
#include "physics/world.h"

enum { SHEAF = 8, FULLEST_CELL = 255, MOST_FOUND_IN_GRID = 8 * FULLEST_CELL };

/* The columns of a track: its place at time 0 from the cell's corner, its velocity and radius. */
enum { CELL_PLACE = 0, CELL_VELOCITY = 3, CELL_RADIUS = 6, CELL_COLUMNS = 7 };

typedef struct {
    float columns[CELL_COLUMNS][SHEAF];
    uint32_t items[SHEAF]; /* an index times 8, and which of its `entries` this is */
} Sheaf;

typedef struct {
    Sheaf *sheaves;
    uint32_t count, capacity;
} Cell;

/* A particle's stay in a block of one or two cells each way. An entry's number has a bit for each
   axis along which its cell is the second. */
typedef struct {
    uint32_t entries[8]; /* a cell times 256, and a place in it */
    double until;        /* contacts were looked for up to here, or the loop has set it sooner */
    int32_t low[3];      /* the block's first cell */
    unsigned placed : 8; /* a bit for each entry; none if it has no place in the grid */

    /* For the loop. */
    unsigned ended : 7;  /* stays in a row that ended without a contact */
    unsigned visits : 4; /* since its last review */
    unsigned hemmed : 5; /* of those visits, the ones that found a contact close ahead */
    unsigned wall : 8;   /* one more than the wall that it meets at `clear`, or 0 */
    double clear;        /* before this it keeps to its skin, and meets none of its `others` */
} Stay;

_Static_assert(sizeof(Stay) == 64, "one cache line");

/* A value for each axis, and one to spare. */
typedef double Axes __attribute__((vector_size(32), aligned(8)));
typedef uint32_t WholeAxes __attribute__((vector_size(16), aligned(4)));

typedef struct Grid Grid;

/* Enters a particle for a new stay, from `now`. Writes the others that it may strike before that is
   over, but for `skipped`, and counts them. */
typedef size_t (*GridVisit)(Grid *grid, uint32_t index, uint32_t skipped, double now,
                            uint32_t *found);

struct Grid {
    const World *world;
    GridVisit visit;
    Cell *cells;
    Stay *stays;   /* for each particle */
    uint32_t mask; /* one less than the cells that are stored */
    WholeAxes stride;
    double width, crossing; /* the units of length and time: about a cell's */
    double inverse_width, inverse_crossing;
    double furthest; /* that a stay may go along an axis */
    Axes side, inverse_side;
    Axes round, inverse_round; /* cells in a period; 0 in an open direction */
};

/* A period must have so many cells, or two that share one could be nearer by another image. */
enum { FEWEST_CELLS_ROUND = 6 };

/* The largest radius, in cell widths. */
#define LARGEST_IN_GRID 0.45

void grid_init(Grid *grid, const World *world, VectorWidth width);

/* Empties it, for up to `count` particles that lie within `extent` of each other. */
void grid_reset(Grid *grid, double width, double speed, ScreeVec extent, size_t count);
void grid_free(Grid *grid);

void grid_remove(Grid *grid, uint32_t index);

/* In a new drift: a time up to which a stay still holds. */
double grid_stay_end(const Grid *grid, uint32_t index, double now);

/* The tracks in the cell around a point. */
uint32_t grid_crowd(const Grid *grid, ScreeVec point);

#endif

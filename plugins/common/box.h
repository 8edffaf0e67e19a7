/* A file's box, as LAMMPS has it: the edges run along x, in the plane of x and y, and upwards. */
#ifndef COMMON_BOX_H
#define COMMON_BOX_H

#include <scree/source.h>

enum { XY, XZ, YZ };

/* A direction in which `high` is not above `low` has no box. */
typedef struct {
    double low[3], high[3], tilt[3];
    bool periodic[3];
} Box;

void box_pass_on(const Box *box, ScreeSink *sink);

/* From fractions of the edges, in place. */
void box_to_position(const Box *box, double at[3]);

/* How far a tilted box reaches below `low` and above `high`. */
void box_overhang(const double tilt[3], double below[3], double above[3]);

static inline bool is_tilted(const double tilt[3]) {
    return tilt[XY] != 0 || tilt[XZ] != 0 || tilt[YZ] != 0;
}

#endif

/* The ScreeFrame of a simulation as it stands. Looking changes nothing. */
#ifndef HOST_RUN_VIEW_H
#define HOST_RUN_VIEW_H

#include "parallel/stream.h"
#include "stepping/simulation.h"

typedef struct {
    ScreeWallView table; /* first, so that its callbacks find the wall */
    const Wall *wall;
} WallView;

typedef struct {
    ScreeFrame frame; /* first, likewise */
    const Simulation *sim;
    Totals totals;
    WallView *walls;
    const ScreeWallView **wall_pointers;
    Stream stream;
    ScreeParticle particle;
} View;

/* Every rank opens it, and adds to its totals. Then the first rank gets true, uses the frame and
   closes it; the others get false once it has. */
bool view_open(View *view, Simulation *sim, double time);
void view_close(View *view);

static inline double frame_energy(const ScreeFrame *frame) {
    return frame->kinetic_energy + frame->spin_energy + frame->potential_energy;
}

#endif

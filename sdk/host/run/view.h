/* The ScreeFrame of a simulation as it stands. Looking changes nothing. */
#ifndef HOST_RUN_VIEW_H
#define HOST_RUN_VIEW_H

#include "parallel/stream.h"
#include "setup/materials.h"
#include "stepping/simulation.h"

typedef struct {
    ScreeWallView table; /* first, so that its callbacks find the wall */
    const Wall *wall;
    const Space *space;
    double angle; /* about the axis of its spin */
} WallView;

/* The particles that a view leaves out, by the number of their material. */
typedef struct {
    bool hides[MAX_MATERIALS + 1];
    bool with_links;
} Selection;

typedef struct {
    ScreeFrame frame; /* first, likewise */
    const Simulation *sim;
    Selection selection;
    Totals totals;
    WallView *walls;
    const ScreeWallView **wall_pointers;
    Stream stream;
    const Bytes *part; /* packed particles, in place of the stream */
    size_t taken;
    ScreeParticle particle;
    Bytes links;
    ScreeLink link;
} View;

/* Every rank opens it, and adds to its totals. Then the first rank gets true, uses the frame and
   closes it; the others get false once it has. */
bool view_open(View *view, Simulation *sim, double time);

/* For a source, on one rank by itself: with these particles, and no counts, energies or impulses.
 */
void view_open_part(View *view, const Simulation *sim, double time, const Instance *source,
                    const Bytes *part);

void view_close(View *view);

/* What a frame says without a look at particles or walls. For any rank by itself. */
ScreeFrame view_bare_frame(const Simulation *sim);

/* The same with some particles only, in its stream, its counts of them and its energies. */
bool view_open_some(View *view, Simulation *sim, double time, const Selection *selection);

/* With what the source's material can meet. */
bool view_open_for_source(View *view, Simulation *sim, double time, const Instance *source);

/* view_contacts.c: on every rank, once the simulation is shown. */
void view_add_contacts(View *view);

static inline double frame_energy(const ScreeFrame *frame) {
    return frame->kinetic_energy + frame->spin_energy + frame->potential_energy +
           frame->elastic_energy;
}

#endif

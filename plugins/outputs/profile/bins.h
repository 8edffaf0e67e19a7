/* Slabs, rings or shells, perhaps cut again along a second direction. */
#ifndef PROFILE_BINS_H
#define PROFILE_BINS_H

#include <scree/frame.h>

enum { OUTLINE_SIDES = 64 };

/* Of a bin's sums. A tensor's go xx, yy, zz, xy, xz, yz, in the bin's own axes. */
enum {
    COUNT,
    VOLUME,
    MASS,
    MOTION /* m v^2 */,
    MOMENTUM,
    FLUX = MOMENTUM + 3,
    CONTACT = FLUX + 6,
    SUMS = CONTACT + 6
};

typedef struct {
    ScreeVec along;
    ScreeList range;
    int64_t bins;
} Ruler;

/* As the config gives it. What is absent is NaN. */
typedef struct {
    Ruler first, second;
    ScreeVec around, center;
    double area, depth;
} Layout;

typedef enum { SLABS, RINGS, SHELLS } Shape;

/* What the first sample has settled. Only doubles, for a checkpoint. */
typedef struct {
    ScreeVec axes[3]; /* the first direction or the rings' axis; then the two across it */
    double low[2], high[2];
    double box_low[3], period[3]; /* 0 in an open direction */

    /* How far the spheres have reached, in directions that turn from axes[1] through axes[2]; or
       for rings, along the axis and against it. */
    double outline[OUTLINE_SIDES];
} Placing;

typedef struct {
    Layout layout;
    Placing *placing;
    Shape shape;
    size_t counts[2], total;
    double turns[OUTLINE_SIDES][2];
} Bins;

bool bins_init(Bins *bins, const ScreeHost *host);
bool bins_fit_box(const Bins *bins, const ScreeFrame *frame, const ScreeHost *host);
void bins_place(const Bins *bins, ScreeFrame *frame);

static inline bool is_grid(const Bins *bins) { return scree_is_finite(bins->layout.second.along); }

/* Slabs get exact slices. Other bins get random points of it, which differ with each sample. */
void bins_add_volume(const Bins *bins, const ScreeParticle *particle, uint64_t sample,
                     double (*sums)[SUMS]);

/* All else goes by its centre. False if that is in no bin. */
bool bins_add_particle(const Bins *bins, const ScreeParticle *particle, double (*sums)[SUMS]);

/* Shares a force or impulse among the bins that the arm from a particle's centre passes through
   (Irving and Kirkwood, J. Chem. Phys. 18, 817), in the tensor that begins at `first`. */
void bins_add_contact(const Bins *bins, ScreeVec centre, ScreeVec arm, ScreeVec push,
                      double (*sums)[SUMS], int first);

double bins_middle(const Bins *bins, size_t bin, int ruler);

/* The area of a slab, the depth of a ring or cell; 1 where the bins are bounded on all sides. */
double bins_section(const Bins *bins);

/* For a section of 1. */
double bins_volume(const Bins *bins, size_t bin);

#endif

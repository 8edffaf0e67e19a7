/* Where particles may go: a box, a cylinder or a sphere. */
#ifndef FILL_REGION_H
#define FILL_REGION_H

#include <scree/grains.h>

typedef struct {
    int type;
    ScreeVec low, high, origin, axis;
    double radius, length;
    bool seamless[3]; /* it spans a period, so that it has no faces in this direction */
} Region;

extern const ScreeParam region_params[];

bool region_check(const Region *region, const ScreeHost *host);

/* Fits it to the periodic box. Afterwards `low` and `high` bound a region of any type. */
bool region_settle(Region *region, const ScreeFrame *frame, const ScreeHost *host);

double region_volume(const Region *region);

/* The radius of the largest sphere that it holds. */
double region_room(const Region *region);

bool region_contains(const Region *region, ScreeVec point);

/* Uniformly, a centre for a sphere that lies wholly inside. */
ScreeVec region_draw(const Region *region, double radius, ScreeRandom *random);

#endif

/* Where particles may go: a box, a cylinder or a sphere, or a plane through its middle; or the
   inside of an ellipsoid or a closed mesh. */
#ifndef COMMON_REGION_H
#define COMMON_REGION_H

#include "hull.h"

#include <scree/grains.h>

typedef struct {
    int type;
    ScreeVec low, high, origin, axis;
    double radius, length;
    ScreeVec semi_axes;
    const char *path;
    double scale;
    Hull hull;        /* about `origin` */
    ScreeVec across;  /* the plane's normal, which is x, y or z; zero without a plane */
    bool seamless[3]; /* it spans a period, so that it has no faces in this direction */
} Region;

extern const ScreeParam region_params[];

static inline int region_dimensions(const Region *region) {
    return scree_is_zero(region->across) ? 3 : 2;
}

/* Set `across` first. Free it also if this fails, but free no copy. */
bool region_prepare(Region *region, const ScreeHost *host);
void region_free(Region *region);

/* Fits it to the periodic box. Afterwards `low` and `high` bound a region of any type. */
bool region_settle(Region *region, const ScreeFrame *frame, const ScreeHost *host);

/* In a plane these are areas. */
double region_volume(const Region *region);
double region_taken_by(const Region *region, double radius);

/* The edge of a cube, or in a plane a square, that is one of so many equal parts of it. */
double region_edge(const Region *region, double parts);

/* The radius of the largest sphere that it holds. */
double region_room(const Region *region);

bool region_contains(const Region *region, ScreeVec point);

/* Uniformly, a centre for a sphere that lies wholly inside. */
ScreeVec region_draw(const Region *region, double radius, ScreeRandom *random);

/* A surface as a point sees it. */
typedef struct {
    double distance;
    ScreeVec normal; /* towards the point */
    bool is_flat;
} Face;

#define REGION_FACES 6

/* For a point inside. Returns how many there are. */
size_t region_faces(const Region *region, ScreeVec point, Face *faces);

#endif

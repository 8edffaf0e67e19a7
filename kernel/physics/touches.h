/* Where a soft sphere touches the walls. */
#ifndef KERNEL_PHYSICS_TOUCHES_H
#define KERNEL_PHYSICS_TOUCHES_H

#include "base/memory.h"
#include "physics/wall.h"

/* A term of the signed sum of spring forces. Only one with a positive weight is a contact. */
typedef struct {
    ScreeVec normal, surface_velocity; /* as in a ScreeTouch */
    double distance;
    int weight;
    double share; /* of a contact: how much of its dashpot and friction counts */

    const Wall *wall;
    ScreeVec centre; /* the sphere's, from the origin of the image of the wall that it touches */
    uint32_t image;
    uint32_t sheet; /* the plugin has added up the terms of one sheet */
    uint32_t group; /* of the sheets that joints connect */
} Touch;

typedef ARRAY(Touch) Touches;

enum { MOST_PARTS = 13 };

/* Those of a wall that a sphere can reach. With a count of 0 they are not known. */
typedef struct {
    uint32_t count;
    uint32_t items[MOST_PARTS];
} Parts;

/* Whether a wall at `angle` comes within `reach` of a point that is given from its origin. NaN
   counts as near. */
bool wall_is_near(const Wall *wall, const Space *space, double angle, ScreeVec point, double reach,
                  Parts *parts);

/* Appends the wall's terms within `reach` of a sphere's centre. False if the plugin gave NaN. */
bool wall_touches(const Wall *wall, const Space *space, ScreeVec centre, double reach,
                  const Parts *parts, Touches *touches);

/* How many separate sheets or parts of a wall lie within `reach` of a point from its origin. */
int wall_count_sheets(const Wall *wall, ScreeVec point, double reach);

/* How far along a line, from `start` on a unit `way`, it passes through the wall. The search begins
   at `guess`, and gives NaN once it leaves the range from 0 to `length`. */
double wall_crossing(const Wall *wall, const Space *space, ScreeVec start, ScreeVec way,
                     double length, double guess);

/* joints.c: makes one signed sum of the terms of all walls, nearest first, and sets the shares. */
void touches_join(Touches *touches, double reach);

#endif

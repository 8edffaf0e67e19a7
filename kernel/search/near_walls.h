/* Which walls a skin can reach. A wall that moves has a skin of its own, its slack, and when one
   leaves it every particle's walls are listed again. */
#ifndef KERNEL_SEARCH_NEAR_WALLS_H
#define KERNEL_SEARCH_NEAR_WALLS_H

#include "physics/world.h"
#include "search/tree.h"

/* The least slack, in radii. */
#define WALL_SLACK 2.0

typedef struct {
    ScreeVec origin;
    double angle, slack;
} ListedPose;

typedef struct {
    ListedPose *poses; /* by wall id */
    Tree tree;         /* of the small walls */
    Indices large, moving, found;
    double expiry; /* in this drift */
} NearWalls;

/* Takes the walls as they stand at `now`. `unit` is a typical particle's radius. */
void near_walls_reset(NearWalls *near, const World *world, double now, double unit);
void near_walls_free(NearWalls *near);

/* Sets `expiry`, and returns whether any slack is left. */
bool near_walls_hold(NearWalls *near, const World *world, double now);

/* Appends the walls that may touch a ball in the box, each as `id | tag`. */
void near_walls_find(NearWalls *near, const World *world, uint32_t index, Ball ball, uint32_t tag,
                     Indices *out);

#endif

/* A wall's `motion`. Its plugin knows only ScreeMotion, and all else is added here. */
#ifndef HOST_SETUP_MOTION_H
#define HOST_SETUP_MOTION_H

#include "setup/store.h"

/* Where a table puts the wall at a time. */
typedef struct {
    double time;
    ScreeVec offset;
    double angle;
} Waypoint;

typedef ARRAY(Waypoint) Waypoints;

/* For a wall whose shape is set. `given` is the `motion` as the config has it, or NULL. */
bool motion_read(Loading *loading, WallSetup *wall, const MotionKeys *keys, const Node *given);

/* waypoints.c: at least two, in order of time. The caller frees them, also after a failure. */
bool waypoints_read(const ScreeHost *host, const char *path, Waypoints *points);

#endif

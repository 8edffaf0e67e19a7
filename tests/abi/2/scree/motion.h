/* How a wall moves: the `motion` of a config, and where it has taken the wall at a time. */
#ifndef SCREE_MOTION_H
#define SCREE_MOTION_H

#include <scree/vec.h>

#include <stddef.h>

typedef struct ScreeMotion {
    size_t size;
    ScreeVec velocity;
    double amplitude, angular_frequency, phase; /* along the wall's axis */
    double spin;                                /* about the axis, through the origin */
    double ramp;                                /* the time in which all three rise from rest */
} ScreeMotion;

typedef struct ScreePose {
    size_t size;
    ScreeVec offset, velocity; /* of the wall's origin */
    double angle, spin;
} ScreePose;

/* The standard `move`. Speed, spin and amplitude rise linearly over the ramp. */
static inline void scree_move(const ScreeMotion *motion, ScreeVec axis, double time,
                              ScreePose *pose) {
    bool rising = time < motion->ramp;
    double level = rising ? time / motion->ramp : 1;
    double rise = rising ? 1 / motion->ramp : 0;
    double level_integral = rising ? 0.5 * level * time : time - 0.5 * motion->ramp;

    double phase = motion->angular_frequency * time + motion->phase;
    double swing = motion->amplitude * level * sin(phase);
    double swing_rate =
        motion->amplitude * (rise * sin(phase) + level * motion->angular_frequency * cos(phase));

    pose->offset = scree_add_scaled(scree_scale(motion->velocity, level_integral), axis, swing);
    pose->velocity = scree_add_scaled(scree_scale(motion->velocity, level), axis, swing_rate);
    pose->angle = motion->spin * level_integral;
    pose->spin = motion->spin * level;
}

#endif

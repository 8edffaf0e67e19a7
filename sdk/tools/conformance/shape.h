/* A wall's shape as the trials see it: by `nearest`, `describe`, `move` and `tessellate`. */
#ifndef TOOLS_CONFORMANCE_SHAPE_H
#define TOOLS_CONFORMANCE_SHAPE_H

#include "conformance/exam.h"

typedef struct {
    Exam *exam;
    const ScreeWall *wall;
    const void *self;
    ScreeShape shape;
    double size; /* a length that suits the shape */
} WallExam;

/* Fills in the rest from `exam`, and checks everything but `predict` and `resolve`. */
bool examine_shape(WallExam *subject);

ScreeVec shape_nearest(const WallExam *subject, ScreeVec point);

/* A point in or near the shape. */
ScreeVec shape_draw_point(const WallExam *subject);

#endif

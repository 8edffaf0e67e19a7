#include "box.h"

#include <scree/record.h>

void box_pass_on(const Box *box, ScreeSink *sink) {
    double *tilt = scree_reading(sink).tilt;
    for (int axis = 0; axis < 3; axis++) {
        bool given = box->high[axis] > box->low[axis];
        sink->periodic[axis] =
            given && box->periodic[axis] && (tilt != NULL || !is_tilted(box->tilt));
        sink->low[axis] = box->low[axis];
        sink->high[axis] = given ? box->high[axis] : box->low[axis];
        if (tilt != NULL) {
            tilt[axis] = box->tilt[axis];
        }
    }
}

void box_to_position(const Box *box, double at[3]) {
    double shear[3] = {at[1] * box->tilt[XY] + at[2] * box->tilt[XZ], at[2] * box->tilt[YZ], 0};
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = box->low[axis] + at[axis] * (box->high[axis] - box->low[axis]) + shear[axis];
    }
}

void box_overhang(const double tilt[3], double below[3], double above[3]) {
    below[0] = -fmin(0, tilt[XY]) - fmin(0, tilt[XZ]);
    above[0] = fmax(0, tilt[XY]) + fmax(0, tilt[XZ]);
    below[1] = -fmin(0, tilt[YZ]);
    above[1] = fmax(0, tilt[YZ]);
    below[2] = above[2] = 0;
}

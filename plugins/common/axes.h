/* The principal axes of second moments. */
#ifndef COMMON_AXES_H
#define COMMON_AXES_H

#include <scree/vec.h>

typedef struct {
    ScreeVec rows[3];
} Spread;

static inline void spread_add(Spread *spread, ScreeVec offset, double weight) {
    spread->rows[0] = scree_add_scaled(spread->rows[0], offset, weight * offset.x);
    spread->rows[1] = scree_add_scaled(spread->rows[1], offset, weight * offset.y);
    spread->rows[2] = scree_add_scaled(spread->rows[2], offset, weight * offset.z);
}

static inline double spread_moment(const Spread *spread, ScreeVec a, ScreeVec b) {
    return a.x * scree_dot(spread->rows[0], b) + a.y * scree_dot(spread->rows[1], b) +
           a.z * scree_dot(spread->rows[2], b);
}

/* Jacobi's rotations, with square roots alone so that every machine finds the same. Three sweeps
   give a few digits, and six all. */
static inline void spread_axes(const Spread *spread, int sweeps, ScreeVec axes[3]) {
    axes[0] = scree_vec(1, 0, 0);
    axes[1] = scree_vec(0, 1, 0);
    axes[2] = scree_vec(0, 0, 1);
    for (int round = 0; round < 3 * sweeps; round++) {
        ScreeVec a = axes[round % 3];
        ScreeVec b = axes[(round + 1) % 3];
        double mixed = spread_moment(spread, a, b);
        if (mixed != 0) {
            double ratio =
                (spread_moment(spread, a, a) - spread_moment(spread, b, b)) / (2 * mixed);
            double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
            axes[round % 3] = scree_unit_or(scree_add_scaled(a, b, tangent), a);
            axes[(round + 1) % 3] = scree_unit_or(scree_add_scaled(b, a, -tangent), b);
        }
    }
}

#endif

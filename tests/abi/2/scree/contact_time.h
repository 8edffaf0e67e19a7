/* Closed-form contact times, under the one rule for invalid states: what touches or overlaps, and
   closes, collides now (Bannerman, Strobl, Formella and Poeschel, arXiv:1211.6718). */
#ifndef SCREE_CONTACT_TIME_H
#define SCREE_CONTACT_TIME_H

#include <scree/vec.h>

/* The first t >= 0 at which gap + 2 slope t + curve t^2 is at most zero and falling, or INFINITY.
 */
static inline double scree_gap_closes(double gap, double slope, double curve) {
    double discriminant = slope * slope - curve * gap;
    if (slope < 0) {
        if (gap <= 0) {
            return 0;
        }
        return discriminant > 0 ? gap / (sqrt(discriminant) - slope) : INFINITY;
    }
    if (curve >= 0) {
        return INFINITY;
    }
    /* An overlap that never opens closes again at its turning point. */
    return (slope + (discriminant > 0 ? sqrt(discriminant) : 0)) / -curve;
}

/* When a point in straight flight comes within `reach` of the origin. */
static inline double scree_enters_ball(ScreeVec position, ScreeVec velocity, double reach) {
    return scree_gap_closes(scree_dot(position, position) - reach * reach,
                            scree_dot(position, velocity), scree_dot(velocity, velocity));
}

/* The same, at a little more cost, with no loss of digits from many times `reach` away. */
static inline double scree_enters_ball_from_afar(ScreeVec position, ScreeVec velocity,
                                                 double reach) {
    double slope = scree_dot(position, velocity);
    double gap = scree_dot(position, position) - reach * reach;
    if (slope >= 0 || gap < 16 * reach * reach) {
        return scree_gap_closes(gap, slope, scree_dot(velocity, velocity));
    }
    ScreeVec miss = scree_cross(position, velocity);
    double discriminant = scree_dot(velocity, velocity) * reach * reach - scree_dot(miss, miss);
    return discriminant > 0 ? gap / (sqrt(discriminant) - slope) : INFINITY;
}

/* When a point in straight flight gets further than `reach` from the origin. */
static inline double scree_leaves_ball(ScreeVec position, ScreeVec velocity, double reach) {
    return scree_gap_closes(reach * reach - scree_dot(position, position),
                            -scree_dot(position, velocity), -scree_dot(velocity, velocity));
}

/* When a point on a parabola comes within `reach` of a plane through the origin, on either side. */
static inline double scree_enters_slab(ScreeVec position, ScreeVec velocity, ScreeVec acceleration,
                                       ScreeVec normal, double reach) {
    double height = scree_dot(position, normal);
    double half = height < 0 ? -0.5 : 0.5;
    return scree_gap_closes(fabs(height) - reach, half * scree_dot(velocity, normal),
                            half * scree_dot(acceleration, normal));
}

#endif

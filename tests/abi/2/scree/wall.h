/* Wall plugins: a shape, with no thickness and two sides.

   A shape is described about its own origin, as it stands before it has turned. The host reads
   `origin`, `motion` and `collisions` from the config, so a shape knows nothing of them. Callbacks
   are pure: they may be repeated or skipped, on any rank, and must give the same bits each time. */
#ifndef SCREE_WALL_H
#define SCREE_WALL_H

#include <scree/motion.h>
#include <scree/plugin.h>

typedef struct ScreeShape {
    size_t size;
    ScreeVec axis;  /* of oscillation and spin; preset to z */
    double bound;   /* no point is further from the origin; preset to INFINITY */
    bool symmetric; /* turning about the axis leaves the shape as it is; preset to false */
} ScreeShape;

/* A sphere's free flight from time 0, relative to the wall's moving origin, on the world's axes. */
typedef struct ScreeFlight {
    size_t size;
    ScreeVec position, velocity, acceleration;
    double radius;
    double horizon; /* later contacts are of no interest */

    ScreeVec axis;
    double angle, spin; /* at time t the shape has turned by angle + spin * t */
    bool turned;        /* false where that makes no difference to the geometry */
} ScreeFlight;

typedef struct ScreeTouch {
    size_t size;
    ScreeVec normal;           /* unit, from the surface to the sphere's centre */
    double distance;           /* from the surface to the centre */
    ScreeVec surface_velocity; /* at the point of contact, relative to the origin */
} ScreeTouch;

typedef ScreeVec (*ScreeNearest)(const void *self, ScreeVec point);

typedef void (*ScreeTriangleSink)(void *context, ScreeVec a, ScreeVec b, ScreeVec c);

typedef void (*ScreePointSink)(void *context, ScreeVec point);

/* Only `nearest` is required. The SDK's function named beside each other callback stands in. */
typedef struct ScreeWall {
    size_t size;

    /* The point of the shape that is nearest to `point`. */
    ScreeNearest nearest;

    /* Called once, after `init`. A bound makes a far wall free, and symmetry a spinning one. */
    void (*describe)(const void *self, ScreeShape *shape);

    /* The first time, from 0, at which the sphere touches or overlaps the wall and closes on it.
       If none lies within the horizon: any later time, or INFINITY. A time within the horizon
       must not depend on the horizon. [scree_march] */
    double (*predict)(const void *self, const ScreeFlight *flight);

    /* The contact at the flight's time 0. [scree_resolve] */
    void (*resolve)(const void *self, const ScreeFlight *flight, ScreeTouch *touch);

    /* The pose at `time` since the motion began. Within a step the kernel takes the wall along
       the chord between two poses. [scree_move] */
    void (*move)(const void *self, const ScreeMotion *motion, ScreeVec axis, double time,
                 ScreePose *pose);

    /* Triangles for pictures, covering at least what lies within `reach` of the origin. Without
       it a wall is drawn from `nearest`. */
    void (*tessellate)(const void *self, double reach, ScreeTriangleSink sink, void *context);

    /* For soft spheres, which may touch a shape in several places: the nearest point of each of its
       parts that comes within `reach`. The kernel merges those of one surface, and takes the shape
       as rigid. Without it a sphere has one contact, from `resolve`. */
    void (*nearby)(const void *self, ScreeVec point, double reach, ScreePointSink sink,
                   void *context);

    /* These two spare a shape of many parts the search of `nearby` in every step. The first numbers
       the parts within `reach`, in that one's order, and returns their count, or any number above
       `room` if they do not fit. The second gives a part's point, with that one's bits. */
    size_t (*list_parts)(const void *self, ScreeVec point, double reach, uint32_t *parts,
                         size_t room);
    ScreeVec (*nearest_on)(const void *self, uint32_t part, ScreeVec point);
} ScreeWall;

/* For `tessellate`: the two triangles with corners at plus and minus `along` and `across`. */
static inline void scree_parallelogram(ScreeVec along, ScreeVec across, ScreeTriangleSink sink,
                                       void *context) {
    ScreeVec first = scree_add(along, across);
    ScreeVec second = scree_sub(across, along);
    sink(context, first, second, scree_scale(first, -1));
    sink(context, first, scree_scale(first, -1), scree_scale(second, -1));
}

#endif

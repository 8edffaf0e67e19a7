/* All that the kernel is told of a run, apart from its particles. The caller owns it. */
#ifndef KERNEL_PHYSICS_SCENE_H
#define KERNEL_PHYSICS_SCENE_H

#include "base/width.h"
#include "loader/instance.h"

typedef struct {
    bool periodic[3];
    double low[3], high[3];
} Box;

typedef struct WallSetup WallSetup;
struct Wall;

/* The caller's part in a motion, beyond what a shape's plugin knows of. */
typedef struct {
    /* Amends the plugin's pose. `axis` is the shape's own, as it stood when the motion began. */
    void (*steer)(const WallSetup *wall, ScreeVec axis, double time, ScreePose *pose);
    bool (*admits)(const struct Wall *wall, Error *error); /* as it has entered a stage */
    double step;                /* for chords to follow what it adds; INFINITY if they always do */
    double top_speed, top_spin; /* of that */
    double from, until;         /* when it acts, from the motion's start */
    bool turns;
} WallCourse;

struct WallSetup {
    const char *name;
    size_t id; /* the same in every stage: from 0 to Scene.wall_count */
    Instance *shape, *collision;
    ScreeVec origin;
    ScreeMotion motion;
    ScreeVec belt;         /* the velocity at which its surface runs, where that is tangent to it */
    ScreeVec axis, centre; /* of the spin; a zero axis is the shape's own */
    double mass, force;    /* of a free wall; any other has no mass */
    const WallCourse *course; /* NULL for a wall that has nothing but `motion` */
    bool is_belt, is_plane, has_centre;
    ScreeVec color;
    double opacity;
    bool placed;         /* it is new, or this stage gives its origin; else it stays where it is */
    bool motion_changed; /* it is new, or this stage gives its motion; else the motion goes on */
};

/* Their names. Materials count from 1, and 0 is none. */
typedef ARRAY(const char *) Materials;

/* The models that go by material, for the numbers below `count`. NULL is no such model. */
typedef struct {
    size_t count;
    Instance **between;    /* count by count */
    Instance ***with_wall; /* by the wall's id: NULL, or `count` of them */
} Pairs;

/* All that holds during one stage, with what it inherits. */
typedef struct {
    const char *name;
    double start, end;
    Instance *collision, *integrator;
    Instance **fields, **sources; /* sources: for the caller to run at its start */
    WallSetup *walls;             /* in order of id */
    size_t field_count, source_count, wall_count;
    Pairs pairs;
    bool shrinks; /* the caller is to make room at its start */
} Stage;

typedef enum { SEARCH_AUTO, SEARCH_LISTS, SEARCH_CELLS } SearchMethod;

/* It changes the speed of a run, never its result. NaN is `auto`. */
typedef struct {
    int vector;    /* a VectorWidth */
    int search;    /* a SearchMethod */
    double skin;   /* of each particle, in its radii */
    double halo;   /* its depth, in mean diameters */
    double window; /* events per particle between two comparisons of ranks */
} Tuning;

typedef enum { STUCK_CHORD, STUCK_QUARTIC } StuckPrediction;

typedef struct {
    const char *path; /* of the file that describes it, for messages */
    Box box;
    double duration;      /* may be 0 */
    int stuck_prediction; /* a StuckPrediction */
    Tuning tuning;
    Stage *stages; /* those that begin before `duration`; the last ends there */
    size_t stage_count;
    size_t planned_stage_count; /* with those that a longer run would reach, which follow */
    size_t wall_count;          /* of all stages */
    Properties properties;
    Materials materials;
} Scene;

#endif

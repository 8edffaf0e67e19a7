/* A plane, with the flaw that its parameter names. */
#include <scree/scree.h>

#include <stdlib.h>
#include <unistd.h>

enum {
    SOUND,
    BLIND,
    LATE,
    EARLY,
    PAST,
    NAN_TIME,
    CLINGING,
    SINKING,
    HORIZON,
    RESTLESS,
    LONG_NORMAL,
    FLIPPED_NORMAL,
    NAN_NORMAL,
    STILL_SURFACE,
    STILL_MOVE,
    FAR_POINT,
    NAN_POINT,
    BOUND,
    SYMMETRY,
    CRASH,
    HANG
};

typedef struct {
    int flaw;
    int calls;
} Flawed;

static const ScreeParam params[] = {
    SCREE_PARAM(Flawed, flaw, SCREE_CHOICE,
                "sound|blind|late|early|past|nan-time|clinging|sinking|horizon|restless|"
                "long-normal|flipped-normal|nan-normal|still-surface|still-move|far-point|"
                "nan-point|bound|symmetry|crash|hang",
                NULL, "what is wrong"),
    SCREE_PARAMS_END,
};

static const ScreeVec UP = {0, 0, 1};

static int flaw_of(const void *self) { return ((const Flawed *)self)->flaw; }

static ScreeVec nearest(const void *self, ScreeVec point) {
    if (flaw_of(self) == NAN_POINT && scree_is_zero(point)) {
        return scree_vec(NAN, 0, 0);
    }
    return scree_vec(point.x + (flaw_of(self) == FAR_POINT ? point.z : 0), point.y, 0);
}

static void describe(const void *self, ScreeShape *shape) {
    shape->bound = flaw_of(self) == BOUND ? 1 : INFINITY;
    shape->axis = flaw_of(self) == SYMMETRY ? scree_vec(1, 0, 0) : UP;
    shape->symmetric = true;
}

static double hit(const ScreeFlight *flight, double radii) {
    return scree_enters_slab(flight->position, flight->velocity, flight->acceleration, UP,
                             radii * flight->radius);
}

static double predict(const void *self, const ScreeFlight *flight) {
    double time = hit(flight, 1);
    bool overlaps = fabs(flight->position.z) < flight->radius;
    switch (flaw_of(self)) {
    case BLIND:
        return flight->position.z < 0 ? INFINITY : time;
    case LATE:
        return hit(flight, 0.999);
    case EARLY:
        return hit(flight, 1.001);
    case PAST:
        return -1;
    case NAN_TIME:
        return NAN;
    case CLINGING:
        return overlaps ? 0 : time;
    case SINKING:
        return overlaps ? INFINITY : time;
    case HORIZON:
        return time * (1 + 1e-13 * sin(flight->horizon));
    case RESTLESS:
        return time * (1 + 1e-14 * (((Flawed *)self)->calls++ % 2));
    case CRASH:
        abort();
    case HANG:
        for (;;) {
            pause();
        }
    default:
        return time;
    }
}

static void resolve(const void *self, const ScreeFlight *flight, ScreeTouch *touch) {
    scree_resolve(nearest, self, flight, touch);
    int flaw = flaw_of(self);
    touch->normal.z *= flaw == LONG_NORMAL ? 1.000001 : 1;
    touch->normal.z *= flaw == FLIPPED_NORMAL ? -1 : 1;
    touch->normal.z *= flaw == NAN_NORMAL ? NAN : 1;
    touch->surface_velocity = scree_scale(touch->surface_velocity, flaw != STILL_SURFACE);
}

static void move(const void *self, const ScreeMotion *motion, ScreeVec axis, double time,
                 ScreePose *pose) {
    scree_move(motion, axis, time, pose);
    if (flaw_of(self) == STILL_MOVE) {
        pose->velocity = motion->velocity;
    }
}

static const ScreeWall wall = {
    .size = sizeof wall,
    .nearest = nearest,
    .describe = describe,
    .predict = predict,
    .resolve = resolve,
    .move = move,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "flawed",
    .table = &wall,
    .instance_size = sizeof(Flawed),
    .params = params,
};

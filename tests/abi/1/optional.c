/* A wall, a field and an output with every optional callback of the first release, chosen by KIND
   and TABLE. This file may never change. */
#include "scree/field.h"
#include "scree/output.h"

typedef struct {
    double total;
} Optional;

static ScreeVec nearest(const void *self, ScreeVec point) { return scree_vec(point.x, point.y, 0); }

static void describe(const void *self, ScreeShape *shape) { shape->symmetric = true; }

/* For a sphere above the floor, in a field that points down. */
static double predict(const void *self, const ScreeFlight *flight) {
    double gap = fmax(flight->position.z - flight->radius, 0);
    double speed = flight->velocity.z;
    double g = -flight->acceleration.z;
    return (speed + sqrt(speed * speed + 2 * g * gap)) / g;
}

/* The floor is a belt. */
static void resolve(const void *self, const ScreeFlight *flight, ScreeTouch *touch) {
    touch->normal = scree_vec(0, 0, 1);
    touch->distance = flight->position.z;
    touch->surface_velocity = scree_vec(7, 0, 0);
}

/* It lies lower than the config says. */
static void move(const void *self, const ScreeMotion *motion, ScreeVec axis, double time,
                 ScreePose *pose) {
    scree_move(motion, axis, time, pose);
    pose->offset.z -= 1;
}

static void tessellate(const void *self, double reach, ScreeTriangleSink sink, void *context) {
    sink(context, scree_vec(0, 0, 0), scree_vec(1, 0, 0), scree_vec(0, 1, 0));
}

static ScreeVec acceleration(const void *self, ScreeVec position, double time) {
    return scree_vec(0, 0, -2);
}

static double potential(const void *self, ScreeVec position, double time) {
    return 2 * position.z + 100;
}

static void count_triangle(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    *(double *)context += 1;
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    ((Optional *)self)->total += frame->time;
    return true;
}

static bool finish(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    double triangles = 0;
    frame->walls[0]->tessellate(frame->walls[0], 10, count_triangle, &triangles);
    writer->measure(writer, "triangles", triangles);
    writer->measure(writer, "total", ((Optional *)self)->total);
    return true;
}

static bool init(void *self, const ScreeHost *host) {
    ((Optional *)self)->total = (double)host->seed;
    return true;
}

static void destroy(void *self) { fputs("destroyed\n", stderr); }

static size_t save(void *self, const double **values) {
    *values = &((Optional *)self)->total;
    return 1;
}

static bool restore(void *self, const double *values, size_t count) {
    ((Optional *)self)->total = values[0];
    return count == 1;
}

static const ScreeWall wall = {sizeof wall, nearest, describe, predict, resolve, move, tessellate};
static const ScreeField field = {sizeof field, acceleration, potential, true};
static const ScreeOutput output = {sizeof output, observe, finish};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, KIND, "optional", &TABLE, sizeof(Optional), NULL, init,
    destroy,           save, restore,
};

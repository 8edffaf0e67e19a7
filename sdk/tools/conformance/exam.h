/* One plugin, with one sample of its parameters, under test. */
#ifndef TOOLS_CONFORMANCE_EXAM_H
#define TOOLS_CONFORMANCE_EXAM_H

#include "conformance/conformance.h"
#include "setup/setup.h"

/* Shared with the watching process, so that it outlives a crash. */
typedef struct {
    volatile uint64_t progress;
    bool finished;
    const char *callback; /* the one that was called last; a literal */
    char scene[2048];     /* a config for the present trial, in which *plugin is the entry */
    char verdict[256];    /* what was shown, if all went well */
    Error error;
} Record;

typedef struct {
    const Manifest *manifest;
    Sample sample;
    const TestOptions *options;
    Record *record;
    Instance *instance;
    ScreeRandom random;
} Exam;

/* Loads the present scene. NULL on failure. */
Setup *exam_load(const Exam *exam, Error *error);

/* The instance of the plugin under test. */
Instance *exam_instance(const Exam *exam, const Setup *setup);

void exam_scene(Exam *exam, const char *format, ...) SCREE_PRINTF(2, 3);

/* Notes that a callback is about to be called. */
void exam_calls(Exam *exam, const char *callback);

/* Records a breach of the contract, and returns false. */
bool breach(Exam *exam, const char *format, ...) SCREE_PRINTF(2, 3);

/* Records what has been shown, and returns true. */
bool exam_passed(Exam *exam, const char *format, ...) SCREE_PRINTF(2, 3);

/* A draw whose logarithm is uniform. */
double draw_scale(Exam *exam, double low, double high);
ScreeVec draw_vector(Exam *exam, double length);
bool draw_chance(Exam *exam, double chance);

bool same_bits(double a, double b);
bool same_vector_bits(ScreeVec a, ScreeVec b);

#define VECTOR_FORMAT "[%.17g, %.17g, %.17g]"
#define COMPONENTS(v) (v).x, (v).y, (v).z

/* Each kind has a scene in which the plugin is first loaded, and its trials. */
#define WALL_SCENE "walls: [*plugin]\nduration: 1\n"
#define COLLISION_SCENE                                                                            \
    "walls: [{type: plane, normal: [0, 0, 1], collisions: *plugin}]\nduration: 1\n"
#define INTEGRATOR_SCENE "integrator: *plugin\nduration: 1\n"
#define FIELD_SCENE "fields: [*plugin]\nintegrator: {type: leapfrog, step: 0.001}\nduration: 1\n"
#define SOURCE_SCENE "particles: [*plugin]\nduration: 0\n"
#define OUTPUT_SCENE                                                                               \
    "particles: [{type: lattice, cells: 3, radius: 0.1, spacing: 0.4, mass: 1, temperature: 1,\n"  \
    "             origin: [-0.6, -0.6, 0.1]}]\n"                                                   \
    "fields: [{type: uniform, acceleration: [0, 0, -1]}]\n"                                        \
    "walls: [{name: floor, type: plane, normal: [0, 0, 1]}]\n"                                     \
    "outputs: [*plugin]\nduration: 1\n"

bool examine_wall(Exam *exam);
bool examine_collision(Exam *exam);
bool examine_law(Exam *exam); /* a collision model that has `press` */
bool examine_integrator(Exam *exam);
bool examine_field(Exam *exam);
bool examine_source(Exam *exam);
bool examine_output(Exam *exam);

/* A name, or NULL for none. */
static inline const char *draw_material(Exam *exam) {
    return draw_chance(exam, 0.3) ? NULL : draw_chance(exam, 0.5) ? "glass" : "steel";
}

/* The defaults of those that the plugin has registered. */
static inline const double *exam_properties(const Exam *exam) {
    return exam->instance->properties->fallbacks.items;
}

#endif

/* Holds a built-in plugin on its own, with no kernel and no config. */
#ifndef TESTS_SUPPORT_RIG_H
#define TESTS_SUPPORT_RIG_H

#include <scree/scree.h>

#include <dlfcn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    ScreeHost host; /* first, so that a failure finds the rig */
    void *library, *self;
    const ScreePlugin *plugin;
    char failure[1024]; /* empty if `init` succeeded */
} Rig;

static inline SCREE_PRINTF(4, 5) bool rig_fail_at(const ScreeHost *host, const char *file,
                                                  long line, const char *format, ...) {
    Rig *rig = (Rig *)host;
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    (void)snprintf(rig->failure, sizeof rig->failure, "%.400s:%ld: %s", file, line, cause);
    return false;
}

static inline void rig_set(void *self, const ScreeParam *param, const char *text) {
    void *field = (char *)self + param->offset;
    if (param->type == SCREE_PATH) {
        *(const char **)field = text;
        return;
    }
    double numbers[3];
    bool given = strncmp(text, "none", 4) != 0 && strncmp(text, "auto", 4) != 0;
    for (int i = 0; i < 3; i++) {
        char *end = NULL;
        numbers[i] = given ? strtod(text + strspn(text, "[, "), &end) : NAN;
        text = given ? end : text;
    }
    if (param->type == SCREE_DIRECTION || param->type == SCREE_VECTOR) {
        ScreeVec vector = scree_vec(numbers[0], numbers[1], numbers[2]);
        *(ScreeVec *)field = param->type == SCREE_VECTOR ? vector : scree_unit_or(vector, vector);
    } else {
        *(double *)field = numbers[0];
    }
}

/* `settings` is like " radius=1 normal=0,0,1", with a path last. */
static inline void rig_fill(void *self, const ScreeParam *params, const char *settings) {
    char text[64];
    for (const ScreeParam *param = params; param && param->name; param++) {
        int length = snprintf(text, sizeof text, " %s=", param->name);
        const char *given = strstr(settings, text);
        rig_set(self, param, given != NULL ? given + length : param->fallback);
    }
}

/* `name` is like "walls/disk". */
static inline void rig_open(Rig *rig, const char *name, const char *settings) {
    const char *build = getenv("SCREE_BUILD");
    char text[4096];
    (void)snprintf(text, sizeof text, "%s/builtin/%s.so", build != NULL ? build : ".", name);
    *rig = (Rig){.host = {.size = sizeof rig->host, .fail_at = rig_fail_at},
                 .library = dlopen(text, RTLD_NOW)};
    if (rig->library == NULL) {
        (void)fprintf(stderr, "%s\n", dlerror());
        abort();
    }
    rig->plugin = dlsym(rig->library, "scree_plugin");
    rig->self = calloc(1, rig->plugin->instance_size + 1);
    rig_fill(rig->self, rig->plugin->params, settings);
    if (rig->plugin->init != NULL) {
        rig->plugin->init(rig->self, &rig->host);
    }
}

static inline void rig_close(Rig *rig) {
    if (rig->plugin->destroy != NULL) {
        rig->plugin->destroy(rig->self);
    }
    free(rig->self);
    dlclose(rig->library);
}

/* A wall's callbacks, with the SDK's standing in as they do in the kernel. */

static inline ScreeVec rig_nearest(const Rig *rig, ScreeVec point) {
    return ((const ScreeWall *)rig->plugin->table)->nearest(rig->self, point);
}

static inline double rig_predict(const Rig *rig, const ScreeFlight *flight) {
    const ScreeWall *wall = rig->plugin->table;
    return wall->predict != NULL ? wall->predict(rig->self, flight)
                                 : scree_march(wall->nearest, rig->self, flight);
}

static inline ScreeTouch rig_resolve(const Rig *rig, const ScreeFlight *flight) {
    const ScreeWall *wall = rig->plugin->table;
    ScreeTouch touch = {.size = sizeof touch};
    if (wall->resolve != NULL) {
        wall->resolve(rig->self, flight, &touch);
    } else {
        scree_resolve(wall->nearest, rig->self, flight, &touch);
    }
    return touch;
}

static inline ScreeShape rig_shape(const Rig *rig) {
    ScreeShape shape = {sizeof shape, {0, 0, 1}, INFINITY, false};
    ((const ScreeWall *)rig->plugin->table)->describe(rig->self, &shape);
    return shape;
}

/* The same flight, with its clock started `time` later. */
static inline ScreeFlight flight_after(ScreeFlight flight, double time) {
    flight.position = scree_flight_position(&flight, time);
    flight.velocity = scree_add_scaled(flight.velocity, flight.acceleration, time);
    flight.angle += flight.spin * time;
    return flight;
}

#endif

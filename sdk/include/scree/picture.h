/* What outputs that draw have in common: their parameters, the camera, and particles' colours. */
#ifndef SCREE_PICTURE_H
#define SCREE_PICTURE_H

#include <scree/camera.h>
#include <scree/state.h>
#include <scree/triangles.h>

typedef enum ScreeColorBy {
    SCREE_BY_AUTO,
    SCREE_BY_MASS,
    SCREE_BY_RADIUS,
    SCREE_BY_SPEED,
    SCREE_BY_STUCK,
    SCREE_BY_NONE,
    SCREE_BY_MATERIAL,
    SCREE_BY_START, /* each of these four is the first of three components */
    SCREE_BY_POSITION = SCREE_BY_START + 3,
    SCREE_BY_VELOCITY = SCREE_BY_POSITION + 3,
    SCREE_BY_SPIN = SCREE_BY_VELOCITY + 3
} ScreeColorBy;

typedef struct ScreeCut {
    ScreeVec normal, origin;
} ScreeCut;

typedef struct ScreePictureKept {
    ScreeCamera camera;
    double least[SCREE_BY_STUCK], greatest[SCREE_BY_STUCK]; /* so far, of each quantity */
} ScreePictureKept;

/* What is kept with colours by a component. For a start, pairs of id and place follow, by id. */
typedef struct ScreeComponent_ {
    ScreePictureKept kept; /* a copy, for `save` */
    double by, least, greatest;
} ScreeComponent_;

/* An instance that begins with this can take the functions below as its callbacks. */
typedef struct ScreePicture {
    int64_t width, height;
    int color_by; /* a ScreeColorBy */
    ScreeList color_range;
    ScreeVec color, background;
    ScreeCameraParams camera;

    const ScreeHost *host;
    ScreePictureKept kept;
    const ScreeFrame *frame; /* the one being drawn */
    ScreeCut cut;
    int64_t margin; /* rows at the bottom that are not the camera's */
    ScreeComponent_ *component;
    size_t start_count;
} ScreePicture;

/* Rows for the plugin's table. `camera_params` is a table of SCREE_CAMERA_PARAMS. */
#define SCREE_PICTURE_PARAMS(camera_params)                                                        \
    SCREE_PARAM(ScreePicture, width, SCREE_INTEGER, "[16, 16384]", "800", "in pixels"),            \
        SCREE_PARAM(ScreePicture, height, SCREE_INTEGER, "[16, 16384]", "600", "in pixels"),       \
        SCREE_PARAM(ScreePicture, color_by, SCREE_CHOICE,                                          \
                    "auto|mass|radius|speed|stuck|none|material|start_x|start_y|start_z|"          \
                    "x|y|z|vx|vy|vz|wx|wy|wz",                                                     \
                    "auto",                                                                        \
                    "auto is material or mass, where those differ, or speed; the stuck are grey"), \
        SCREE_PARAM(ScreePicture, color_range, SCREE_NUMBERS, NULL, "none",                        \
                    "[low, high]: the values drawn blue and red; if absent, the range so far"),    \
        SCREE_PARAM(ScreePicture, color, SCREE_COLOR, NULL, "[0.9, 0.66, 0.3]",                    \
                    "of free particles, with color_by stuck or none"),                             \
        SCREE_PARAM(ScreePicture, background, SCREE_COLOR, NULL, "[1, 1, 1]", "its colour"),       \
        SCREE_PARAM_GROUP(ScreePicture, camera, camera_params, "{}",                               \
                          "what is absent is chosen to frame the scene")

/* For a plugin that calls `scree_picture_shows` and `scree_picture_wall`: a table, and its row. */
#define SCREE_CUT_PARAMS                                                                           \
    SCREE_PARAM(ScreeCut, normal, SCREE_DIRECTION, NULL, "none",                                   \
                "points to the side that is left out"),                                            \
        SCREE_PARAM(ScreeCut, origin, SCREE_VECTOR, NULL, "none",                                  \
                    "a point on the plane; if absent, the middle of the scene")
#define SCREE_PICTURE_CUT(cut_params)                                                              \
    SCREE_PARAM_GROUP(ScreePicture, cut, cut_params, "{}", "a plane that cuts the scene open")

static inline bool scree_picture_init(void *self, const ScreeHost *host) {
    ScreePicture *picture = (ScreePicture *)self;
    picture->host = host;
    size_t count = picture->color_range.count;
    const double *range = (const double *)picture->color_range.items;
    if (count > 0 && (count != 2 || range[0] >= range[1])) {
        return host->fail(host, "color_range",
                          "color_range must be [low, high], with low below high");
    }
    if (count > 0 && range[0] < 0 && picture->color_by < SCREE_BY_START) {
        return host->fail(host, "color_range", "color_range can be negative only for a component");
    }
    if (!scree_is_finite(picture->cut.normal) && scree_is_finite(picture->cut.origin)) {
        return host->fail(host, "cut", "a cut needs a `normal`");
    }
    return scree_check_camera(&picture->camera, host);
}

static inline void scree_picture_destroy(void *self) { free(((ScreePicture *)self)->component); }

static inline double *scree_starts_(const ScreePicture *picture) {
    return (double *)(picture->component + 1);
}

static inline bool scree_picture_reserve_(ScreePicture *picture, size_t starts) {
    void *room = realloc(picture->component, sizeof(ScreeComponent_) + 2 * starts * sizeof(double));
    if (room == NULL) {
        picture->host->fail(picture->host, NULL, "out of memory");
        return false;
    }
    picture->component = (ScreeComponent_ *)room;
    return true;
}

static inline size_t scree_picture_save(void *self, const double **values) {
    const ScreePicture *picture = (const ScreePicture *)self;
    if (picture->component == NULL) {
        *values = (const double *)&picture->kept;
        return sizeof picture->kept / sizeof(double);
    }
    picture->component->kept = picture->kept;
    *values = (const double *)picture->component;
    return sizeof(ScreeComponent_) / sizeof(double) + 2 * picture->start_count;
}

static inline bool scree_picture_restore(void *self, const double *values, size_t count) {
    ScreePicture *picture = (ScreePicture *)self;
    size_t head = sizeof(ScreeComponent_) / sizeof(double);
    size_t kept = sizeof picture->kept / sizeof(double);
    if (count >= head && values[kept] == picture->color_by) {
        picture->start_count = (count - head) / 2;
        if (!scree_picture_reserve_(picture, picture->start_count)) {
            return false;
        }
        memcpy(picture->component, values, (head + 2 * picture->start_count) * sizeof(double));
    }
    return scree_restore_fixed(picture->host, &picture->kept, sizeof picture->kept, values,
                               count >= head ? kept : count);
}

static inline const double *scree_start_of_(const ScreePicture *picture,
                                            const ScreeParticle *particle) {
    double id = (double)particle->id;
    return picture->start_count == 0
               ? NULL
               : (const double *)bsearch(&id, scree_starts_(picture), picture->start_count,
                                         2 * sizeof id, scree_rising_);
}

static inline double scree_quantity_(const ScreeParticle *particle, int by) {
    return by == SCREE_BY_MASS     ? particle->mass
           : by == SCREE_BY_RADIUS ? particle->radius
                                   : scree_norm(particle->velocity);
}

static inline double scree_component_of_(const ScreePicture *picture,
                                         const ScreeParticle *particle) {
    int by = picture->color_by;
    const double *start = by < SCREE_BY_POSITION ? scree_start_of_(picture, particle) : NULL;
    ScreeVec vector = by < SCREE_BY_VELOCITY ? particle->position
                      : by < SCREE_BY_SPIN   ? particle->velocity
                                             : particle->spin;
    return start != NULL ? start[1] : scree_component(vector, (by - SCREE_BY_START) % 3);
}

/* Notes where the particles are that it sees for the first time, and widens the range. */
static inline void scree_survey_component_(ScreePicture *picture, ScreeFrame *frame) {
    int by = picture->color_by;
    bool is_first = picture->component == NULL;
    size_t count = picture->start_count;
    if (!scree_picture_reserve_(picture, by < SCREE_BY_POSITION ? count + frame->particles : 0)) {
        return;
    }
    ScreeComponent_ *component = picture->component;
    component->by = by;
    component->least = is_first ? INFINITY : component->least;
    component->greatest = is_first ? -INFINITY : component->greatest;
    ScreeSample values;
    scree_sample_begin(&values);
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        double value = scree_component_of_(picture, p);
        scree_sample_add(&values, value);
        if (by < SCREE_BY_POSITION && scree_start_of_(picture, p) == NULL) {
            scree_starts_(picture)[2 * count] = (double)p->id;
            scree_starts_(picture)[2 * count++ + 1] = value;
        }
    }
    if (count > picture->start_count) {
        qsort(scree_starts_(picture), count, 2 * sizeof(double), scree_rising_);
        picture->start_count = count;
    }
    if (values.count > 0) {
        double low = 0;
        double high = 0;
        scree_sample_range(&values, 0.02, &low, &high);
        component->least = fmin(component->least, low);
        component->greatest = fmax(component->greatest, high);
    }
}

/* Call at the start of each observation. Aims the camera, and widens the colours' range. */
static inline void scree_picture_prepare(ScreePicture *picture, ScreeFrame *frame) {
    scree_aim_camera(&picture->kept.camera, &picture->camera, frame,
                     (double)picture->width / (double)(picture->height - picture->margin));
    picture->frame = frame;
    if (picture->color_by >= SCREE_BY_START) {
        scree_survey_component_(picture, frame);
        return;
    }
    double *least = picture->kept.least;
    double *greatest = picture->kept.greatest;
    ScreeSample speeds;
    scree_sample_begin(&speeds);
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (p->stuck && picture->color_by == SCREE_BY_AUTO) {
            continue;
        }
        for (int by = SCREE_BY_MASS; by <= SCREE_BY_RADIUS; by++) {
            double value = scree_quantity_(p, by);
            least[by] = least[by] > 0 ? fmin(least[by], value) : value;
            greatest[by] = fmax(greatest[by], value);
        }
        scree_sample_add(&speeds, scree_norm(p->velocity));
    }
    if (speeds.count > 0) {
        double slow = 0;
        double fast = 0;
        scree_sample_range(&speeds, 0.02, &slow, &fast);
        greatest[SCREE_BY_SPEED] = fmax(greatest[SCREE_BY_SPEED], fast);
    }
}

/* Along the cut's normal. NaN if there is no cut. */
static inline double scree_cut_level_(const ScreePicture *picture) {
    ScreeVec origin = picture->cut.origin;
    return scree_dot(picture->cut.normal, scree_is_finite(origin)
                                              ? origin
                                              : scree_bounds_centre(&picture->kept.camera.region));
}

/* A particle that the plane passes through is shown whole. */
static inline bool scree_picture_shows(const ScreePicture *picture, const ScreeParticle *particle) {
    return !(scree_dot(particle->position, picture->cut.normal) - particle->radius >
             scree_cut_level_(picture));
}

typedef struct ScreeCutter_ {
    const ScreePicture *picture;
    ScreeTriangleSink sink;
    void *context;
} ScreeCutter_;

static inline void scree_cut_triangle_(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    const ScreeCutter_ *cutter = (const ScreeCutter_ *)context;
    ScreeVec points[12] = {a, b, c};
    double level = scree_cut_level_(cutter->picture);
    int count =
        isnan(level) ? 3 : scree_slice_polygon_(points, 3, cutter->picture->cut.normal, level);
    for (int i = 2; i < count; i++) {
        cutter->sink(cutter->context, points[0], points[i - 1], points[i]);
    }
}

/* What is to be drawn of a wall. */
static inline void scree_picture_wall(const ScreePicture *picture, const ScreeWallView *wall,
                                      ScreeTriangleSink sink, void *context) {
    ScreeCutter_ cutter = {picture, sink, context};
    scree_wall_triangles(wall, &picture->kept.camera.region, scree_cut_triangle_, &cutter);
}

/* From blue at 0, by sand at a half, to red at 1. */
static inline ScreeVec scree_palette(double level) {
    const ScreeVec stops[] = {{0.2, 0.42, 0.8},
                              {0.35, 0.72, 0.8},
                              {0.97, 0.82, 0.36},
                              {0.95, 0.52, 0.2},
                              {0.8, 0.17, 0.2}};
    double place = 4 * fmin(fmax(level, 0), 1);
    int below = (int)fmin(place, 3);
    return scree_add_scaled(stops[below], scree_sub(stops[below + 1], stops[below]), place - below);
}

/* By `scree_material_number`. They repeat after the eighth. */
static inline ScreeVec scree_material_color(size_t number) {
    const ScreeVec colors[] = {{0.2, 0.42, 0.8},  {0.95, 0.6, 0.2}, {0.25, 0.65, 0.4},
                               {0.8, 0.17, 0.2},  {0.6, 0.4, 0.75}, {0.35, 0.75, 0.85},
                               {0.55, 0.35, 0.2}, {0.95, 0.6, 0.75}};
    return number > 0 ? colors[(number - 1) % 8] : scree_vec(0.85, 0.85, 0.8);
}

/* What the colours of the frame being drawn stand for. */
typedef struct ScreeColorScale {
    int by;           /* never auto */
    const char *name; /* NULL unless that is a quantity */
    double low, high;
    bool logarithmic;
} ScreeColorScale;

/* Masses and radii go by their logarithm, unless the range begins at 0. */
static inline ScreeColorScale scree_picture_scale(const ScreePicture *picture) {
    static const char *const names[] = {
        NULL, "mass", "radius", "speed", NULL, NULL, NULL, "x at start", "y at start", "z at start",
        "x",  "y",    "z",      "vx",    "vy", "vz", "wx", "wy",         "wz"};
    const double *least = picture->kept.least;
    const double *greatest = picture->kept.greatest;
    int by = picture->color_by;
    if (by == SCREE_BY_AUTO) {
        by = picture->frame != NULL && picture->frame->material_count > 1 ? SCREE_BY_MATERIAL
             : greatest[SCREE_BY_MASS] > 1.001 * least[SCREE_BY_MASS]     ? SCREE_BY_MASS
                                                                          : SCREE_BY_SPEED;
    }
    ScreeColorScale scale = {by, names[by], 0, 0, false};
    if (picture->color_range.count == 2) {
        scale.low = ((const double *)picture->color_range.items)[0];
        scale.high = ((const double *)picture->color_range.items)[1];
    } else if (by < SCREE_BY_STUCK) {
        scale.low = least[by];
        scale.high = greatest[by];
    } else if (picture->component != NULL && isfinite(picture->component->least)) {
        scale.low = picture->component->least;
        scale.high = picture->component->greatest;
    }
    scale.logarithmic = by < SCREE_BY_SPEED && scale.low > 0;
    return scale;
}

static inline ScreeVec scree_picture_color(const ScreePicture *picture,
                                           const ScreeParticle *particle) {
    if (particle->stuck &&
        (picture->color_by == SCREE_BY_AUTO || picture->color_by == SCREE_BY_STUCK)) {
        return scree_vec(0.5, 0.52, 0.56);
    }
    ScreeColorScale scale = scree_picture_scale(picture);
    if (scale.by == SCREE_BY_MATERIAL && picture->frame != NULL) {
        return scree_material_color(scree_material_number(picture->frame, particle->material));
    }
    if (scale.name == NULL) {
        return picture->color;
    }
    double value = scale.by < SCREE_BY_START ? scree_quantity_(particle, scale.by)
                                             : scree_component_of_(picture, particle);
    if (scale.high <= scale.low) {
        return scree_palette(0);
    }
    return scree_palette(scale.logarithmic ? log(value / scale.low) / log(scale.high / scale.low)
                                           : (value - scale.low) / (scale.high - scale.low));
}

#endif

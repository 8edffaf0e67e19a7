/* What outputs that draw have in common: their parameters, the camera, and particles' colours. */
#ifndef SCREE_PICTURE_H
#define SCREE_PICTURE_H

#include <scree/camera.h>
#include <scree/state.h>

typedef enum ScreeColorBy {
    SCREE_BY_AUTO,
    SCREE_BY_MASS,
    SCREE_BY_RADIUS,
    SCREE_BY_SPEED,
    SCREE_BY_STUCK,
    SCREE_BY_NONE,
    SCREE_BY_MATERIAL
} ScreeColorBy;

/* An instance that begins with this can take the functions below as its callbacks. */
typedef struct ScreePicture {
    int64_t width, height;
    int color_by; /* a ScreeColorBy */
    ScreeList color_range;
    ScreeVec color, background;
    ScreeCameraParams camera;

    const ScreeHost *host;
    struct {
        ScreeCamera camera;
        double least[SCREE_BY_STUCK], greatest[SCREE_BY_STUCK]; /* so far, of each quantity */
    } kept;
    const ScreeFrame *frame; /* the one being drawn */
} ScreePicture;

/* Rows for the plugin's table. `camera_params` is a table of SCREE_CAMERA_PARAMS. */
#define SCREE_PICTURE_PARAMS(camera_params)                                                        \
    SCREE_PARAM(ScreePicture, width, SCREE_INTEGER, "[16, 16384]", "800", "in pixels"),            \
        SCREE_PARAM(ScreePicture, height, SCREE_INTEGER, "[16, 16384]", "600", "in pixels"),       \
        SCREE_PARAM(ScreePicture, color_by, SCREE_CHOICE,                                          \
                    "auto|mass|radius|speed|stuck|none|material", "auto",                          \
                    "auto is material or mass, where those differ, or speed; the stuck are grey"), \
        SCREE_PARAM(ScreePicture, color_range, SCREE_NUMBERS, "[0, inf)", "none",                  \
                    "[low, high]: the values drawn blue and red; if absent, the range so far"),    \
        SCREE_PARAM(ScreePicture, color, SCREE_COLOR, NULL, "[0.9, 0.66, 0.3]",                    \
                    "of free particles, with color_by stuck or none"),                             \
        SCREE_PARAM(ScreePicture, background, SCREE_COLOR, NULL, "[1, 1, 1]", "its colour"),       \
        SCREE_PARAM_GROUP(ScreePicture, camera, camera_params, "{}",                               \
                          "what is absent is chosen to frame the scene")

static inline bool scree_picture_init(void *self, const ScreeHost *host) {
    ScreePicture *picture = (ScreePicture *)self;
    picture->host = host;
    size_t count = picture->color_range.count;
    const double *range = (const double *)picture->color_range.items;
    if (count > 0 && (count != 2 || range[0] >= range[1])) {
        return host->fail(host, "color_range",
                          "color_range must be [low, high], with low below high");
    }
    return scree_check_camera(&picture->camera, host);
}

static inline size_t scree_picture_save(void *self, const double **values) {
    const ScreePicture *picture = (const ScreePicture *)self;
    *values = (const double *)&picture->kept;
    return sizeof picture->kept / sizeof(double);
}

static inline bool scree_picture_restore(void *self, const double *values, size_t count) {
    ScreePicture *picture = (ScreePicture *)self;
    return scree_restore_fixed(picture->host, &picture->kept, sizeof picture->kept, values, count);
}

static inline double scree_quantity_(const ScreeParticle *particle, int by) {
    return by == SCREE_BY_MASS     ? particle->mass
           : by == SCREE_BY_RADIUS ? particle->radius
                                   : scree_norm(particle->velocity);
}

/* Call at the start of each observation. Aims the camera, and widens the colours' range. */
static inline void scree_picture_prepare(ScreePicture *picture, ScreeFrame *frame) {
    scree_aim_camera(&picture->kept.camera, &picture->camera, frame,
                     (double)picture->width / (double)picture->height);
    picture->frame = frame;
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
        scree_sample_add(&speeds, scree_quantity_(p, SCREE_BY_SPEED));
    }
    if (speeds.count > 0) {
        double slow = 0;
        double fast = 0;
        scree_sample_range(&speeds, 0.02, &slow, &fast);
        greatest[SCREE_BY_SPEED] = fmax(greatest[SCREE_BY_SPEED], fast);
    }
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

/* Masses and radii go by their logarithm, unless the range begins at 0. */
static inline ScreeVec scree_picture_color(const ScreePicture *picture,
                                           const ScreeParticle *particle) {
    int by = picture->color_by;
    if (particle->stuck && (by == SCREE_BY_AUTO || by == SCREE_BY_STUCK)) {
        return scree_vec(0.5, 0.52, 0.56);
    }
    if (by == SCREE_BY_STUCK || by == SCREE_BY_NONE) {
        return picture->color;
    }
    const ScreeFrame *frame = picture->frame;
    if (frame != NULL &&
        (by == SCREE_BY_MATERIAL || (by == SCREE_BY_AUTO && frame->material_count > 1))) {
        return scree_material_color(scree_material_number(frame, particle->material));
    }
    const double *least = picture->kept.least;
    const double *greatest = picture->kept.greatest;
    if (by == SCREE_BY_AUTO) {
        by =
            greatest[SCREE_BY_MASS] > 1.001 * least[SCREE_BY_MASS] ? SCREE_BY_MASS : SCREE_BY_SPEED;
    }
    const double *range = (const double *)picture->color_range.items;
    double low = picture->color_range.count == 2 ? range[0] : least[by];
    double high = picture->color_range.count == 2 ? range[1] : greatest[by];
    double value = scree_quantity_(particle, by);
    if (high <= low) {
        return scree_palette(0);
    }
    bool linear = by == SCREE_BY_SPEED || low == 0;
    return scree_palette(linear ? (value - low) / (high - low)
                                : log(value / low) / log(high / low));
}

#endif

#include "canvas.h"

#include <scree/output.h>
#include <scree/picture.h>
#include <scree/triangles.h>

#include <png.h>

#define MOST_SAMPLES 70000000

typedef struct {
    ScreePicture picture;
    int64_t samples;
    Canvas canvas;
    uint8_t *pixels;
} Png;

typedef struct {
    const Png *png;
    ScreeVec color;
    double opacity;
} Brush;

static const ScreeParam camera_params[] = {SCREE_CAMERA_PARAMS, SCREE_PARAMS_END};

static const ScreeParam params[] = {
    SCREE_PICTURE_PARAMS(camera_params),
    SCREE_PARAM(Png, samples, SCREE_INTEGER, "[1, 8]", "2",
                "along each side of a pixel; more give smoother edges"),
    SCREE_PARAMS_END,
};

static void brush_triangle(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    const Brush *brush = context;
    const ScreeCamera *camera = &brush->png->picture.kept.camera;
    ScreeVec corners[3] = {scree_camera_view(camera, a), scree_camera_view(camera, b),
                           scree_camera_view(camera, c)};
    draw_triangle(&brush->png->canvas, corners, brush->color, brush->opacity);
}

static void draw_walls(const Png *self, const ScreeFrame *frame, bool solid) {
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        if (wall->opacity > 0 && (wall->opacity >= 1) == solid) {
            Brush brush = {self, wall->color, scree_layer_opacity(wall)};
            scree_wall_triangles(wall, &self->picture.kept.camera.region, brush_triangle, &brush);
        }
    }
}

static void draw(Png *self, ScreeFrame *frame) {
    const ScreeCamera *camera = &self->picture.kept.camera;
    Canvas *canvas = &self->canvas;
    canvas->focal = 0.5 * canvas->height / camera->half_height;
    canvas->unit = scree_bounds_size(&camera->region);
    memset(canvas->samples, 0, (size_t)canvas->width * (size_t)canvas->height * sizeof(Sample));
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        draw_sphere(canvas, scree_camera_view(camera, p->position), p->radius,
                    scree_picture_color(&self->picture, p));
    }
    draw_walls(self, frame, true);
    draw_walls(self, frame, false);
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Png *self = instance;
    const ScreePicture *picture = &self->picture;
    size_t row_bytes = 3 * (size_t)picture->width;
    if (!self->pixels) {
        self->pixels = calloc((size_t)picture->height, row_bytes);
        self->canvas.samples =
            calloc((size_t)self->canvas.height, (size_t)self->canvas.width * sizeof(Sample));
    }
    if (!self->pixels || !self->canvas.samples) {
        return picture->host->fail(picture->host, NULL, "out of memory for the picture");
    }
    scree_picture_prepare(&self->picture, frame);
    draw(self, frame);
    for (int row = 0; row < picture->height; row++) {
        develop_row(&self->canvas, row, picture->background,
                    self->pixels + (size_t)row * row_bytes);
    }
    FILE *file = writer->frame_file(writer, "png");
    if (!file) {
        return false;
    }
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)picture->width,
                       .height = (png_uint_32)picture->height,
                       .format = PNG_FORMAT_RGB};
    /* The host reports a failed write, and knows its cause. */
    return png_image_write_to_stdio(&image, file, 0, self->pixels, 0, NULL) || ferror(file) ||
           picture->host->fail(picture->host, NULL, "libpng: %s", image.message);
}

static bool init(void *instance, const ScreeHost *host) {
    Png *self = instance;
    self->canvas = (Canvas){.width = (int)(self->picture.width * self->samples),
                            .height = (int)(self->picture.height * self->samples),
                            .per_pixel = (int)self->samples};
    if ((int64_t)self->canvas.width * self->canvas.height > MOST_SAMPLES) {
        return host->fail(host, NULL,
                          "the picture is too large: width x height x samples x samples must not "
                          "exceed %d",
                          MOST_SAMPLES);
    }
    return scree_picture_init(instance, host);
}

static void destroy(void *instance) {
    Png *self = instance;
    free(self->canvas.samples);
    free(self->pixels);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "png",
    .table = &output,
    .instance_size = sizeof(Png),
    .params = params,
    .init = init,
    .destroy = destroy,
    .save = scree_picture_save,
    .restore = scree_picture_restore,
};

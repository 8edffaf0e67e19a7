#include "canvas.h"
#include "caption.h"

#include <scree/output.h>

#include <png.h>
#include <zlib.h>

#define MOST_SAMPLES 70000000

typedef struct {
    ScreePicture picture;
    int64_t samples;
    bool box;
    Caption caption;
    Canvas canvas;
    uint8_t *pixels;
} Png;

typedef struct {
    const Png *png;
    ScreeVec color;
    double opacity;
} Brush;

static const ScreeParam camera_params[] = {SCREE_CAMERA_PARAMS, SCREE_PARAMS_END};

static const ScreeParam cut_params[] = {SCREE_CUT_PARAMS, SCREE_PARAMS_END};

static const ScreeParam caption_params[] = {
    SCREE_PARAM(CaptionParams, time, SCREE_FLAG, NULL, "true", "the time"),
    SCREE_PARAM(CaptionParams, scale, SCREE_FLAG, NULL, "true",
                "a scale bar, true at the middle of the scene"),
    SCREE_PARAM(CaptionParams, colors, SCREE_FLAG, NULL, "true",
                "a colour bar, or the materials' names"),
    SCREE_PARAM(CaptionParams, time_unit, SCREE_TEXT, NULL, "none",
                "written after the time, such as s"),
    SCREE_PARAM(CaptionParams, length_unit, SCREE_TEXT, NULL, "none",
                "written after the scale bar's length"),
    SCREE_PARAM(CaptionParams, font, SCREE_PATH, NULL, "none",
                "a TrueType or OpenType file; if absent, DejaVu Sans"),
    SCREE_PARAMS_END,
};

static const ScreeParam params[] = {
    SCREE_PICTURE_PARAMS(camera_params),
    SCREE_PICTURE_CUT(cut_params),
    SCREE_PARAM_GROUP(Png, caption, caption_params, "{}",
                      "a strip under a picture of at least 300 by 160"),
    SCREE_PARAM(Png, box, SCREE_FLAG, NULL, "true", "draw the edges of a periodic box"),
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
            scree_picture_wall(&self->picture, wall, brush_triangle, &brush);
        }
    }
}

/* In an open direction it ends with the scene. */
static void draw_box(const Png *self, const ScreeFrame *frame) {
    const ScreeCamera *camera = &self->picture.kept.camera;
    ScreeBounds box = camera->region;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = frame->periodic[axis] ? frame->low[axis] : box.low[axis];
        box.high[axis] = frame->periodic[axis] ? frame->high[axis] : box.high[axis];
    }
    for (unsigned corner = 0; corner < 8; corner++) {
        for (unsigned step = 1; step < 8; step *= 2) {
            if (!(corner & step)) {
                draw_line(&self->canvas,
                          scree_camera_view(camera, scree_bounds_corner(&box, corner)),
                          scree_camera_view(camera, scree_bounds_corner(&box, corner | step)),
                          fmax((double)self->picture.height / 400, 1), scree_vec(0.6, 0.62, 0.66));
            }
        }
    }
}

static void draw(Png *self, ScreeFrame *frame) {
    const ScreeCamera *camera = &self->picture.kept.camera;
    Canvas *canvas = &self->canvas;
    canvas->focal = 0.5 * canvas->height / camera->half_height;
    canvas->unit = scree_bounds_size(&camera->region);
    canvas_clear(canvas);
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (scree_picture_shows(&self->picture, p)) {
            draw_sphere(canvas, scree_camera_view(camera, p->position), p->radius,
                        scree_picture_color(&self->picture, p));
        }
    }
    if (self->box && (frame->periodic[0] || frame->periodic[1] || frame->periodic[2])) {
        draw_box(self, frame);
    }
    draw_walls(self, frame, true);
    draw_walls(self, frame, false);
}

static void develop(const Png *self) {
    const ScreePicture *picture = &self->picture;
    size_t row_bytes = 3 * (size_t)picture->width;
    for (size_t i = 0; i < row_bytes; i++) {
        self->pixels[i] = (uint8_t)lround(255 * scree_component(picture->background, (int)(i % 3)));
    }
    for (size_t row = 1; row < (size_t)picture->height; row++) {
        memcpy(self->pixels + row * row_bytes, self->pixels, row_bytes);
    }
    uint8_t *bytes = self->pixels;
    for (int row = 0; row < picture->height - self->caption.height; row++, bytes += row_bytes) {
        develop_row(&self->canvas, row, picture->background, bytes);
    }
    if (self->caption.height > 0) {
        const ScreeCamera *camera = &picture->kept.camera;
        ScreeVec middle = scree_is_finite(picture->camera.target)
                              ? picture->camera.target
                              : scree_bounds_centre(&camera->region);
        double depth = scree_camera_view(camera, middle).z;
        caption_draw(&self->caption, picture, depth * (double)self->samples / self->canvas.focal,
                     bytes);
    }
}

static void give_up(png_structp png, png_const_charp message) {
    (void)message;
    png_longjmp(png, 1);
}

/* One filter, and no search for repeats, take a fraction of the usual time for a few more bytes. */
static bool encode(const Png *self, png_structp png, png_infop info, FILE *file) {
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    png_init_io(png, file);
    png_set_IHDR(png, info, (png_uint_32)self->picture.width, (png_uint_32)self->picture.height, 8,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
    png_set_filter(png, PNG_FILTER_TYPE_DEFAULT, PNG_FILTER_PAETH);
    png_set_compression_strategy(png, Z_RLE);
    png_write_info(png, info);
    for (int64_t row = 0; row < self->picture.height; row++) {
        png_write_row(png, self->pixels + 3 * row * self->picture.width);
    }
    png_write_end(png, info);
    return true;
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Png *self = instance;
    const ScreePicture *picture = &self->picture;
    if (!self->pixels && canvas_allocate(&self->canvas)) {
        self->pixels = calloc((size_t)picture->height, 3 * (size_t)picture->width);
    }
    if (!self->pixels) {
        return picture->host->fail(picture->host, NULL, "out of memory for the picture");
    }
    scree_picture_prepare(&self->picture, frame);
    FILE *file = writer->frame_file(writer, "png");
    if (!file) {
        return false;
    }
    draw(self, frame);
    develop(self);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, NULL);
    png_infop info = png_create_info_struct(png);
    bool is_written = info && encode(self, png, info, file);
    png_destroy_write_struct(&png, &info);
    /* The host reports a failed write, and knows its cause. */
    return is_written || ferror(file) ||
           picture->host->fail(picture->host, NULL, "libpng is out of memory");
}

static bool init(void *instance, const ScreeHost *host) {
    Png *self = instance;
    if (!caption_init(&self->caption, &self->picture, host)) {
        return false;
    }
    self->picture.margin = self->caption.height;
    self->canvas =
        (Canvas){.width = (int)(self->picture.width * self->samples),
                 .height = (int)((self->picture.height - self->caption.height) * self->samples),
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
    scree_picture_destroy(instance);
    caption_free(&self->caption);
    canvas_free(&self->canvas);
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

#include "caption.h"

#include <stdio.h>

/* A smaller picture has no room for text that can be read. */
enum { LEAST_WIDTH = 300, LEAST_HEIGHT = 160 };

enum { TEXT_ROOM = 128 };

typedef struct {
    FT_Face face;
    uint8_t *rows;
    int width, height;
    int em; /* the size of the letters; the upper line's base is at 1.2 of it, the lower's at 2.4 */
    ScreeVec ink;
} Strip;

static int em_of(const ScreePicture *picture) {
    return (int)fmax(fmin((double)picture->width / 40, (double)picture->height / 24), 8);
}

bool caption_init(Caption *caption, const ScreePicture *picture, const ScreeHost *host) {
    const CaptionParams *params = &caption->params;
    if (!(params->time || params->scale || params->colors) || picture->width < LEAST_WIDTH ||
        picture->height < LEAST_HEIGHT) {
        return true;
    }
    const char *font = params->font ? params->font : DEFAULT_FONT;
    int em = em_of(picture);
    if (FT_Init_FreeType(&caption->library) == 0 &&
        FT_New_Face(caption->library, font, 0, &caption->face) == 0 &&
        FT_Set_Pixel_Sizes(caption->face, 0, (FT_UInt)em) == 0) {
        caption->height = 3 * em;
        return true;
    }
    if (!params->font && host->note_at) {
        host->note_at(host, font, 0,
                      "this font is missing, so pictures have no caption; install "
                      "fonts-dejavu-core, or give caption.font");
    }
    return !params->font ||
           host->fail(host, "caption", "%s is not a font that can be read and scaled", font);
}

void caption_free(Caption *caption) {
    if (caption->library) {
        FT_Done_FreeType(caption->library);
    }
}

static void blend(const Strip *strip, int x, int y, ScreeVec color, double cover) {
    if (x >= 0 && x < strip->width && y >= 0 && y < strip->height) {
        uint8_t *pixel = strip->rows + 3 * ((size_t)y * (size_t)strip->width + (size_t)x);
        for (int i = 0; i < 3; i++) {
            pixel[i] =
                (uint8_t)lround(pixel[i] + cover * (255 * scree_component(color, i) - pixel[i]));
        }
    }
}

/* On the lower line, this many ems thick. */
static void fill(const Strip *strip, double left, double right, double thickness, ScreeVec color) {
    int top = (int)((2.05 - thickness / 2) * strip->em);
    for (int x = (int)left; x < right; x++) {
        for (int y = top; y < top + thickness * strip->em; y++) {
            blend(strip, x, y, color, fmin(x + 1, right) - fmax(x, left));
        }
    }
}

/* Of UTF-8. */
static FT_ULong next_letter(const char **text) {
    unsigned first = (unsigned char)*(*text)++;
    FT_ULong letter = first < 0xc0 ? first
                                   : first & (first < 0xe0   ? 0x1fU
                                              : first < 0xf0 ? 0xfU
                                                             : 0x7U);
    while (((unsigned char)**text & 0xc0U) == 0x80) {
        letter = letter << 6U | ((unsigned char)*(*text)++ & 0x3fU);
    }
    return letter;
}

/* Returns where it ends. With the line 0 it draws nothing. */
static int write_at(const Strip *strip, int x, int line, const char *text) {
    const FT_GlyphSlotRec *glyph = strip->face->glyph;
    while (*text) {
        if (FT_Load_Char(strip->face, next_letter(&text),
                         FT_LOAD_RENDER | FT_LOAD_NO_BITMAP | FT_LOAD_NO_HINTING) != 0) {
            continue;
        }
        int top = (int)(1.2 * line * strip->em) - glyph->bitmap_top;
        for (int y = 0; line > 0 && y < (int)glyph->bitmap.rows; y++) {
            for (int i = 0; i < (int)glyph->bitmap.width; i++) {
                blend(strip, x + glyph->bitmap_left + i, top + y, strip->ink,
                      glyph->bitmap.buffer[y * glyph->bitmap.pitch + i] / 255.0);
            }
        }
        x += (int)((glyph->advance.x + 32) / 64);
    }
    return x;
}

/* `share` of the text lies to the left of x. */
static void write_about(const Strip *strip, double x, double share, int line, const char *text) {
    write_at(strip, (int)(x - share * write_at(strip, 0, 0, text)), line, text);
}

/* The longest of 1, 2 and 5 times a power of ten that fits. */
static void draw_scale(const Strip *strip, double pixel_size, const char *unit) {
    double most = 0.18 * strip->width * pixel_size;
    double power = pow(10, floor(log10(most)));
    double length = power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
    if (isnormal(length)) {
        char text[TEXT_ROOM];
        double middle = 0.42 * strip->width;
        snprintf(text, sizeof text, "%g%s%s", length, unit ? " " : "", unit ? unit : "");
        fill(strip, middle - length / pixel_size / 2, middle + length / pixel_size / 2, 0.2,
             strip->ink);
        write_about(strip, middle, 0.5, 1, text);
    }
}

/* On two lines, as many as fit. */
static void draw_materials(const Strip *strip, const ScreeFrame *frame, int left, int right) {
    int x = left;
    int line = 1;
    for (size_t i = 0; i < frame->material_count && line <= 2; i++) {
        int width = write_at(strip, strip->em, 0, frame->materials[i]);
        if (x > left && x + width > right) {
            if (++line > 2) {
                write_at(strip, x - strip->em / 2, 2, "…");
                return;
            }
            x = left;
        }
        Strip swatch = *strip;
        swatch.ink = scree_material_color(i + 1);
        write_at(&swatch, x, line, "●");
        x = write_at(strip, x + strip->em, line, frame->materials[i]) + strip->em * 2 / 3;
    }
}

static void draw_colors(const Strip *strip, const ScreePicture *picture) {
    ScreeColorScale scale = scree_picture_scale(picture);
    int left = (int)(0.56 * strip->width);
    int right = strip->width - strip->em;
    if (scale.by == SCREE_BY_MATERIAL) {
        draw_materials(strip, picture->frame, left, right);
    }
    if (!scale.name) {
        return;
    }
    for (int x = left; x < right; x++) {
        fill(strip, x, x + 1, 0.7,
             scree_palette(scale.high > scale.low ? (x - left) / (right - left - 1.0) : 0));
    }
    char text[TEXT_ROOM];
    double span = scale.high - scale.low;
    int digits =
        span > 0 ? (int)scree_clamp(2.5 + log10(fmax(-scale.low, scale.high) / span), 3, 9) : 3;
    for (int end = 0; end < 2; end++) {
        snprintf(text, sizeof text, "%.*g", digits, end ? scale.high : scale.low);
        write_about(strip, end ? right : left, end, 1, text);
    }
    snprintf(text, sizeof text, "%s%s", scale.name, scale.logarithmic ? " (log)" : "");
    write_about(strip, (left + right) / 2.0, 0.5, 1, text);
}

void caption_draw(const Caption *caption, const ScreePicture *picture, double pixel_size,
                  uint8_t *rows) {
    const CaptionParams *params = &caption->params;
    double shade = scree_dot(picture->background, scree_vec(0.3, 0.6, 0.1)) > 0.5 ? 0.15 : 0.92;
    Strip strip = {caption->face,   NULL,           (int)picture->width,
                   caption->height, em_of(picture), {shade, shade, shade}};
    strip.rows = rows;
    if (params->time) {
        char text[TEXT_ROOM];
        snprintf(text, sizeof text, "t = %.6g %s", picture->frame->time,
                 params->time_unit ? params->time_unit : "");
        write_at(&strip, strip.em, 2, text);
    }
    if (params->scale) {
        draw_scale(&strip, pixel_size, params->length_unit);
    }
    if (params->colors) {
        draw_colors(&strip, picture);
    }
}

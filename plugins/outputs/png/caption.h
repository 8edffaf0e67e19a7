/* The strip under a picture: the time, a scale bar, and a key to the colours. */
#ifndef PNG_CAPTION_H
#define PNG_CAPTION_H

#include <scree/picture.h>

#include <ft2build.h>
#include FT_FREETYPE_H

typedef struct {
    bool time, scale, colors;
    const char *time_unit, *length_unit, *font;
} CaptionParams;

typedef struct {
    CaptionParams params;
    int height; /* in pixels; 0 if there is none */
    FT_Library library;
    FT_Face face;
} Caption;

bool caption_init(Caption *caption, const ScreePicture *picture, const ScreeHost *host);
void caption_free(Caption *caption);

/* Onto rows that have their background. A pixel spans `pixel_size` at the middle of the scene. */
void caption_draw(const Caption *caption, const ScreePicture *picture, double pixel_size,
                  uint8_t *rows);

#endif

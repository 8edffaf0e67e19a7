/* A depth buffer with several samples a pixel. Everything is given in the camera's axes: x to the
   right, y up and z away. Draw all that is solid before anything that is see-through. */
#ifndef PNG_CANVAS_H
#define PNG_CANVAS_H

#include <scree/vec.h>

#include <stdint.h>

typedef struct {
    float nearness; /* `unit` over the depth; 0 where nothing solid is */
    float radius;   /* of the sphere seen here, in samples; 0 for a wall */
    float color[3];

    /* See-through layers add up in any order: their optical depth, and colour weighted by it. */
    float veil, veil_color[3];
    int32_t layers;
} Sample;

typedef struct {
    Sample *samples;
    int width, height; /* in samples */
    int per_pixel;     /* along a side */
    double focal;      /* samples for a unit of x / z */
    double unit;       /* some distance in the scene, which keeps floats in their range */
} Canvas;

void draw_sphere(const Canvas *canvas, ScreeVec centre, double radius, ScreeVec color);
void draw_triangle(const Canvas *canvas, const ScreeVec corners[3], ScreeVec color, double opacity);

/* Three bytes for each pixel of a row, counted from the top. */
void develop_row(const Canvas *canvas, int row, ScreeVec background, uint8_t *bytes);

#endif

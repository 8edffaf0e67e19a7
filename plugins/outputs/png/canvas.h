/* A depth buffer with several samples a pixel. Everything is given in the camera's axes: x to the
   right, y up and z away. Draw all that is solid before anything that is see-through. */
#ifndef PNG_CANVAS_H
#define PNG_CANVAS_H

#include <scree/vec.h>

#include <stddef.h>
#include <stdint.h>

enum { LANES = 4 };
typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32_t Ints __attribute__((vector_size(4 * LANES)));

/* A sphere's radius in samples is kept as so many steps for each doubling. */
enum { SIZE_STEPS = 8, LARGEST_SIZE = 127 };

typedef struct {
    int first, end;
} Span;

/* Each plane has `stride` samples in a row, which leaves room for a vector beyond the last. */
typedef struct {
    float *nearness; /* `unit` over the depth; 0 where nothing solid is */
    int32_t *paint;  /* from the lowest byte: red, green, blue, and a sphere's size or else 0 */

    /* See-through layers add up in any order: colour weighted by optical depth, and that depth. */
    Floats *veils;
    uint8_t *layers;

    Span *painted, *veiled; /* for each row, all that has been drawn on */
    int width, height;      /* in samples */
    size_t stride;
    int per_pixel; /* along a side */
    double focal;  /* samples for a unit of x / z */
    double unit;   /* some distance in the scene, which keeps floats in their range */
} Canvas;

/* For a canvas that has its size. Free it also if this fails. */
bool canvas_allocate(Canvas *canvas);
void canvas_free(Canvas *canvas);
void canvas_clear(const Canvas *canvas);

void draw_sphere(const Canvas *canvas, ScreeVec centre, double radius, ScreeVec color);
void draw_triangle(const Canvas *canvas, const ScreeVec corners[3], ScreeVec color, double opacity);
void draw_line(const Canvas *canvas, ScreeVec from, ScreeVec to, double pixels, ScreeVec color);

/* Three bytes for each pixel of a row, counted from the top, onto a row that has its background. */
void develop_row(const Canvas *canvas, int row, ScreeVec background, uint8_t *bytes);

static inline Floats all_lanes(float value) { return (Floats){value, value, value, value}; }

static inline Floats either(Ints mask, Floats yes, Floats no) {
    return (Floats)((mask & (Ints)yes) | (~mask & (Ints)no));
}

static inline Floats at_most(Floats value, float most) {
    return either(value < most, value, all_lanes(most));
}

static inline Floats at_least(Floats value, float least) {
    return either(value > least, value, all_lanes(least));
}

static inline Span joined(Span a, Span b) {
    if (a.first >= a.end || b.first >= b.end) {
        return a.first >= a.end ? b : a;
    }
    return (Span){a.first < b.first ? a.first : b.first, a.end > b.end ? a.end : b.end};
}

#endif

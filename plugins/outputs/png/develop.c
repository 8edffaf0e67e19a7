/* From samples to pixels: shadows in the crevices, see-through walls on top, and the average. */
#include "canvas.h"

enum { TAPS = 3 * LANES };

static size_t index_of(const Canvas *canvas, int x, int y) {
    return (size_t)y * canvas->stride + (size_t)x;
}

/* The share of the light that reaches a sphere, from what stands just in front of it nearby. */
static float daylight(const Canvas *canvas, int x, int y, float radius) {
    static const Floats spiral[TAPS / LANES][2] = {
        {{0.41F, -0.52F, 0.08F, 0.66F}, {0.00F, 0.48F, -0.91F, 0.86F}},
        {{-1.21F, 1.14F, -0.38F, -0.73F}, {-0.21F, -0.73F, 1.42F, -1.40F}},
        {{1.58F, -1.64F, 0.79F, 0.59F}, {0.58F, 0.68F, -1.69F, 1.87F}}};
    float own = canvas->nearness[index_of(canvas, x, y)];
    float reach = radius < 60 ? radius : 60;
    float radii_per_depth = (float)canvas->focal / radius;
    Floats shadow = {0};
    for (int group = 0; group < TAPS / LANES; group++) {
        Ints across = __builtin_convertvector(
            at_most(at_least((float)x + reach * spiral[group][0], 0), (float)canvas->width - 1),
            Ints);
        Ints down = __builtin_convertvector(
            at_most(at_least((float)y + reach * spiral[group][1], 0), (float)canvas->height - 1),
            Ints);
        Ints at = down * (int)canvas->stride + across;
        const float *plane = canvas->nearness;
        Floats nearness =
            at_least((Floats){plane[at[0]], plane[at[1]], plane[at[2]], plane[at[3]]}, own);
        Floats ahead = (1 - own / nearness) * radii_per_depth;
        shadow += ahead / (1 + 0.4F * ahead + 0.03F * ahead * ahead);
    }
    return 1 - 0.36F / TAPS * (shadow[0] + shadow[1] + shadow[2] + shadow[3]);
}

/* Whether a see-through wall ends here. Without an outline, rims and wires would hardly show. */
static bool on_outline(const Canvas *canvas, int x, int y) {
    int reach = (canvas->per_pixel + 1) / 2;
    if (x < reach || x >= canvas->width - reach || y < reach || y >= canvas->height - reach) {
        return false;
    }
    size_t own = index_of(canvas, x, y);
    size_t steps[] = {(size_t)reach, (size_t)reach * canvas->stride};
    bool ends = false;
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        size_t beside = i % 2 ? own + steps[i / 2] : own - steps[i / 2];
        ends = ends || (canvas->layers[beside] < canvas->layers[own] &&
                        canvas->nearness[beside] <= 1.001F * canvas->nearness[own]);
    }
    return ends;
}

/* What a pixel's samples share, for speed: the daylight, and a veil that hardly changes. */
typedef struct {
    float light; /* 0 until a sphere is seen */
    float veil, clear;
    const float *radii; /* by size */
} Shared;

static Floats color_of(const Canvas *canvas, int x, int y, Floats background, Shared *shared) {
    size_t at = index_of(canvas, x, y);
    Floats color = background;
    if (canvas->nearness[at] > 0) {
        uint32_t paint = (uint32_t)canvas->paint[at];
        Ints bytes = (int)paint & (Ints){0xff, 0xff00, 0xff0000, 0};
        color = __builtin_convertvector(bytes, Floats) * (Floats){1, 0x1p-8F, 0x1p-16F, 0};
        if (paint >> 24U) {
            shared->light = shared->light > 0 ? shared->light
                                              : daylight(canvas, x, y, shared->radii[paint >> 24U]);
            color *= shared->light;
        }
    }
    if (canvas->layers[at] == 0) {
        return color;
    }
    Floats veil = canvas->veils[at];
    if (fabsf(veil[3] - shared->veil) > 0.002F) {
        shared->veil = veil[3];
        shared->clear = expf(-veil[3]);
    }
    bool is_outline = on_outline(canvas, x, y);
    float clear = is_outline ? 0.35F * shared->clear : shared->clear;
    return color * clear + veil * ((is_outline ? 0.75F : 1) * 255 * (1 - clear) / veil[3]);
}

void develop_row(const Canvas *canvas, int row, ScreeVec background, uint8_t *bytes) {
    Floats behind =
        255 * (Floats){(float)background.x, (float)background.y, (float)background.z, 0};
    int side = canvas->per_pixel;
    Span drawn = {0, 0};
    for (int y = row * side; y < (row + 1) * side; y++) {
        drawn = joined(drawn, joined(canvas->painted[y], canvas->veiled[y]));
    }
    float radii[LARGEST_SIZE + 1] = {1};
    for (int size = 1; size <= LARGEST_SIZE; size++) {
        radii[size] =
            size < SIZE_STEPS ? exp2f((float)size / SIZE_STEPS) : 2 * radii[size - SIZE_STEPS];
    }
    Shared shared = {.clear = 1, .radii = radii};
    for (int pixel = drawn.first / side; pixel * side < drawn.end; pixel++) {
        Floats sum = {0};
        shared.light = 0;
        for (int y = row * side; y < (row + 1) * side; y++) {
            for (int x = pixel * side; x < (pixel + 1) * side; x++) {
                sum += color_of(canvas, x, y, behind, &shared);
            }
        }
        Ints levels = __builtin_convertvector(
            at_least(at_most(sum / (float)(side * side) + 0.5F, 255), 0), Ints);
        for (int channel = 0; channel < 3; channel++) {
            bytes[3 * pixel + channel] = (uint8_t)levels[channel];
        }
    }
}

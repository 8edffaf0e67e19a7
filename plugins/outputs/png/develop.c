/* From samples to pixels: shadows in the crevices, see-through walls on top, and the average. */
#include "canvas.h"

#include <stddef.h>

#define TAPS 12

static const Sample *sample_at(const Canvas *canvas, int x, int y) {
    return &canvas->samples[(size_t)y * (size_t)canvas->width + (size_t)x];
}

/* The share of the light that reaches a sphere, from what stands just in front of it nearby. */
static float daylight(const Canvas *canvas, int x, int y) {
    static const float spiral[TAPS][2] = {{0.41F, 0.00F},  {-0.52F, 0.48F},  {0.08F, -0.91F},
                                          {0.66F, 0.86F},  {-1.21F, -0.21F}, {1.14F, -0.73F},
                                          {-0.38F, 1.42F}, {-0.73F, -1.40F}, {1.58F, 0.58F},
                                          {-1.64F, 0.68F}, {0.79F, -1.69F},  {0.59F, 1.87F}};
    const Sample *own = sample_at(canvas, x, y);
    float reach = own->radius < 60 ? own->radius : 60;
    float radii_per_depth = (float)canvas->focal / own->radius;

    /* Each sample of a pixel turns the spiral its own way, which smooths the shadows. */
    float flip_x = x % 2 ? reach : -reach;
    float flip_y = y % 2 ? reach : -reach;
    float shadow = 0;
    for (int tap = 0; tap < TAPS; tap++) {
        int tap_x = x + (int)(spiral[tap][0] * flip_x);
        int tap_y = y + (int)(spiral[tap][1] * flip_y);
        if (tap_x < 0 || tap_x >= canvas->width || tap_y < 0 || tap_y >= canvas->height) {
            continue;
        }
        float nearness = sample_at(canvas, tap_x, tap_y)->nearness;
        if (nearness > own->nearness) {
            float ahead = (1 - own->nearness / nearness) * radii_per_depth;
            shadow += ahead / (1 + 0.4F * ahead + 0.03F * ahead * ahead);
        }
    }
    return 1 - 0.36F * shadow / TAPS;
}

/* Whether a see-through wall ends here. Without an outline, rims and wires would hardly show. */
static bool on_outline(const Canvas *canvas, int x, int y) {
    const Sample *own = sample_at(canvas, x, y);
    int reach = (canvas->per_pixel + 1) / 2;
    if (x < reach || x >= canvas->width - reach || y < reach || y >= canvas->height - reach) {
        return false;
    }
    const Sample *beside[] = {own - reach, own + reach, sample_at(canvas, x, y - reach),
                              sample_at(canvas, x, y + reach)};
    for (size_t i = 0; i < 4; i++) {
        if (beside[i]->layers < own->layers && beside[i]->nearness <= 1.001F * own->nearness) {
            return true;
        }
    }
    return false;
}

static void add_sample(const Canvas *canvas, int x, int y, const float background[3],
                       float sum[3]) {
    const Sample *sample = sample_at(canvas, x, y);
    const float *solid = sample->nearness > 0 ? sample->color : background;
    float light = sample->radius > 0 ? daylight(canvas, x, y) : 1;
    float clear = sample->veil > 0 ? expf(-sample->veil) : 1;
    float tint = sample->veil > 0 ? (1 - clear) / sample->veil : 0;
    if (sample->veil > 0 && on_outline(canvas, x, y)) {
        clear *= 0.35F;
        tint = 0.75F * (1 - clear) / sample->veil;
    }
    for (int channel = 0; channel < 3; channel++) {
        sum[channel] += solid[channel] * light * clear + sample->veil_color[channel] * tint;
    }
}

void develop_row(const Canvas *canvas, int row, ScreeVec background, uint8_t *bytes) {
    const float behind[3] = {(float)background.x, (float)background.y, (float)background.z};
    int side = canvas->per_pixel;
    float scale = 255 / (float)(side * side);
    for (int left = 0; left < canvas->width; left += side) {
        float sum[3] = {0, 0, 0};
        for (int y = row * side; y < (row + 1) * side; y++) {
            for (int x = left; x < left + side; x++) {
                add_sample(canvas, x, y, behind, sum);
            }
        }
        for (int channel = 0; channel < 3; channel++) {
            float level = sum[channel] * scale + 0.5F;
            *bytes++ = (uint8_t)(level >= 255 ? 255 : level > 0 ? level : 0);
        }
    }
}

/* Each sample is a ray from the eye, so perspective is exact and nothing needs clipping. */
#include "canvas.h"

#include <stdlib.h>
#include <string.h>

/* So that no particle vanishes. */
#define LEAST_RADIUS_IN_PIXELS 0.75

static const ScreeVec to_light = {-0.42, 0.64, -0.6434};
static const ScreeVec highlight = {-0.2317, 0.353, -0.9065};

bool canvas_allocate(Canvas *canvas) {
    size_t rows = (size_t)canvas->height;
    canvas->stride = (size_t)canvas->width + LANES;
    canvas->nearness = calloc(rows * canvas->stride, sizeof *canvas->nearness);
    canvas->paint = calloc(rows * canvas->stride, sizeof *canvas->paint);
    canvas->veils = calloc(rows * canvas->stride, sizeof *canvas->veils);
    canvas->layers = calloc(rows * canvas->stride, sizeof *canvas->layers);
    canvas->painted = calloc(rows, sizeof *canvas->painted);
    canvas->veiled = calloc(rows, sizeof *canvas->veiled);
    return canvas->nearness && canvas->paint && canvas->veils && canvas->layers &&
           canvas->painted && canvas->veiled;
}

void canvas_free(Canvas *canvas) {
    free(canvas->nearness);
    free(canvas->paint);
    free(canvas->veils);
    free(canvas->layers);
    free(canvas->painted);
    free(canvas->veiled);
}

static void clear_span(void *row, size_t size, Span *span) {
    if (span->first < span->end) {
        memset((char *)row + (size_t)span->first * size, 0,
               (size_t)(span->end - span->first) * size);
    }
    *span = (Span){0, 0};
}

/* Paint and veils count only where these two say so. */
void canvas_clear(const Canvas *canvas) {
    for (size_t y = 0; y < (size_t)canvas->height; y++) {
        clear_span(canvas->nearness + y * canvas->stride, sizeof *canvas->nearness,
                   &canvas->painted[y]);
        clear_span(canvas->layers + y * canvas->stride, sizeof *canvas->layers, &canvas->veiled[y]);
    }
}

static int within(double index, int count) {
    return index > count ? count : index > 0 ? (int)index : 0;
}

/* The samples whose rays, as x / z or -y / z, may lie between two values. */
static inline Span span_of(const Canvas *canvas, int count, double low, double high) {
    return (Span){within(low * canvas->focal + 0.5 * count - 0.6, count),
                  within(high * canvas->focal + 0.5 * count + 0.6, count)};
}

static double ray_at(const Canvas *canvas, int count, int index) {
    return (index + 0.5 - 0.5 * count) / canvas->focal;
}

static Floats roots(Floats squares) {
    return (Floats){sqrtf(squares[0]), sqrtf(squares[1]), sqrtf(squares[2]), sqrtf(squares[3])};
}

static Ints byte_of(Floats level) {
    return __builtin_convertvector(at_most(255 * level + 0.5F, 255), Ints);
}

static inline Ints paint_of(ScreeVec color, Floats light, Floats shine) {
    return byte_of((float)color.x * light + shine) | byte_of((float)color.y * light + shine) << 8 |
           byte_of((float)color.z * light + shine) << 16;
}

static Floats facing(const Floats normal[3], ScreeVec way) {
    return normal[0] * (float)way.x + normal[1] * (float)way.y + normal[2] * (float)way.z;
}

static Ints shade_sphere(const Floats normal[3], ScreeVec color) {
    Floats lit = 0.5F + 0.5F * facing(normal, to_light);
    Floats shine = at_least(facing(normal, highlight), 0.5F);
#pragma GCC unroll 5
    for (int i = 0; i < 5; i++) {
        shine *= shine;
    }
    return paint_of(color, 0.36F + 0.72F * lit * lit, 0.3F * shine);
}

static bool is_any(Ints mask) {
    uint64_t halves[2];
    memcpy(halves, &mask, sizeof halves);
    return (halves[0] | halves[1]) != 0;
}

/* Between the two tangents from the eye to a circle. */
static Span sphere_span(const Canvas *canvas, int count, double aside, double depth,
                        double radius) {
    if (depth <= radius) {
        return (Span){0, count};
    }
    double clear = depth * depth - radius * radius;
    double spread = radius * sqrt(aside * aside + clear);
    return span_of(canvas, count, (aside * depth - spread) / clear,
                   (aside * depth + spread) / clear);
}

/* Lengths count in radii from the centre, so single precision serves at any distance. A ray passes
   the centre's depth at (aside, above), and meets the sphere `beyond` that depth. */
void draw_sphere(const Canvas *canvas, ScreeVec centre, double radius, ScreeVec color) {
    if (centre.z <= 0) {
        return;
    }
    radius = fmax(radius, LEAST_RADIUS_IN_PIXELS * canvas->per_pixel * centre.z / canvas->focal);
    Span columns = sphere_span(canvas, canvas->width, centre.x, centre.z, radius);
    Span rows = sphere_span(canvas, canvas->height, -centre.y, centre.z, radius);
    float front = centre.z > radius ? (float)(canvas->unit / (centre.z - radius)) : INFINITY;
    float distance = (float)(centre.z / radius);
    float unit = (float)(canvas->unit / radius);
    int size = 1 + within(SIZE_STEPS * log2(canvas->focal / distance) - 0.5, LARGEST_SIZE - 1);
    double first_ray = ray_at(canvas, canvas->width, columns.first);
    float first_aside = (float)((first_ray * centre.z - centre.x) / radius);
    float step = (float)(1 / canvas->focal);
    for (int y = rows.first; y < rows.end; y++) {
        float *nearness = canvas->nearness + (size_t)y * canvas->stride;
        int32_t *paint = canvas->paint + (size_t)y * canvas->stride;
        double rise = -ray_at(canvas, canvas->height, y);
        float ray_y = (float)rise;
        float above = (float)((rise * centre.z - centre.y) / radius);
        canvas->painted[y] = joined(canvas->painted[y], columns);
        for (int x = columns.first; x < columns.end; x += LANES) {
            Floats old;
            memcpy(&old, nearness + x, sizeof old);
            if (!is_any(old < front)) {
                continue;
            }
            Ints at = x + (Ints){0, 1, 2, 3};
            Floats turn = __builtin_convertvector(at - columns.first, Floats) * step;
            Floats ray_x = (float)first_ray + turn;
            Floats aside = first_aside + turn * distance;
            Floats square = ray_x * ray_x + (ray_y * ray_y + 1);
            Floats half = aside * ray_x + above * ray_y;
            Floats inside = half * half - square * (aside * aside + (above * above - 1));
            Floats beyond = -(half + roots(at_least(inside, 0))) / square;
            Floats own = unit / (distance + beyond);
            Ints shows = (inside > 0) & (own > old) & (at < columns.end);
            if (is_any(shows)) {
                Floats normal[3] = {aside + beyond * ray_x, above + beyond * ray_y, beyond};
                Ints colors;
                memcpy(&colors, paint + x, sizeof colors);
                colors =
                    (shows & (shade_sphere(normal, color) | size * (1 << 24))) | (~shows & colors);
                own = either(shows, own, old);
                memcpy(paint + x, &colors, sizeof colors);
                memcpy(nearness + x, &own, sizeof own);
            }
        }
    }
}

static Span triangle_rows(const Canvas *canvas, const ScreeVec corners[3]) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < 3; i++) {
        if (corners[i].z <= 0) {
            return (Span){0, canvas->height};
        }
        low = fmin(low, -corners[i].y / corners[i].z);
        high = fmax(high, -corners[i].y / corners[i].z);
    }
    return span_of(canvas, canvas->height, low, high);
}

/* A ray passes inside an edge if its product with the edge's plane is positive. The neighbour's
   plane is the exact opposite, so it finds the same crossing, and each sample goes to just one of
   the two. `reaches` holds the focal length over each plane's x. */
static Span triangle_columns(const Canvas *canvas, const ScreeVec edges[3], const double reaches[3],
                             double ray_y) {
    Span span = {0, canvas->width};
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        double side = edges[i].y * ray_y + edges[i].z;
        int crossing = within(0.5 * canvas->width + 0.5 - side * reaches[i], canvas->width);
        if (edges[i].x > 0) {
            span.first = crossing > span.first ? crossing : span.first;
        } else if (edges[i].x < 0) {
            span.end = crossing < span.end ? crossing : span.end;
        } else if (side < 0 || (side == 0 && edges[i].y <= 0)) {
            span.end = 0;
        }
    }
    return span;
}

void draw_triangle(const Canvas *canvas, const ScreeVec corners[3], ScreeVec color,
                   double opacity) {
    ScreeVec area =
        scree_cross(scree_sub(corners[1], corners[0]), scree_sub(corners[2], corners[0]));
    ScreeVec normal = scree_unit_or(area, area);
    double offset = scree_dot(normal, corners[0]);
    if (!isfinite(offset) || offset == 0) {
        return;
    }
    double away = offset > 0 ? 1 : -1;
    ScreeVec edges[3];
    double reaches[3];
    for (int i = 0; i < 3; i++) {
        edges[i] = scree_scale(scree_cross(corners[i], corners[(i + 1) % 3]), away);
        reaches[i] = canvas->focal / edges[i].x;
    }
    color = scree_scale(color, 0.75 - 0.28 * away * scree_dot(normal, to_light));
    int32_t paint = paint_of(color, all_lanes(1), all_lanes(0))[0];
    Floats veil = (float)(-0.5 * log1p(-opacity)) *
                  (Floats){(float)color.x, (float)color.y, (float)color.z, 1};
    double per_offset = canvas->unit / offset;
    double step = normal.x / canvas->focal;
    Span rows = triangle_rows(canvas, corners);
    double first_ray = ray_at(canvas, canvas->width, 0);
    for (int y = rows.first; y < rows.end; y++) {
        ScreeVec ray = {first_ray, -ray_at(canvas, canvas->height, y), 1};
        Span columns = triangle_columns(canvas, edges, reaches, ray.y);
        Span *drawn = opacity >= 1 ? &canvas->painted[y] : &canvas->veiled[y];
        *drawn = joined(*drawn, columns);
        double first_slant = scree_dot(normal, ray);
        float *nearness = canvas->nearness + (size_t)y * canvas->stride;
        Floats *veils = canvas->veils + (size_t)y * canvas->stride;
        uint8_t *layers = canvas->layers + (size_t)y * canvas->stride;
        for (int x = columns.first; x < columns.end; x++) {
            double slant = first_slant + step * x;
            if (slant * per_offset <= nearness[x]) {
                continue;
            }
            if (opacity >= 1) {
                nearness[x] = (float)(slant * per_offset);
                canvas->paint[(size_t)y * canvas->stride + (size_t)x] = paint;
            } else if (veil[3] > 0) {
                /* As glass does, a wall shows most where it is seen edge on. */
                Floats own = veil / (0.25F + fabsf((float)slant));
                veils[x] = layers[x] ? veils[x] + own : own;
                layers[x] = (uint8_t)(layers[x] + (layers[x] < UINT8_MAX));
            }
        }
    }
}

/* A ribbon that faces the eye. */
void draw_line(const Canvas *canvas, ScreeVec from, ScreeVec to, double pixels, ScreeVec color) {
    ScreeVec side = scree_unit_or(scree_cross(from, to), scree_vec(1, 0, 0));
    side = scree_scale(side, 0.5 * pixels * canvas->per_pixel / canvas->focal);
    ScreeVec corners[] = {scree_add_scaled(from, side, from.z),
                          scree_add_scaled(from, side, -from.z), scree_add_scaled(to, side, to.z),
                          scree_add_scaled(to, side, -to.z)};
    draw_triangle(canvas, corners, color, 1);
    draw_triangle(canvas, corners + 1, color, 1);
}

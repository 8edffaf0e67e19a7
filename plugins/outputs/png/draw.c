/* Each sample is a ray from the eye, so perspective is exact and nothing needs clipping. */
#include "canvas.h"

#include <stddef.h>

/* So that no particle vanishes. */
#define LEAST_RADIUS_IN_PIXELS 0.75

static const ScreeVec to_light = {-0.42, 0.64, -0.6434};
static const ScreeVec highlight = {-0.2317, 0.353, -0.9065};

typedef struct {
    int first, end;
} Span;

/* The samples whose rays, as x / z or -y / z, may lie between two values. */
static Span span_of(const Canvas *canvas, int count, double low, double high) {
    return (Span){(int)fmin(fmax(low * canvas->focal + 0.5 * count - 1, 0), count),
                  (int)fmax(fmin(high * canvas->focal + 0.5 * count + 1, count), 0)};
}

static double ray_at(const Canvas *canvas, int count, int index) {
    return (index + 0.5 - 0.5 * count) / canvas->focal;
}

static Sample *sample_row(const Canvas *canvas, int y) {
    return &canvas->samples[(size_t)y * (size_t)canvas->width];
}

static void paint(Sample *sample, double nearness, double radius, ScreeVec color) {
    *sample = (Sample){.nearness = (float)nearness,
                       .radius = (float)radius,
                       .color = {(float)color.x, (float)color.y, (float)color.z}};
}

static ScreeVec shade_sphere(ScreeVec normal, ScreeVec color) {
    double lit = 0.5 + 0.5 * scree_dot(normal, to_light);
    double shine = scree_dot(normal, highlight);
    shine = shine > 0.7 ? shine : 0;
    for (int i = 0; i < 5; i++) {
        shine *= shine;
    }
    return scree_add_scaled(scree_scale(color, 0.36 + 0.72 * lit * lit), scree_vec(1, 1, 1),
                            0.3 * shine);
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

void draw_sphere(const Canvas *canvas, ScreeVec centre, double radius, ScreeVec color) {
    if (centre.z <= 0) {
        return;
    }
    radius = fmax(radius, LEAST_RADIUS_IN_PIXELS * canvas->per_pixel * centre.z / canvas->focal);
    Span columns = sphere_span(canvas, canvas->width, centre.x, centre.z, radius);
    Span rows = sphere_span(canvas, canvas->height, -centre.y, centre.z, radius);
    double front = centre.z > radius ? canvas->unit / (centre.z - radius) : INFINITY;
    for (int y = rows.first; y < rows.end; y++) {
        Sample *row = sample_row(canvas, y);
        ScreeVec ray = {0, -ray_at(canvas, canvas->height, y), 1};
        for (int x = columns.first; x < columns.end; x++) {
            if (row[x].nearness >= front) {
                continue;
            }
            ray.x = ray_at(canvas, canvas->width, x);
            double per_square = 1 / scree_dot(ray, ray);
            double closest = scree_dot(ray, centre) * per_square;
            ScreeVec miss = scree_add_scaled(centre, ray, -closest);
            double inside = radius * radius - scree_dot(miss, miss);
            double depth = inside > 0 ? closest - sqrt(inside * per_square) : 0;
            if (depth > 0 && canvas->unit > row[x].nearness * depth) {
                ScreeVec normal = scree_scale(scree_add_scaled(centre, ray, -depth), -1 / radius);
                paint(&row[x], canvas->unit / depth, radius * canvas->focal / centre.z,
                      shade_sphere(normal, color));
            }
        }
    }
}

/* A ray passes inside an edge if its product with the edge's plane is positive. The neighbour's
   plane is the exact opposite, and the tie rule gives each sample to just one of the two. */
static bool inside_edge(ScreeVec edge, ScreeVec ray) {
    double side = scree_dot(edge, ray);
    return side > 0 || (side == 0 && (edge.x > 0 || (edge.x == 0 && edge.y > 0)));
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

static Span triangle_columns(const Canvas *canvas, const ScreeVec edges[3], double ray_y) {
    double low = -INFINITY;
    double high = INFINITY;
    for (int i = 0; i < 3; i++) {
        double crossing = -(edges[i].y * ray_y + edges[i].z) / edges[i].x;
        low = edges[i].x > 0 ? fmax(low, crossing) : low;
        high = edges[i].x < 0 ? fmin(high, crossing) : high;
    }
    return span_of(canvas, canvas->width, low, high);
}

static void veil(Sample *sample, double depth, ScreeVec color) {
    sample->layers++;
    sample->veil += (float)depth;
    sample->veil_color[0] += (float)(depth * color.x);
    sample->veil_color[1] += (float)(depth * color.y);
    sample->veil_color[2] += (float)(depth * color.z);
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
    for (int i = 0; i < 3; i++) {
        edges[i] = scree_scale(scree_cross(corners[i], corners[(i + 1) % 3]), away);
    }
    color = scree_scale(color, 0.75 - 0.28 * away * scree_dot(normal, to_light));
    ScreeVec nearness = scree_scale(normal, canvas->unit / offset);
    double thickness = -log1p(-opacity);

    Span rows = triangle_rows(canvas, corners);
    for (int y = rows.first; y < rows.end; y++) {
        Sample *row = sample_row(canvas, y);
        ScreeVec ray = {0, -ray_at(canvas, canvas->height, y), 1};
        Span columns = triangle_columns(canvas, edges, ray.y);
        for (int x = columns.first; x < columns.end; x++) {
            ray.x = ray_at(canvas, canvas->width, x);
            if (scree_dot(nearness, ray) <= row[x].nearness || !inside_edge(edges[0], ray) ||
                !inside_edge(edges[1], ray) || !inside_edge(edges[2], ray)) {
                continue;
            }
            if (opacity >= 1) {
                paint(&row[x], scree_dot(nearness, ray), 0, color);
            } else {
                /* As glass does, a wall shows most where it is seen edge on. */
                veil(&row[x], thickness * 0.5 / (0.25 + fabs(scree_dot(normal, ray))), color);
            }
        }
    }
}

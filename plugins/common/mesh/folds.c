/* A grid of parallel lines goes through the solid, a few for each face. Each must enter and leave
   by turns. Unlike a test of faces in pairs, this is not misled by faces in one plane, and it tells
   how much is wrong. */
#include "folds.h"

#include <scree/revolution.h>

#include <stdlib.h>

enum { FEWEST_ROWS = 256, MOST_ROWS = 2048 };

typedef struct {
    int32_t line, winding; /* the second is 1 where it enters, and -1 where it leaves */
    double depth;
} Crossing;

typedef struct {
    ScreeVec corner, axes[3]; /* the last is along the lines */
    double spacing;
    int32_t rows;
    Crossing *crossings;
    size_t count, capacity;
} Lines;

static Lines lines_through(const Solid *solid) {
    Lines lines = {
        .rows = (int32_t)scree_clamp(2 * sqrt((double)solid->soup.count), FEWEST_ROWS, MOST_ROWS)};
    double size = scree_distance(solid->low, solid->high);
    lines.spacing = size / lines.rows;
    lines.axes[2] = scree_unit_or(odd_ray(), odd_ray());
    lines.axes[0] = scree_outward(scree_vec(0.83, -0.47, 0.29), lines.axes[2]);
    lines.axes[1] = scree_cross(lines.axes[2], lines.axes[0]);
    /* A little further, so that no line meets the centre, where a mesh often has a vertex. */
    lines.corner = scree_add_scaled(solid->centre, scree_add(lines.axes[0], lines.axes[1]),
                                    -size / 2 - 0.382 * lines.spacing);
    return lines;
}

/* In spacings, so that the lines are at whole x and y. */
static ScreeVec project(const Lines *lines, ScreeVec point) {
    ScreeVec arm = scree_scale(scree_sub(point, lines->corner), 1 / lines->spacing);
    return scree_vec(scree_dot(arm, lines->axes[0]), scree_dot(arm, lines->axes[1]),
                     scree_dot(arm, lines->axes[2]));
}

/* Twice the area of a triangle. The two faces of an edge get it with opposite signs, exactly. */
static double area(ScreeVec a, ScreeVec b, int32_t x, int32_t y) {
    return (a.x - x) * (b.y - y) - (a.y - y) * (b.x - x);
}

static bool cross_face(Lines *lines, const Triangle *face) {
    ScreeVec a = project(lines, face->corners[0]);
    ScreeVec b = project(lines, face->corners[1]);
    ScreeVec c = project(lines, face->corners[2]);
    int32_t last_x = (int32_t)fmax(a.x, fmax(b.x, c.x));
    int32_t last_y = (int32_t)fmax(a.y, fmax(b.y, c.y));
    for (int32_t y = (int32_t)ceil(fmin(a.y, fmin(b.y, c.y))); y <= last_y; y++) {
        for (int32_t x = (int32_t)ceil(fmin(a.x, fmin(b.x, c.x))); x <= last_x; x++) {
            ScreeVec shares = {area(b, c, x, y), area(c, a, x, y), area(a, b, x, y)};
            double whole = shares.x + shares.y + shares.z;
            if (!(shares.x * whole > 0 && shares.y * whole > 0 && shares.z * whole > 0)) {
                continue;
            }
            Crossing *all =
                with_room(lines->crossings, lines->count, &lines->capacity, sizeof *all);
            if (all == NULL) {
                return false;
            }
            lines->crossings = all;
            all[lines->count++] = (Crossing){y * (lines->rows + 1) + x, whole < 0 ? 1 : -1,
                                             scree_dot(shares, scree_vec(a.z, b.z, c.z)) / whole};
        }
    }
    return true;
}

static int by_place(const void *first, const void *second) {
    const Crossing *a = first;
    const Crossing *b = second;
    return a->line != b->line ? a->line - b->line : (a->depth > b->depth) - (a->depth < b->depth);
}

/* Follows the line of `*next`, and moves that past it. One that has slipped through a seam does not
   end outside, and tells nothing. */
static Fold follow(const Lines *lines, size_t *next) {
    const Crossing *end = lines->crossings + lines->count;
    const Crossing *at = lines->crossings + *next;
    div_t line = div(at->line, lines->rows + 1);
    ScreeVec start =
        scree_add_scaled(scree_scale(lines->axes[0], line.rem), lines->axes[1], line.quot);
    Fold fold = {0};
    int32_t winding = at->winding;
    for (; at + 1 < end && at[1].line == at->line; winding += (++at)->winding) {
        double thickness = (at[1].depth - at->depth) * lines->spacing;
        if ((winding < 0 || winding > 1) && thickness > fold.thickness) {
            ScreeVec middle =
                scree_add_scaled(start, lines->axes[2], (at->depth + at[1].depth) / 2);
            fold = (Fold){scree_add_scaled(lines->corner, middle, lines->spacing), thickness};
        }
    }
    *next = (size_t)(at + 1 - lines->crossings);
    return winding == 0 ? fold : (Fold){0};
}

bool find_fold(const Solid *solid, Fold *fold) {
    Lines lines = lines_through(solid);
    bool done = true;
    for (size_t i = 0; done && i < solid->soup.count; i++) {
        done = cross_face(&lines, &solid->soup.triangles[i]);
    }
    *fold = (Fold){0};
    if (lines.crossings == NULL) {
        return done;
    }
    qsort(lines.crossings, lines.count, sizeof(Crossing), by_place);
    for (size_t next = 0; next < lines.count;) {
        Fold found = follow(&lines, &next);
        *fold = found.thickness > fold->thickness ? found : *fold;
    }
    free(lines.crossings);
    return done;
}

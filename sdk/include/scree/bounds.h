/* The part of space that is worth showing: the bulk of the particles, and the walls near them. */
#ifndef SCREE_BOUNDS_H
#define SCREE_BOUNDS_H

#include <scree/frame.h>

#include <stdlib.h>

#define SCREE_SAMPLE_SIZE 2048

typedef struct ScreeBounds {
    double low[3], high[3];
} ScreeBounds;

/* An even sample of a stream of numbers, for its quantiles. */
typedef struct ScreeSample {
    double values[SCREE_SAMPLE_SIZE];
    size_t count;
    uint64_t seen;
    double least, greatest;
} ScreeSample;

static inline void scree_sample_begin(ScreeSample *sample) {
    sample->count = 0;
    sample->seen = 0;
    sample->least = INFINITY;
    sample->greatest = -INFINITY;
}

/* Reservoir sampling, with the golden ratio's multiples in place of random draws. */
static inline void scree_sample_add(ScreeSample *sample, double value) {
    sample->least = fmin(sample->least, value);
    sample->greatest = fmax(sample->greatest, value);
    sample->seen++;
    if (sample->count < SCREE_SAMPLE_SIZE) {
        sample->values[sample->count++] = value;
        return;
    }
    uint64_t place = ((sample->seen * UINT64_C(0x9e3779b97f4a7c15)) >> 16U) % sample->seen;
    if (place < SCREE_SAMPLE_SIZE) {
        sample->values[place] = value;
    }
}

static inline int scree_rising_(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The range without a share of the numbers at each end. The sample must not be empty. */
static inline void scree_sample_range(ScreeSample *sample, double share, double *low,
                                      double *high) {
    qsort(sample->values, sample->count, sizeof(double), scree_rising_);
    size_t cut = (size_t)(share * (double)sample->count);
    *low = sample->values[cut];
    *high = sample->values[sample->count - 1 - cut];
}

static inline ScreeBounds scree_no_bounds(void) {
    ScreeBounds bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    return bounds;
}

static inline void scree_bounds_add(ScreeBounds *bounds, ScreeVec point) {
    for (int axis = 0; axis < 3; axis++) {
        bounds->low[axis] = fmin(bounds->low[axis], scree_component(point, axis));
        bounds->high[axis] = fmax(bounds->high[axis], scree_component(point, axis));
    }
}

/* Corner 0 is the lowest, and 7 the highest. */
static inline ScreeVec scree_bounds_corner(const ScreeBounds *bounds, unsigned corner) {
    return scree_vec((corner & 1U ? bounds->high : bounds->low)[0],
                     (corner & 2U ? bounds->high : bounds->low)[1],
                     (corner & 4U ? bounds->high : bounds->low)[2]);
}

static inline ScreeVec scree_bounds_centre(const ScreeBounds *bounds) {
    return scree_scale(scree_add(scree_bounds_corner(bounds, 0), scree_bounds_corner(bounds, 7)),
                       0.5);
}

/* The longest side; 0 for no bounds. */
static inline double scree_bounds_size(const ScreeBounds *bounds) {
    double size = 0;
    for (int axis = 0; axis < 3; axis++) {
        size = fmax(size, bounds->high[axis] - bounds->low[axis]);
    }
    return size;
}

static inline void scree_bounds_pad(ScreeBounds *bounds, double margin) {
    for (int axis = 0; axis < 3; axis++) {
        bounds->low[axis] -= margin;
        bounds->high[axis] += margin;
    }
}

/* Adds the wall's furthest point in a direction. False if the wall has no end there. */
static inline bool scree_bounds_probe_(ScreeBounds *bounds, const ScreeWallView *wall,
                                       ScreeVec from, ScreeVec direction, double scale) {
    ScreeVec far = wall->nearest(wall, scree_add_scaled(from, direction, 1e6 * scale));
    ScreeVec further = wall->nearest(wall, scree_add_scaled(from, direction, 2e6 * scale));
    bool ends = scree_distance(far, further) <= 1e-2 * (scale + scree_distance(far, from));
    if (ends) {
        scree_bounds_add(bounds, far);
    }
    return ends;
}

/* Adds a finite wall and returns true. Of an infinite one it adds the cross-section by `from`.
   `scale` is some length of the scene, right to a factor of a thousand. */
static inline bool scree_bounds_add_wall(ScreeBounds *bounds, const ScreeWallView *wall,
                                         ScreeVec from, double scale) {
    scale = isfinite(wall->bound) ? fmax(scale, wall->bound) : scale;
    bool finite = true;
    scree_bounds_add(bounds, wall->nearest(wall, from));
    for (int side = 0; side < 6; side++) {
        double sign = side < 3 ? 1 : -1;
        ScreeVec out =
            scree_vec(sign * (side % 3 == 0), sign * (side % 3 == 1), sign * (side % 3 == 2));
        finite = scree_bounds_probe_(bounds, wall, from, out, scale) && finite;
        out = scree_unit_or(scree_across(out, wall->axis), out);
        scree_bounds_probe_(bounds, wall, from, out, scale);
    }
    return finite;
}

/* Leaves out a share of the particles on each side, if they lie well away from the rest. */
static inline ScreeBounds scree_particle_bounds(ScreeFrame *frame, double strays) {
    ScreeSample samples[3];
    for (int axis = 0; axis < 3; axis++) {
        scree_sample_begin(&samples[axis]);
    }
    ScreeBounds whole = scree_no_bounds();
    double largest = 0;
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        ScreeVec reach = scree_vec(p->radius, p->radius, p->radius);
        scree_bounds_add(&whole, scree_sub(p->position, reach));
        scree_bounds_add(&whole, scree_add(p->position, reach));
        largest = fmax(largest, p->radius);
        for (int axis = 0; axis < 3; axis++) {
            scree_sample_add(&samples[axis], scree_component(p->position, axis));
        }
    }
    if (samples[0].count < 10) {
        scree_bounds_pad(&whole, 2 * largest);
        return whole;
    }
    ScreeBounds bulk;
    for (int axis = 0; axis < 3; axis++) {
        scree_sample_range(&samples[axis], strays, &bulk.low[axis], &bulk.high[axis]);
    }
    double near = 0.25 * scree_bounds_size(&bulk) + 2 * largest;
    for (int axis = 0; axis < 3; axis++) {
        double low = bulk.low[axis];
        double high = bulk.high[axis];
        bulk.low[axis] = whole.low[axis] >= low - near ? whole.low[axis] : low - largest;
        bulk.high[axis] = whole.high[axis] <= high + near ? whole.high[axis] : high + largest;
    }
    return bulk;
}

/* The particles, the periodic box and every visible wall. Never empty or flat. */
static inline ScreeBounds scree_scene_bounds(ScreeFrame *frame, double strays) {
    ScreeBounds bounds = scree_particle_bounds(frame, strays);
    double scale = scree_bounds_size(&bounds);
    ScreeVec centre = scree_bounds_centre(&bounds);
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        if (wall->opacity > 0) {
            scree_bounds_add_wall(&bounds, wall, scale > 0 ? centre : wall->origin,
                                  scale > 0 ? scale : 1);
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        if (frame->periodic[axis]) {
            bounds.low[axis] = frame->low[axis];
            bounds.high[axis] = frame->high[axis];
        } else if (bounds.low[axis] > bounds.high[axis]) {
            bounds.low[axis] = bounds.high[axis] = 0;
        }
    }
    double size = scree_bounds_size(&bounds) > 0 ? scree_bounds_size(&bounds) : 1;
    for (int axis = 0; axis < 3; axis++) {
        bool flat = scale == 0 && bounds.high[axis] - bounds.low[axis] < 1e-3 * size;
        bounds.low[axis] -= (flat ? 0.4 : 0.01) * size;
        bounds.high[axis] += (flat ? 0.4 : 0.01) * size;
    }
    return bounds;
}

/* Bounds for a series of frames, which begin as all zeros. They stay as they are until a wall or a
   tenth of the particles is well outside, and then widen with room to spare. */
static inline void scree_keep_bounds(ScreeBounds *kept, ScreeFrame *frame) {
    double size = scree_bounds_size(kept);
    if (size == 0) {
        *kept = scree_scene_bounds(frame, 0.02);
        return;
    }
    ScreeBounds now = scree_scene_bounds(frame, 0.1);
    double spare = 0.3 * scree_bounds_size(&now);
    for (int axis = 0; axis < 3; axis++) {
        if (now.low[axis] < kept->low[axis] - 0.25 * size) {
            kept->low[axis] = now.low[axis] - spare;
        }
        if (now.high[axis] > kept->high[axis] + 0.25 * size) {
            kept->high[axis] = now.high[axis] + spare;
        }
    }
}

#endif

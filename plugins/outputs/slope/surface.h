/* The surface of a bed: its highest particle in each of a row of bins. */
#ifndef SLOPE_SURFACE_H
#define SLOPE_SURFACE_H

#include <scree/frame.h>

typedef struct {
    ScreeVec across, up;
    double low, high; /* along `across` */
    size_t bins;

    /* A bed particle is free, and has so many others within so many diameters. */
    int64_t neighbours;
    double within;
    double largest_radius;
} Strip;

typedef struct {
    double position, height; /* the height of an empty bin is -INFINITY */
} Top;

/* Fills a top for each bin. False without memory. */
bool find_surface(const Strip *strip, ScreeFrame *frame, Top *tops);

#endif

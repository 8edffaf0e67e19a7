/* The scan of neighbours, which runs in vector lanes, in a version for each processor. */
#ifndef KERNEL_EVENTS_SCANS_H
#define KERNEL_EVENTS_SCANS_H

#include "physics/world.h"

/* A particle's first contact with its free neighbours. Of two at one time, the lower id's. */
typedef struct {
    double time;      /* INFINITY if there is none */
    uint32_t partner; /* always an index */
} Meeting;

/* `neighbours` is padded with `index` to a whole block. */
typedef struct {
    const uint32_t *neighbours;
    uint32_t count, index;
} Scanned;

typedef struct {
    /* No other contact is sooner than `*second`. */
    Meeting (*one)(const World *world, Scanned particle, double now, double *second);

    /* For two whose stamps are `now`. */
    void (*two)(const World *world, const Scanned *pair, double now, Meeting *meetings,
                double *seconds);
} PairScans;

typedef struct {
    PairScans open, periodic;
} Scans;

PairScans scans_for(VectorWidth width, bool periodic);

/* The reference, to which a vector scan leaves ties and distant pairs. */
Meeting scan_portable(const World *world, Scanned particle, double now, double *second);
void scan_two_portable(const World *world, const Scanned *pair, double now, Meeting *meetings,
                       double *seconds);

#if defined(__x86_64__)
extern const Scans scans_avx2, scans_avx512;
#endif

#endif

/* Tests a plugin against the contract of its kind, with seeded random trials. */
#ifndef TOOLS_CONFORMANCE_CONFORMANCE_H
#define TOOLS_CONFORMANCE_CONFORMANCE_H

#include "loader/manifest.h"

#include <stdio.h>

typedef struct {
    uint64_t seed;
    int64_t trials;
    double patience; /* seconds without progress that count as a hang */
} TestOptions;

/* Tries each sample of the manifest in a process of its own, and adds a line for each to `passes`.
   A breach is STATUS_FAILED, and prints a config that shows it. */
bool conformance_test(const Manifest *manifest, const TestOptions *options, FILE *passes,
                      Error *error);

#endif

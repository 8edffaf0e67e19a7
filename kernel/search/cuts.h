/* Orders balls by recursive cuts across their longest extent, so that each run of `group` of them,
   each run of `fan` such groups, and so on up, is compact. */
#ifndef KERNEL_SEARCH_CUTS_H
#define KERNEL_SEARCH_CUTS_H

#include "search/tree.h"

typedef struct {
    float at[3];
    uint32_t number;
} Point;

/* Free with `pages_free`. */
Point *cut_into_groups(const BallSource *source, size_t group, size_t fan, size_t *count);

#endif

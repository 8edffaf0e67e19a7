/* The further numbers that every particle of a run carries, as plugins have registered them. */
#ifndef KERNEL_LOADER_PROPERTIES_H
#define KERNEL_LOADER_PROPERTIES_H

#include "base/memory.h"

/* All zeros is none. */
typedef struct {
    ARRAY(char *) names;
    ARRAY(double) fallbacks;
    size_t held;    /* the last so many, before the material, are the kernel's own */
    bool is_closed; /* particles exist, so no more can be added */
} Properties;

/* -1 if there is none of that name. */
int properties_find(const Properties *properties, const char *name);

/* Its index, new or old. -1 if it is new and comes too late. */
int properties_register(Properties *properties, const char *name, double fallback);

void properties_free(Properties *properties);

#endif

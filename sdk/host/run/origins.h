/* Where each new particle came from, for messages. Rows in sequence take one record. */
#ifndef HOST_RUN_ORIGINS_H
#define HOST_RUN_ORIGINS_H

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    int64_t first_id;
    uint32_t count, file;
    long line, lines_each;
} OriginRun;

typedef struct {
    ARRAY(OriginRun) runs;
    ARRAY(char *) files;
} Origins;

void origins_free(Origins *origins);
void origins_add(Origins *origins, int64_t id, Where where);

/* The place of the particle with this id, passing over `skip` earlier ones. No file if none. */
Where origins_find(const Origins *origins, int64_t id, size_t skip);

#endif

/* Records of events, for outputs. Each rank keeps a batch, which goes to the first when one is
   full, and before every observation and checkpoint. */
#ifndef HOST_RUN_RECORDS_H
#define HOST_RUN_RECORDS_H

#include "base/threshold.h"
#include "parallel/ranks.h"

enum { RECORDS_BATCH_BYTES = THRESHOLD(1 << 20, 256) };

/* Every record begins with this. */
typedef struct {
    double drift_start, stamp; /* these order events exactly, where their sum is rounded */
    int64_t id;
} Moment;

/* Every rank calls it. True on the first, if there are any: it then holds all, in order. */
bool records_gather(const Ranks *ranks, Bytes *records, size_t size);

#endif

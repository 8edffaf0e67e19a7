/* The event queue: each particle's next time, earliest first.

   It is a calendar queue (Brown, Communications of the ACM, 1988) over one span of time, whose
   buckets are only appended to. The next bucket is opened into a sorted run, which shows what to
   prefetch; what is then scheduled within the run goes to a heap. Nothing is ever taken out early:
   an entry that was superseded is known by its time. Times beyond the span are not kept, so when it
   runs out the caller restarts the queue from every particle's time. */
#ifndef KERNEL_EVENTS_QUEUE_H
#define KERNEL_EVENTS_QUEUE_H

#include "base/memory.h"

#include <math.h>

typedef struct {
    double time;
    uint32_t index;
    uint32_t bin; /* while its bucket is being sorted */
} Entry;

enum { CHUNK_ENTRIES = 21, TRAY_ENTRIES = 64 };

/* Four cache lines of a bucket. */
typedef struct {
    double times[CHUNK_ENTRIES];
    uint32_t indices[CHUNK_ENTRIES];
    uint32_t earlier; /* the bucket's chunk before this one, or 0 */
} Chunk;

typedef struct {
    uint32_t chunk, room;
} Bucket;

typedef ARRAY(Entry) Entries;

typedef struct {
    Bucket *buckets;
    Chunk *chunks;
    double start, buckets_per_time;
    double end;           /* of the span, in buckets */
    double late_before;   /* the end of those that are open */
    uint32_t next_bucket; /* to be opened */
    uint32_t bucket_count, chunk_count, chunk_capacity, spare_chunk;
    bool overflowed; /* the span holds too much, and must end before time goes on */

    double rate;   /* entries in unit time, as last seen */
    size_t opened; /* this span */

    Entries run; /* from `front` on, and closed by an entry at INFINITY */
    size_t front, lookahead;
    Entries late;     /* a binary heap */
    double late_time; /* its first, or INFINITY */

    size_t tray_count;
    Entry tray[TRAY_ENTRIES];
    Entries unsorted;
    ARRAY(uint32_t) bins;
} Queue;

void queue_free(Queue *queue);

/* Empties the queue for a span from `start`, sized for so many particles. Times after `horizon` may
   be dropped. The run will show `lookahead` entries. */
void queue_restart(Queue *queue, double start, double horizon, size_t particles, size_t lookahead);

void queue_push_late(Queue *queue, double time, uint32_t index);
Entry queue_pop_late(Queue *queue);
void queue_file_tray(Queue *queue);
void queue_open_buckets(Queue *queue);

static inline double queue_place(const Queue *queue, double time) {
    return (time - queue->start) * queue->buckets_per_time;
}

/* Whether every entry up to `time` is in this span. */
static inline bool queue_reaches(const Queue *queue, double time) {
    return queue_place(queue, time) < queue->end;
}

/* An entry waits in the tray until a bucket is opened. Were it filed at once, the address of that
   store would hang on a square root and a division, and hold up every load after it. */
static inline void queue_push(Queue *queue, double time, uint32_t index) {
    if (queue_place(queue, time) < queue->late_before) {
        queue_push_late(queue, time, index);
        return;
    }
    queue->tray[queue->tray_count++] = (Entry){time, index, 0};
    if (queue->tray_count == TRAY_ENTRIES) {
        queue_file_tray(queue);
    }
}

/* The first time, or INFINITY when the span is over. */
static inline double queue_first_time(Queue *queue) {
    if (queue->run.count - queue->front <= queue->lookahead + 1 &&
        queue->next_bucket < queue->bucket_count) {
        queue_open_buckets(queue);
    }
    double time = queue->run.items[queue->front].time;
    return time < queue->late_time ? time : queue->late_time;
}

/* Only after `queue_first_time` gave a time. */
static inline Entry queue_pop(Queue *queue) {
    const Entry *first = &queue->run.items[queue->front];
    if (queue->late_time < first->time) {
        return queue_pop_late(queue);
    }
    queue->front++;
    return *first;
}

/* The entry of the run that is so many from its front. */
static inline const Entry *queue_peek(const Queue *queue, size_t ahead) {
    size_t place = queue->front + ahead;
    return &queue->run.items[place < queue->run.count ? place : queue->run.count - 1];
}

#endif

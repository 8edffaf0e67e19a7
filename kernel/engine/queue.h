/* The event queue: each particle's next time, earliest first.

   It is a calendar of one "year" of buckets. The next few buckets are opened into a sorted run,
   which shows what to prefetch; what is then scheduled among them goes to a heap. Nothing is ever
   taken out early: an entry that was superseded is known by its time. Times beyond the year are not
   kept, so when the year runs out the caller starts another from every particle's time. */
#ifndef KERNEL_ENGINE_QUEUE_H
#define KERNEL_ENGINE_QUEUE_H

#include "base/memory.h"

#include <math.h>

typedef struct {
    double time;
    uint32_t index;
    uint32_t next; /* in its bucket */
} Entry;

typedef struct {
    Entry *nodes; /* node 0 ends a chain */
    uint32_t *heads;
    uint32_t node_count, node_capacity, spare_node;
    uint32_t bucket_count, bucket_capacity, next_bucket;
    double start, buckets_per_time;
    double horizon;  /* nothing from this time on is wanted */
    bool overflowed; /* the year holds too much, and must end before time goes on */

    double rate;   /* entries in unit time, as last seen */
    size_t opened; /* this year */

    ARRAY(Entry) run; /* from `front` on, and closed by an entry at INFINITY */
    size_t front;
    ARRAY(Entry) late; /* a binary heap */
    double late_time;  /* its first, or INFINITY */
} Queue;

enum { QUEUE_LOOKAHEAD = 12 };

void queue_free(Queue *queue);

/* Empties the queue for a year from `start`, sized for so many particles. */
void queue_start_year(Queue *queue, double start, double horizon, size_t particles);

void queue_push_late(Queue *queue, double time, uint32_t index);
Entry queue_pop_late(Queue *queue);
void queue_open_buckets(Queue *queue);

static inline void queue_push(Queue *queue, double time, uint32_t index) {
    double place = (time - queue->start) * queue->buckets_per_time;
    if (!(place < queue->bucket_count && time < queue->horizon)) {
        return;
    }
    if (place < queue->next_bucket) {
        queue_push_late(queue, time, index);
        return;
    }
    uint32_t node = queue->spare_node;
    if (node) {
        queue->spare_node = queue->nodes[node].next;
    } else if (queue->node_count < queue->node_capacity) {
        node = queue->node_count++;
    } else {
        queue->overflowed = true;
        return;
    }
    uint32_t *head = &queue->heads[(uint32_t)place];
    queue->nodes[node] = (Entry){time, index, *head};
    *head = node;
}

/* The first time, or INFINITY when the year is over. */
static inline double queue_first_time(Queue *queue) {
    if (queue->run.count - queue->front <= QUEUE_LOOKAHEAD &&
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

/* Whether every entry before `time` is in this year. */
static inline bool queue_reaches(const Queue *queue, double time) {
    return (time - queue->start) * queue->buckets_per_time < queue->bucket_count;
}

/* The entry that is about so many away, for prefetching. */
static inline const Entry *queue_peek(const Queue *queue, size_t ahead) {
    size_t place = queue->front + ahead;
    return &queue->run.items[place < queue->run.count ? place : queue->run.count - 1];
}

#endif

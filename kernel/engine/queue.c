#include "engine/queue.h"

#include "base/pages.h"

#include <string.h>

static const double ENTRIES_PER_BUCKET = 2;

/* A longer disorder than this is left to qsort, so that many events at one time cost n log n. */
enum { LONGEST_INSERTION = 48 };

static const Entry CLOSING = {INFINITY, 0, 0};

void queue_free(Queue *queue) {
    pages_free(queue->nodes);
    pages_free(queue->heads);
    free(queue->run.items);
    free(queue->late.items);
    *queue = (Queue){.rate = queue->rate};
}

/* The rate of the year that ends. It changes by a bounded factor, as a lull or burst may be short.
 */
static void learn_rate(Queue *queue, double now) {
    if (queue->next_bucket > 0) {
        double elapsed = queue->next_bucket / queue->buckets_per_time;
        if (queue->overflowed && now > queue->start) {
            elapsed = fmin(elapsed, now - queue->start);
        }
        double seen = (double)queue->opened / elapsed;
        queue->rate = fmin(fmax(seen, queue->rate / 8), queue->rate * 4096);
    }
}

void queue_start_year(Queue *queue, double start, double horizon, size_t particles) {
    if (particles + particles / 2 + 64 > queue->node_capacity) {
        queue->node_capacity = (uint32_t)(particles + particles / 2 + 64);
        queue->bucket_capacity = (uint32_t)(particles + 16);
        queue->nodes = pages_resize(queue->nodes, queue->node_capacity, sizeof(Entry));
        queue->heads = pages_resize(queue->heads, queue->bucket_capacity + 8U, sizeof(uint32_t));
    }
    learn_rate(queue, start);
    memset(queue->heads + queue->next_bucket, 0,
           (queue->bucket_count - queue->next_bucket) * sizeof *queue->heads);

    double span = fmax(horizon - start, 0x1p-900);
    if (queue->rate == 0) {
        queue->rate = queue->bucket_capacity * ENTRIES_PER_BUCKET / span;
    }
    queue->buckets_per_time = fmax(fmin(queue->rate / ENTRIES_PER_BUCKET, 0x1p900), 0.5 / span);
    queue->bucket_count =
        (uint32_t)fmin(span * queue->buckets_per_time + 1, queue->bucket_capacity);
    queue->start = start;
    queue->horizon = horizon;
    queue->next_bucket = 0;
    queue->node_count = 1;
    queue->spare_node = 0;
    queue->overflowed = false;
    queue->opened = 0;
    queue->late.count = 0;
    queue->late_time = INFINITY;
    queue->front = 0;
    queue->run.count = 0;
    *ARRAY_PUSH(queue->run) = CLOSING;
}

void queue_push_late(Queue *queue, double time, uint32_t index) {
    size_t place = queue->late.count;
    ARRAY_RESERVE(queue->late, place + 1);
    Entry *heap = queue->late.items;
    for (; place > 0 && time < heap[(place - 1) / 2].time; place = (place - 1) / 2) {
        heap[place] = heap[(place - 1) / 2];
    }
    heap[place] = (Entry){time, index, 0};
    queue->late.count++;
    queue->late_time = heap[0].time;
}

Entry queue_pop_late(Queue *queue) {
    Entry *heap = queue->late.items;
    Entry first = heap[0];
    size_t count = --queue->late.count;
    Entry moved = heap[count];
    size_t place = 0;
    for (size_t child = 1; child < count; child = 2 * place + 1) {
        child += child + 1 < count && heap[child + 1].time < heap[child].time;
        if (!(heap[child].time < moved.time)) {
            break;
        }
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = moved;
    queue->late_time = count ? heap[0].time : INFINITY;

    /* Buckets far too wide leave all the work to the heap, so such a year is cut short. */
    if (++queue->opened > 4 * (size_t)queue->node_capacity && first.time > queue->start) {
        queue->overflowed = true;
    }
    return first;
}

static int by_time(const void *a, const void *b) {
    double first = ((const Entry *)a)->time;
    double second = ((const Entry *)b)->time;
    return (first > second) - (first < second);
}

static void sort(Entry *entries, size_t count) {
    if (count > LONGEST_INSERTION) {
        qsort(entries, count, sizeof *entries, by_time);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        Entry entry = entries[i];
        size_t place = i;
        for (; place > 0 && entry.time < entries[place - 1].time; place--) {
            entries[place] = entries[place - 1];
        }
        entries[place] = entry;
    }
}

void queue_open_buckets(Queue *queue) {
    size_t kept = queue->run.count - 1 - queue->front;
    memmove(queue->run.items, queue->run.items + queue->front, kept * sizeof(Entry));
    queue->front = 0;
    queue->run.count = kept;
    while (queue->run.count < 2 * (size_t)QUEUE_LOOKAHEAD &&
           queue->next_bucket < queue->bucket_count) {
        uint32_t *head = &queue->heads[queue->next_bucket++];
        __builtin_prefetch(&queue->nodes[head[7]]);
        __builtin_prefetch(&queue->nodes[queue->nodes[head[3]].next]);
        for (uint32_t node = *head; node;) {
            Entry entry = queue->nodes[node];
            *ARRAY_PUSH(queue->run) = entry;
            queue->nodes[node].next = queue->spare_node;
            queue->spare_node = node;
            node = entry.next;
        }
        *head = 0;
    }
    sort(queue->run.items + kept, queue->run.count - kept);
    queue->opened += queue->run.count - kept;
    *ARRAY_PUSH(queue->run) = CLOSING;
}

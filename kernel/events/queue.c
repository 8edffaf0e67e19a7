#include "events/queue.h"

#include "base/heap.h"
#include "base/pages.h"
#include "base/threshold.h"

#include <string.h>

/* Entries in a span, for each particle. */
enum { SPAN_ENTRIES = 3 };

/* A bucket holds this share of the particles. More would send too many entries to the heap. */
static const double BUCKET_SHARE = 1.0 / 128;
enum { SMALLEST_BUCKET = 8, LARGEST_BUCKET = 1024 };

/* A fuller bin than this is left to qsort, so that many events at one time cost n log n. */
enum { FULLEST_BIN = THRESHOLD(32, 2) };

static const Entry CLOSING = {INFINITY, 0, 0};

void queue_free(Queue *queue) {
    pages_free(queue->chunks);
    pages_free(queue->buckets);
    free(queue->run.items);
    free(queue->late.items);
    free(queue->unsorted.items);
    free(queue->bins.items);
    *queue = (Queue){.rate = queue->rate};
}

/* The rate of the span that ends. It changes by a bounded factor, as a lull or burst may be short.
 */
static void learn_rate(Queue *queue, double now) {
    if (queue->next_bucket > 0 && queue->end > 0) {
        double elapsed = fmin(queue->next_bucket, queue->end) / queue->buckets_per_time;
        if (queue->overflowed && now > queue->start) {
            elapsed = fmin(elapsed, now - queue->start);
        }
        double seen = (double)queue->opened / elapsed;
        queue->rate = fmin(fmax(seen, queue->rate / 8), queue->rate * 4096);
    }
}

void queue_restart(Queue *queue, double start, double horizon, size_t particles, size_t lookahead) {
    double bucket_size =
        fmin(fmax(BUCKET_SHARE * (double)particles, SMALLEST_BUCKET), LARGEST_BUCKET);
    size_t buckets = (size_t)(SPAN_ENTRIES * (double)particles / bucket_size) + 8;
    queue->chunk_capacity = (uint32_t)(2 * particles / CHUNK_ENTRIES + buckets + 8);
    queue->chunks = pages_resize(queue->chunks, queue->chunk_capacity, sizeof(Chunk));
    queue->buckets = pages_resize(queue->buckets, buckets + 2, sizeof(Bucket));

    learn_rate(queue, start);
    double span = fmax(horizon - start, 0x1p-900);
    if (queue->rate == 0) {
        queue->rate = (double)buckets * bucket_size / span;
    }
    queue->buckets_per_time = fmax(fmin(queue->rate / bucket_size, 0x1p900), 0.5 / span);
    queue->start = start;
    queue->end = fmin(queue_place(queue, horizon) * (1 + 1e-9) + 1e-9, (double)buckets);
    queue->bucket_count = (uint32_t)fmax(queue->end, 0) + 1;
    memset(queue->buckets, 0, queue->bucket_count * sizeof *queue->buckets);
    queue->tray_count = 0;
    queue->late_before = 0;
    queue->next_bucket = 0;
    queue->chunk_count = 1;
    queue->spare_chunk = 0;
    queue->overflowed = false;
    queue->opened = 0;
    queue->late.count = 0;
    queue->late_time = INFINITY;
    queue->lookahead = lookahead;
    queue->front = 0;
    queue->run.count = 0;
    *ARRAY_PUSH(queue->run) = CLOSING;
}

static bool extend(Queue *queue, Bucket *bucket) {
    uint32_t chunk = queue->spare_chunk;
    if (chunk) {
        queue->spare_chunk = queue->chunks[chunk].earlier;
    } else if (queue->chunk_count < queue->chunk_capacity) {
        chunk = queue->chunk_count++;
    } else {
        queue->overflowed = true;
        return false;
    }
    queue->chunks[chunk].earlier = bucket->chunk;
    *bucket = (Bucket){chunk, CHUNK_ENTRIES};
    return true;
}

void queue_file_tray(Queue *queue) {
    Entry *tray = queue->tray;
    size_t kept = 0;
    for (size_t i = 0; i < queue->tray_count; i++) {
        Entry entry = tray[i];
        tray[kept] = entry;
        kept += queue_place(queue, entry.time) < queue->end;
    }
    queue->tray_count = 0;
    for (size_t i = 0; i < kept; i++) {
        Bucket *bucket = &queue->buckets[(uint32_t)queue_place(queue, tray[i].time)];
        if (bucket->room > 0 || extend(queue, bucket)) {
            Chunk *chunk = &queue->chunks[bucket->chunk];
            uint32_t place = CHUNK_ENTRIES - bucket->room--;
            chunk->times[place] = tray[i].time;
            chunk->indices[place] = tray[i].index;
        }
    }
}

static inline bool is_earlier(Entry a, Entry b) { return a.time < b.time; }

DEFINE_HEAP(late, Entries, Entry, is_earlier)

void queue_push_late(Queue *queue, double time, uint32_t index) {
    late_push(&queue->late, (Entry){time, index, 0});
    queue->late_time = queue->late.items[0].time;
}

Entry queue_pop_late(Queue *queue) {
    Entry first = late_pop(&queue->late);
    queue->late_time = queue->late.count ? queue->late.items[0].time : INFINITY;

    /* Buckets far too wide leave all the work to the heap, so such a span is cut short. */
    if (++queue->opened > 4 * (size_t)queue->chunk_capacity * CHUNK_ENTRIES &&
        first.time > queue->start) {
        queue->overflowed = true;
    }
    return first;
}

static int by_time(const void *a, const void *b) {
    double first = ((const Entry *)a)->time;
    double second = ((const Entry *)b)->time;
    return (first > second) - (first < second);
}

/* Moves the next bucket's entries to `unsorted`, and frees its chunks. */
static void empty_bucket(Queue *queue) {
    Bucket bucket = queue->buckets[queue->next_bucket++];
    queue->late_before = queue->next_bucket < queue->end ? queue->next_bucket : queue->end;
    queue->unsorted.count = 0;
    for (size_t count = CHUNK_ENTRIES - bucket.room; bucket.chunk; count = CHUNK_ENTRIES) {
        Chunk *chunk = &queue->chunks[bucket.chunk];
        uint32_t earlier = chunk->earlier;
        fetch_all_ahead(&queue->chunks[earlier], sizeof *chunk);
        ARRAY_RESERVE(queue->unsorted, queue->unsorted.count + count);
        Entry *entries = queue->unsorted.items + queue->unsorted.count;
        for (size_t i = 0; i < count; i++) {
            entries[i] = (Entry){chunk->times[i], chunk->indices[i], 0};
        }
        queue->unsorted.count += count;
        chunk->earlier = queue->spare_chunk;
        queue->spare_chunk = bucket.chunk;
        bucket.chunk = earlier;
    }
}

/* Deals the bucket into twice as many bins as it has entries, which leaves little for an insertion
   sort to do. */
static void sort_bucket(Queue *queue, Entry *sorted) {
    Entry *entries = queue->unsorted.items;
    size_t count = queue->unsorted.count;
    size_t bin_count = 2 * count + 1;
    ARRAY_RESERVE(queue->bins, bin_count);
    uint32_t *bins = memset(queue->bins.items, 0, bin_count * sizeof *bins);
    double first = queue->next_bucket - 1.0;
    for (size_t i = 0; i < count; i++) {
        entries[i].bin =
            (uint32_t)((queue_place(queue, entries[i].time) - first) * (double)(2 * count));
        bins[entries[i].bin]++;
    }
    uint32_t fullest = 0;
    for (uint32_t bin = 0, below = 0; bin < bin_count; bin++) {
        uint32_t size = bins[bin];
        bins[bin] = below;
        below += size;
        fullest = size > fullest ? size : fullest;
    }
    for (size_t i = 0; i < count; i++) {
        sorted[bins[entries[i].bin]++] = entries[i];
    }
    if (fullest > FULLEST_BIN) {
        qsort(sorted, count, sizeof *sorted, by_time);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        if (sorted[i].time < sorted[i - 1].time) {
            Entry entry = sorted[i];
            size_t place = i;
            for (; place > 0 && entry.time < sorted[place - 1].time; place--) {
                sorted[place] = sorted[place - 1];
            }
            sorted[place] = entry;
        }
    }
}

void queue_open_buckets(Queue *queue) {
    Entries *run = &queue->run;
    queue_file_tray(queue);
    run->count -= queue->front + 1;
    memmove(run->items, run->items + queue->front, run->count * sizeof(Entry));
    queue->front = 0;
    while (run->count <= queue->lookahead && queue->next_bucket < queue->bucket_count) {
        empty_bucket(queue);
        ARRAY_RESERVE(*run, run->count + queue->unsorted.count);
        sort_bucket(queue, run->items + run->count);
        run->count += queue->unsorted.count;
        queue->opened += queue->unsorted.count;
    }
    *ARRAY_PUSH(*run) = CLOSING;
}

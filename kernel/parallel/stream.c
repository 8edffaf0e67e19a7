#include "parallel/stream.h"

#include "base/pages.h"
#include "base/threshold.h"

/* Particles that the first rank holds for all the others together, and the fewest for one. */
enum { ALL_CHUNKS = THRESHOLD(1 << 12, 16), SMALLEST_CHUNK = THRESHOLD(32, 7) };

/* A message of one byte is a request; a longer one is new particles. */
enum { ASK_NEXT, ASK_REWIND, ASK_CLOSE };

/* Particles lie in order of place, so those next by id are fetched ahead. */
enum { AHEAD = 8 };

enum { RADIX_BITS = THRESHOLD(11, 3), RADIX = 1 << RADIX_BITS };

static size_t chunk_bytes(const Stream *stream) {
    size_t share = ALL_CHUNKS / (size_t)stream->ranks->count;
    return world_packed_size(stream->world) * (share > SMALLEST_CHUNK ? share : SMALLEST_CHUNK);
}

static void sort_by_id(Stream *stream) {
    const Body *bodies = stream->world->bodies;
    uint32_t *order = pages_resize(NULL, stream->present, sizeof *order);
    uint32_t *spare = pages_resize(NULL, stream->present, sizeof *spare);
    uint64_t all_bits = 0;
    for (uint32_t index = 0; index < stream->present; index++) {
        if (is_owned(&bodies[index])) {
            order[stream->count++] = index;
            all_bits |= (uint64_t)bodies[index].id;
        }
    }
    for (unsigned shift = 0; shift < 64 && all_bits >> shift; shift += RADIX_BITS) {
        uint32_t starts[RADIX + 1] = {0};
        for (size_t i = 0; i < stream->count; i++) {
            starts[((uint64_t)bodies[order[i]].id >> shift) % RADIX + 1]++;
        }
        for (size_t digit = 0; digit < RADIX; digit++) {
            starts[digit + 1] += starts[digit];
        }
        for (size_t i = 0; i < stream->count; i++) {
            spare[starts[((uint64_t)bodies[order[i]].id >> shift) % RADIX]++] = order[i];
        }
        uint32_t *sorted = spare;
        spare = order;
        order = sorted;
    }
    pages_free(spare);
    stream->order = order;
}

static bool pack_next(Stream *stream, Bytes *into) {
    if (!stream->order) {
        sort_by_id(stream);
    }
    if (stream->sent == stream->count) {
        return false;
    }
    if (stream->sent + AHEAD < stream->count) {
        fetch_ahead(&stream->world->tracks[stream->order[stream->sent + AHEAD]]);
        fetch_ahead(&stream->world->bodies[stream->order[stream->sent + AHEAD]]);
    }
    world_pack(stream->world, stream->order[stream->sent++], into);
    return true;
}

static void fill_chunk(Stream *stream, Bytes *chunk) {
    chunk->count = 0;
    while (chunk->count < chunk_bytes(stream) && pack_next(stream, chunk)) {
    }
}

static const Grain *grain_in(const Bytes *bytes, size_t at) {
    return (const Grain *)(const void *)(bytes->items + at);
}

static void add_all(Stream *stream, const Bytes *grains) {
    for (size_t at = 0; at < grains->count; at += world_packed_size(stream->world)) {
        const Grain *grain = grain_in(grains, at);
        world_add(stream->world, grain, packed_properties(grain));
    }
}

static void serve(Stream *stream) {
    Bytes message = {0};
    for (;;) {
        ranks_receive(stream->ranks, 0, &message);
        if (message.count != 1) {
            add_all(stream, &message);
        } else if (message.items[0] == ASK_NEXT) {
            fill_chunk(stream, &message);
            ranks_send(stream->ranks, 0, message.items, message.count);
        } else if (message.items[0] == ASK_REWIND) {
            stream->sent = 0;
        } else {
            break;
        }
    }
    free(message.items);
    pages_free(stream->order);
}

bool stream_open(Stream *stream, const Ranks *ranks, World *world) {
    *stream = (Stream){.ranks = ranks, .world = world, .present = world->count};
    if (ranks->rank > 0) {
        serve(stream);
        return false;
    }
    stream->feeds = allocate((size_t)ranks->count, sizeof *stream->feeds);
    return true;
}

static void ask(const Stream *stream, int rank, unsigned char request) {
    ranks_send(stream->ranks, rank, &request, 1);
}

static void flush(Stream *stream) {
    if (stream->next_taker == 0) {
        add_all(stream, &stream->outgoing);
    } else {
        ranks_send(stream->ranks, stream->next_taker, stream->outgoing.items,
                   stream->outgoing.count);
    }
    stream->outgoing.count = 0;
    stream->next_taker = (stream->next_taker + 1) % stream->ranks->count;
}

void stream_add(Stream *stream, const Grain *grain, const double *properties) {
    bytes_append(&stream->outgoing, grain, sizeof *grain);
    if (stream->world->property_count) {
        bytes_append(&stream->outgoing, properties, stream->world->property_count * sizeof(double));
    }
    if (stream->outgoing.count >= chunk_bytes(stream)) {
        flush(stream);
    }
}

void stream_close(Stream *stream) {
    flush(stream);
    for (int rank = 0; rank < stream->ranks->count; rank++) {
        free(stream->feeds[rank].chunk.items);
        if (rank > 0) {
            ask(stream, rank, ASK_CLOSE);
        }
    }
    free(stream->feeds);
    free((void *)stream->ready.items);
    free(stream->outgoing.items);
    pages_free(stream->order);
}

void stream_rewind(Stream *stream) {
    stream->sent = stream->taken = stream->ready.count = 0;
    for (int rank = 0; rank < stream->ranks->count; rank++) {
        Feed *feed = &stream->feeds[rank];
        *feed = (Feed){.chunk = {feed->chunk.items, 0, feed->chunk.capacity}};
        if (rank > 0) {
            ask(stream, rank, ASK_REWIND);
        }
    }
}

static int by_id(const void *a, const void *b) {
    int64_t first = (*(const Grain *const *)a)->body.id;
    int64_t second = (*(const Grain *const *)b)->body.id;
    return (first > second) - (first < second);
}

/* Readies all particles up to the lowest id at which some rank's chunk ends. */
static void merge(Stream *stream) {
    int64_t limit = INT64_MAX;
    for (int rank = 0; rank < stream->ranks->count; rank++) {
        Feed *feed = &stream->feeds[rank];
        if (feed->taken == feed->chunk.count && !feed->is_finished) {
            if (rank == 0) {
                fill_chunk(stream, &feed->chunk);
            } else {
                ask(stream, rank, ASK_NEXT);
                ranks_receive(stream->ranks, rank, &feed->chunk);
            }
            feed->taken = 0;
            feed->is_finished = feed->chunk.count < chunk_bytes(stream);
        }
        if (!feed->is_finished) {
            int64_t last =
                grain_in(&feed->chunk, feed->chunk.count - world_packed_size(stream->world))
                    ->body.id;
            limit = last < limit ? last : limit;
        }
    }
    stream->taken = stream->ready.count = 0;
    for (int rank = 0; rank < stream->ranks->count; rank++) {
        Feed *feed = &stream->feeds[rank];
        for (; feed->taken < feed->chunk.count &&
               grain_in(&feed->chunk, feed->taken)->body.id <= limit;
             feed->taken += world_packed_size(stream->world)) {
            *ARRAY_PUSH(stream->ready) = grain_in(&feed->chunk, feed->taken);
        }
    }
    if (stream->ready.count) {
        qsort((void *)stream->ready.items, stream->ready.count, sizeof(const Grain *), by_id);
    }
}

const Grain *stream_next(Stream *stream) {
    if (stream->ranks->count == 1) {
        Bytes *current = &stream->feeds[0].chunk;
        current->count = 0;
        return pack_next(stream, current) ? grain_in(current, 0) : NULL;
    }
    if (stream->taken == stream->ready.count) {
        merge(stream);
    }
    return stream->taken < stream->ready.count ? stream->ready.items[stream->taken++] : NULL;
}

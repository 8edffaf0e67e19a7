#include "checkpoint/file.h"

#include <zlib.h>

enum { WORD = 8, GRAIN_BYTES = 15 * WORD, BATCH = 512, PIECE = 1 << 16 };

/* "SCREECKP" */
static const uint64_t MAGIC = 0x504b434545524353U;

static const char CUT_SHORT[] = "it is cut short";
static const char BAD_CHECKSUM[] = "its checksum does not match";

/* Returns the host, which may not fit the body. */
static int64_t code_grain(Codec *codec, Grain *grain) {
    int64_t host = grain->body.host;
    codec_i64(codec, &grain->body.id);
    codec_i64(codec, &host);
    codec_vec(codec, &grain->track.position);
    codec_vec(codec, &grain->track.velocity);
    codec_vec(codec, &grain->body.spin);
    codec_double(codec, &grain->track.radius);
    codec_double(codec, &grain->body.mass);
    codec_double(codec, &grain->track.stamp);
    codec_double(codec, &grain->body.last_contact);
    return host;
}

static uint64_t add_to_checksum(uint64_t checksum, const Bytes *bytes) {
    return bytes->count ? crc32_z(checksum, bytes->items, bytes->count) : checksum;
}

static void put(FILE *file, Codec *codec, uint64_t *checksum) {
    *checksum = add_to_checksum(*checksum, &codec->bytes);
    if (codec->bytes.count) {
        fwrite(codec->bytes.items, 1, codec->bytes.count, file);
    }
    codec->bytes.count = 0;
}

static void put_checksum(FILE *file, Codec *codec, uint64_t *checksum) {
    put(file, codec, checksum);
    codec_u64(codec, checksum);
    put(file, codec, checksum);
    *checksum = 0;
}

void checkpoint_write(FILE *file, SavedState *state, GrainSource next, void *context) {
    Codec head = {0};
    Codec body = {0};
    uint64_t checksum = 0;
    state_code(&body, state);
    uint64_t opening[] = {MAGIC, CHECKPOINT_VERSION, body.bytes.count};
    for (size_t i = 0; i < COUNT_OF(opening); i++) {
        codec_u64(&head, &opening[i]);
    }
    put(file, &head, &checksum);
    put_checksum(file, &body, &checksum);
    for (const Grain *grain = next(context); grain && !ferror(file); grain = next(context)) {
        Grain copy = *grain;
        code_grain(&body, &copy);
        if (body.bytes.count >= (size_t)BATCH * GRAIN_BYTES) {
            put(file, &body, &checksum);
        }
    }
    put_checksum(file, &body, &checksum);
    free(head.bytes.items);
    free(body.bytes.items);
}

typedef struct {
    FILE *file;
    Codec codec;
    uint64_t checksum;
} Reader;

/* The buffer grows only as bytes arrive, whatever size the file claims. */
static bool get(Reader *reader, uint64_t size) {
    Bytes *bytes = &reader->codec.bytes;
    bytes->count = reader->codec.at = 0;
    while (bytes->count < size) {
        size_t piece = size - bytes->count < PIECE ? (size_t)(size - bytes->count) : PIECE;
        if (fread(bytes_extend(bytes, piece), 1, piece, reader->file) != piece) {
            return false;
        }
    }
    reader->checksum = add_to_checksum(reader->checksum, bytes);
    return true;
}

static const char *get_checksum(Reader *reader) {
    uint64_t expected = reader->checksum;
    uint64_t stored = 0;
    if (!get(reader, WORD)) {
        return CUT_SHORT;
    }
    codec_u64(&reader->codec, &stored);
    reader->checksum = 0;
    return stored == expected ? NULL : BAD_CHECKSUM;
}

static const char *get_state(Reader *reader, SavedState *state) {
    uint64_t opening[3] = {0};
    if (!get(reader, sizeof opening)) {
        return CUT_SHORT;
    }
    for (size_t i = 0; i < COUNT_OF(opening); i++) {
        codec_u64(&reader->codec, &opening[i]);
    }
    if (opening[0] != MAGIC) {
        return "it is not a checkpoint";
    }
    if (!get(reader, opening[2])) {
        return CUT_SHORT;
    }
    if (opening[1] == CHECKPOINT_VERSION) {
        state_code(&reader->codec, state);
    }
    bool fits = !reader->codec.overran && reader->codec.at == opening[2];
    const char *flaw = get_checksum(reader);
    if (flaw) {
        return flaw;
    }
    if (opening[1] != CHECKPOINT_VERSION) {
        return "a later version of Scree wrote it";
    }
    return fits ? state_flaw(state) : "its parts do not add up";
}

static bool is_possible(const Grain *grain, int64_t host, const SavedState *state) {
    const Track *track = &grain->track;
    return host >= HOST_NONE && host < (int64_t)state->tally.wall_count &&
           grain->body.id < state->next_id && scree_is_finite(track->position) &&
           scree_is_finite(track->velocity) && scree_is_finite(grain->body.spin) &&
           track->radius > 0 && isfinite(track->radius) && grain->body.mass > 0 &&
           isfinite(grain->body.mass) && track->stamp >= 0 && track->stamp <= state->cursor.now &&
           !isnan(grain->body.last_contact);
}

static const char *get_grains(Reader *reader, const SavedState *state, GrainSink sink,
                              void *context) {
    int64_t last_id = -1;
    bool all_possible = true;
    for (uint64_t left = state->particles; left > 0;) {
        uint64_t batch = left < BATCH ? left : BATCH;
        if (!get(reader, batch * GRAIN_BYTES)) {
            return CUT_SHORT;
        }
        for (left -= batch; batch > 0 && all_possible; batch--) {
            Grain grain = {0};
            int64_t host = code_grain(&reader->codec, &grain);
            all_possible = grain.body.id > last_id && is_possible(&grain, host, state);
            last_id = grain.body.id;
            if (sink && all_possible) {
                grain.body.host = (int32_t)host;
                sink(context, &grain);
            }
        }
    }
    const char *flaw = get_checksum(reader);
    return flaw || all_possible ? flaw : "it holds an impossible particle";
}

const char *checkpoint_read(FILE *file, SavedState *state, GrainSink sink, void *context) {
    Reader reader = {.file = file, .codec.is_reading = true};
    *state = (SavedState){0};
    const char *flaw = get_state(&reader, state);
    flaw = flaw ? flaw : get_grains(&reader, state, sink, context);
    free(reader.codec.bytes.items);
    return !flaw && fgetc(file) != EOF ? "it goes on after its end" : flaw;
}

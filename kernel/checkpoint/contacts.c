#include "checkpoint/contacts.h"

#include "base/threshold.h"
#include "checkpoint/codec.h"

#include <zlib.h>

/* The format allows pieces of any length up to the longest. */
enum { WORD = 8, LONGEST_PIECE = 1 << 16, PIECE = THRESHOLD(LONGEST_PIECE, 25 * WORD) };

static void code_words(Codec *codec, unsigned char *bytes, size_t size) {
    for (size_t at = 0; at < size; at += WORD) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, WORD);
        codec_u64(codec, &word);
        memcpy(bytes + at, &word, WORD);
    }
}

static void put_piece(FILE *file, unsigned char *bytes, size_t size) {
    Codec codec = {0};
    uint64_t words = size / WORD;
    codec_u64(&codec, &words);
    code_words(&codec, bytes, size);
    uint64_t checksum = crc32_z(0, codec.bytes.items, codec.bytes.count);
    codec_u64(&codec, &checksum);
    fwrite(codec.bytes.items, 1, codec.bytes.count, file);
    free(codec.bytes.items);
}

void checkpoint_write_contacts(FILE *file, const Soft *soft) {
    const Ranks *ranks = soft->domain->ranks;
    Memos memos = {.history_size = soft->history_size};
    Bytes *bytes = &memos.bytes;
    soft_export(soft, true, &memos);
    if (ranks->rank > 0) {
        ranks_send(ranks, 0, bytes->items, bytes->count);
    }
    for (int rank = 0; ranks->rank == 0 && rank < ranks->count; rank++) {
        if (rank > 0) {
            ranks_receive(ranks, rank, bytes);
        }
        for (size_t at = 0; file && at < bytes->count; at += PIECE) {
            put_piece(file, bytes->items + at,
                      bytes->count - at < PIECE ? bytes->count - at : PIECE);
        }
    }
    if (file) {
        put_piece(file, NULL, 0);
    }
    memos_free(&memos);
}

static const char *get_piece(FILE *file, Codec *codec, Bytes *into, uint64_t *words) {
    codec->at = codec->bytes.count = 0;
    if (fread(bytes_extend(&codec->bytes, WORD), WORD, 1, file) != 1) {
        return "it is cut short";
    }
    codec_u64(codec, words);
    size_t size = *words <= LONGEST_PIECE / WORD ? WORD * *words : 0;
    if (fread(bytes_extend(&codec->bytes, size + WORD), size + WORD, 1, file) != 1) {
        return "it is cut short";
    }
    uint64_t checksum = 0;
    if (size) {
        code_words(codec, memset(bytes_extend(into, size), 0, size), size);
    }
    codec_u64(codec, &checksum);
    return checksum == crc32_z(0, codec->bytes.items, WORD + size) ? NULL
                                                                   : "its checksum does not match";
}

const char *checkpoint_read_contacts(FILE *file, Memos *memos) {
    Codec codec = {.is_reading = true};
    const char *flaw = NULL;
    for (uint64_t words = 1; words && !flaw;) {
        flaw = get_piece(file, &codec, &memos->bytes, &words);
    }
    free(codec.bytes.items);
    bool is_possible = memos->bytes.count % memo_size(memos) == 0;
    for (size_t i = 0; is_possible && i < memos_count(memos); i++) {
        const Memo *memo = memos_at(memos, i);
        is_possible =
            memo->a < memo->b && memo->b >= 0 && memo->b < INT64_MAX && memo->a > INT32_MIN;
    }
    return flaw ? flaw : is_possible ? NULL : "it holds an impossible contact";
}

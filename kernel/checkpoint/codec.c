#include "checkpoint/codec.h"

#include <endian.h>
#include <string.h>

void codec_raw(Codec *codec, void *data, size_t size) {
    if (size == 0) {
        return;
    }
    if (!codec->is_reading) {
        bytes_append(&codec->bytes, data, size);
    } else if (size <= codec->bytes.count - codec->at) {
        memcpy(data, codec->bytes.items + codec->at, size);
        codec->at += size;
    } else {
        memset(data, 0, size);
        codec->overran |= codec->at < codec->bytes.count;
    }
}

void codec_u64(Codec *codec, uint64_t *value) {
    uint64_t stored = codec->is_reading ? 0 : htole64(*value);
    codec_raw(codec, &stored, sizeof stored);
    *value = le64toh(stored);
}

void codec_i64(Codec *codec, int64_t *value) { codec_u64(codec, (uint64_t *)value); }

void codec_double(Codec *codec, double *value) {
    uint64_t bits;
    memcpy(&bits, value, sizeof bits);
    codec_u64(codec, &bits);
    memcpy(value, &bits, sizeof bits);
}

void codec_vec(Codec *codec, ScreeVec *vec) {
    codec_double(codec, &vec->x);
    codec_double(codec, &vec->y);
    codec_double(codec, &vec->z);
}

void codec_bool(Codec *codec, bool *value) {
    uint64_t number = *value;
    codec_u64(codec, &number);
    *value = number != 0;
}

void codec_count(Codec *codec, size_t *count, size_t least_size) {
    uint64_t number = *count;
    codec_u64(codec, &number);
    if (codec->is_reading && number > (codec->bytes.count - codec->at) / least_size) {
        codec->overran = true;
        number = 0;
    }
    *count = (size_t)number;
}

void codec_text(Codec *codec, char **text) {
    size_t length = codec->is_reading ? 0 : strlen(*text);
    codec_count(codec, &length, 1);
    if (codec->is_reading) {
        *text = allocate(length + 1, 1);
    }
    codec_raw(codec, *text, length);
}

void codec_doubles(Codec *codec, double **values, size_t *count) {
    codec_count(codec, count, sizeof **values);
    if (codec->is_reading) {
        *values = allocate(*count, sizeof **values);
    }
    for (size_t i = 0; i < *count; i++) {
        codec_double(codec, &(*values)[i]);
    }
}

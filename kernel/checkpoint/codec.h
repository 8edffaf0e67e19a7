/* Numbers and texts as little-endian bytes. One function describes a record in both directions.
   Reading on at the end gives zeros, so a record can grow there. */
#ifndef KERNEL_CHECKPOINT_CODEC_H
#define KERNEL_CHECKPOINT_CODEC_H

#include "base/memory.h"

#include <scree/vec.h>

typedef struct {
    Bytes bytes;
    bool is_reading;
    size_t at;
    bool overran; /* a value or a count did not fit the bytes that are left */
} Codec;

void codec_raw(Codec *codec, void *data, size_t size);
void codec_u64(Codec *codec, uint64_t *value);
void codec_i64(Codec *codec, int64_t *value);
void codec_double(Codec *codec, double *value);
void codec_vec(Codec *codec, ScreeVec *vec);
void codec_bool(Codec *codec, bool *value);

/* A count of items of at least `least_size` bytes. One that the bytes cannot hold reads as 0. */
void codec_count(Codec *codec, size_t *count, size_t least_size);

/* Reading allocates. */
void codec_text(Codec *codec, char **text);
void codec_doubles(Codec *codec, double **values, size_t *count);

#endif

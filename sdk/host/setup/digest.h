/* The size and CRC-32 of a file's first bytes. */
#ifndef HOST_SETUP_DIGEST_H
#define HOST_SETUP_DIGEST_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t size;
    uint32_t crc;
} Digest;

#define WHOLE_FILE UINT64_MAX

/* Reads on from where `digest` ends, to `size` bytes in all. It reads only an ordinary file, since
   a pipe is for its reader alone to drain. */
Digest digest_extend(Digest digest, const char *path, uint64_t size);

static inline Digest digest_of(const char *path, uint64_t size) {
    return digest_extend((Digest){0}, path, size);
}

Digest digest_of_text(const char *text);

static inline bool digests_match(Digest a, Digest b) { return a.size == b.size && a.crc == b.crc; }

/* Whether the file has this text at that offset. */
bool file_has_text(const char *path, uint64_t offset, const char *text);

#endif

/* Reads a file as bytes, gzipped or not. A plugin that includes this links with zlib (-lz). */
#ifndef SCREE_BYTES_H
#define SCREE_BYTES_H

#include <scree/plugin.h>

#include <errno.h>
#include <string.h>
#include <zlib.h>

typedef struct ScreeBytes {
    const ScreeHost *host;
    const char *path;
    gzFile file;
    bool failed; /* the host has been given the cause */
} ScreeBytes;

static inline bool scree_bytes_open(ScreeBytes *bytes, const ScreeHost *host, const char *path) {
    bytes->host = host;
    bytes->path = path;
    bytes->file = gzopen(path, "rb");
    bytes->failed = bytes->file == NULL;
    if (bytes->failed) {
        host->fail_at(host, path, 0, "cannot be read: %s", strerror(errno));
    }
    return !bytes->failed;
}

/* Returns how many bytes came: fewer than `size` only at the end, or with `failed` set. */
static inline size_t scree_bytes_read(ScreeBytes *bytes, void *into, unsigned size) {
    if (bytes->failed) {
        return 0;
    }
    int count = gzread(bytes->file, into, size);
    int cause = errno;
    int status = Z_OK;
    gzerror(bytes->file, &status);
    if (status == Z_OK && count >= 0) {
        return (size_t)count;
    }
    bytes->failed = true;
    bytes->host->fail_at(bytes->host, bytes->path, 0, "cannot be read: %s",
                         status == Z_ERRNO       ? strerror(cause)
                         : status == Z_BUF_ERROR ? "the gzip data is cut short"
                                                 : "the gzip data is damaged");
    return 0;
}

/* Also after a failed open. Returns false if anything has failed. */
static inline bool scree_bytes_close(ScreeBytes *bytes) {
    if (bytes->file != NULL) {
        gzclose(bytes->file);
        bytes->file = NULL;
    }
    return !bytes->failed;
}

#endif

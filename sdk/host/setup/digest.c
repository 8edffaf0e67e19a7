#include "setup/digest.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

Digest digest_extend(Digest digest, const char *path, uint64_t size) {
    struct stat status;
    bool is_ordinary = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    int file = is_ordinary ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        return digest;
    }
    Bytef block[1 << 16];
    while (digest.size < size) {
        size_t wanted = size - digest.size < sizeof block ? size - digest.size : sizeof block;
        ssize_t got = pread(file, block, wanted, (off_t)digest.size);
        if (got <= 0) {
            break;
        }
        digest.crc = (uint32_t)crc32_z(digest.crc, block, (size_t)got);
        digest.size += (uint64_t)got;
    }
    close(file);
    return digest;
}

Digest digest_of_text(const char *text) {
    size_t length = strlen(text);
    return (Digest){length, (uint32_t)crc32_z(0, (const Bytef *)text, length)};
}

bool file_has_text(const char *path, uint64_t offset, const char *text) {
    Digest wanted = digest_of_text(text);
    wanted.size += offset;
    return digests_match(digest_extend((Digest){offset, 0}, path, wanted.size), wanted);
}

#include "run/lone_file.h"

#include "base/memory.h"
#include "setup/digest.h"

#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#define STAMP_ATTRIBUTE "user.scree.crc32"
#define REPORT_STAMP "<!-- CRC-32 of the above: %08" PRIx32 " -->\n"

enum { NANOSECONDS = 1000000000, REPORT_STAMP_LENGTH = 39 };

/* Reports of release 1 have no stamp, and begin like this. */
static const char UNSTAMPED_REPORT[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\"\n"
    "      content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    "script-src 'unsafe-inline'\">\n<title>Scree report</title>\n";
static const char UNSTAMPED_REPORT_END[] = "</script>\n</body>\n</html>\n";

bool is_among(const char *path, const char *const *others) {
    struct stat own;
    struct stat other;
    bool found = false;
    for (bool exists = stat(path, &own) == 0; exists && !found && *others; others++) {
        if (stat(*others, &other) == 0 && own.st_dev == other.st_dev &&
            own.st_ino == other.st_ino) {
            /* A second hard link outlives the first. */
            char *a = realpath(path, NULL);
            char *b = realpath(*others, NULL);
            found = own.st_nlink == 1 || !a || !b || strcmp(a, b) == 0;
            free(a);
            free(b);
        }
    }
    return found;
}

bool lone_file_check(const char *path, const char *const *inputs, bool is_free, Error *error) {
    struct stat status;
    Where where = {path, 0};
    if (is_among(path, inputs)) {
        return fail_at(error, where, "it is an input of this command; write to another name");
    }
    if (stat(path, &status) != 0) {
        return lstat(path, &status) != 0 ||
               fail_at(error, where, "it is a link that leads nowhere; write to another name");
    }
    return is_free || status.st_size == 0 ||
           !S_ISREG(status.st_mode) || /* a pending file refuses that */
           fail_at(error, where,
                   "it exists, and is not provably what this command wrote; --force replaces it");
}

/* Where a file system has no attributes, the fraction of the file's time holds the checksum. */
void lone_file_stamp(const char *path) {
    uint32_t crc = digest_of(path, WHOLE_FILE).crc;
    struct stat status;
    if (setxattr(path, STAMP_ATTRIBUTE, &crc, sizeof crc, 0) != 0 && stat(path, &status) == 0) {
        long fraction = crc % NANOSECONDS;
        struct timespec times[] = {
            {.tv_nsec = UTIME_OMIT},
            {status.st_mtim.tv_sec - (fraction > status.st_mtim.tv_nsec), fraction}};
        utimensat(AT_FDCWD, path, times, 0);
    }
}

bool lone_file_is_stamped(const char *path) {
    struct stat status;
    Digest digest = digest_of(path, WHOLE_FILE);
    uint32_t stamp = 0;
    if (getxattr(path, STAMP_ATTRIBUTE, &stamp, sizeof stamp) == sizeof stamp) {
        return stamp == digest.crc;
    }
    return digest.size > 0 && stat(path, &status) == 0 &&
           status.st_mtim.tv_nsec == digest.crc % NANOSECONDS;
}

void report_put_stamp(FILE *page, const char *path) {
    fflush(page);
    fprintf(page, REPORT_STAMP, digest_of(path, WHOLE_FILE).crc);
}

bool report_is_stamped(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || status.st_size < (off_t)sizeof UNSTAMPED_REPORT) {
        return false;
    }
    uint64_t size = (uint64_t)status.st_size;
    if (file_has_text(path, 0, UNSTAMPED_REPORT)) {
        return file_has_text(path, size - strlen(UNSTAMPED_REPORT_END), UNSTAMPED_REPORT_END);
    }
    char *stamp = format_text(REPORT_STAMP, digest_of(path, size - REPORT_STAMP_LENGTH).crc);
    bool is_stamped = file_has_text(path, size - REPORT_STAMP_LENGTH, stamp);
    free(stamp);
    return is_stamped;
}

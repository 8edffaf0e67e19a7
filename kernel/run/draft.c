#include "run/draft.h"

#include "base/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

static bool cannot_write(const char *path, Error *error) {
    return fail(error, STATUS_FAILED, "cannot write %s: %s", path, strerror(errno ? errno : EIO));
}

static ssize_t write_gzipped(void *cookie, const char *data, size_t size) {
    return (ssize_t)gzfwrite(data, 1, size, cookie);
}

static int close_gzipped(void *cookie) { return gzclose(cookie) == Z_OK ? 0 : EOF; }

static FILE *open_gzipped(const char *path) {
    gzFile packed = gzopen(path, "wb3e");
    cookie_io_functions_t calls = {.write = write_gzipped, .close = close_gzipped};
    return packed ? fopencookie(packed, "w", calls) : NULL;
}

bool draft_open(Draft *draft, const char *path, DraftMode mode, Error *error) {
    /* The rename at the end must replace neither a device nor a link, but the link's target. */
    struct stat status;
    if (mode != DRAFT_APPENDED && stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return fail_at(error, (Where){path, 0}, "cannot replace it: it must be an ordinary file");
    }
    char *target = realpath(path, NULL);
    target = target ? target : copy_text(path);
    char *scratch = mode == DRAFT_APPENDED ? NULL : format_text("%s" DRAFT_SUFFIX, target);
    FILE *file = mode == DRAFT_GZIPPED ? open_gzipped(scratch)
                 : scratch             ? fopen(scratch, "we")
                                       : fopen(path, "ae");
    if (!file) {
        cannot_write(path, error);
        free(scratch);
        free(target);
        return false;
    }
    *draft = (Draft){file, target, scratch};
    return true;
}

bool draft_sync(Draft *draft, Error *error) {
    bool synced = fflush(draft->file) == 0 && !ferror(draft->file) &&
                  (fsync(fileno(draft->file)) == 0 || errno == EINVAL);
    return synced || cannot_write(draft->path, error);
}

bool draft_close(Draft *draft, Error *error) {
    bool written = !ferror(draft->file);
    if (fclose(draft->file) != 0 || !written) {
        cannot_write(draft->path, error);
    }
    if (draft->scratch && error->status == STATUS_DONE &&
        rename(draft->scratch, draft->path) != 0) {
        cannot_write(draft->path, error);
    }
    if (draft->scratch && error->status != STATUS_DONE) {
        unlink(draft->scratch);
    }
    free(draft->path);
    free(draft->scratch);
    *draft = (Draft){0};
    return error->status == STATUS_DONE;
}

bool make_folder(const char *path, Error *error) {
    char *partial = format_text("%s/", path);
    int cause = 0;
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        cause = mkdir(partial, 0777) == 0 || cause ? cause : errno == EEXIST ? 0 : errno;
        *slash = '/';
    }
    free(partial);
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return true;
    }
    return fail(error, STATUS_FAILED, "cannot make the folder %s: %s", path,
                strerror(cause ? cause : ENOTDIR));
}

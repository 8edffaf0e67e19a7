#include "run/pending.h"

#include "system/path.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bool cannot_write(const char *path, Error *error) {
    return fail(error, STATUS_FAILED, "cannot write %s: %s", path, strerror(errno ? errno : EIO));
}

static ssize_t write_gzipped(void *cookie, const char *data, size_t size) {
    return (ssize_t)gzfwrite(data, 1, size, cookie);
}

static int close_gzipped(void *cookie) { return gzclose(cookie) == Z_OK ? 0 : EOF; }

static FILE *open_gzipped(int file) {
    gzFile packed = gzdopen(file, "wb3");
    cookie_io_functions_t calls = {.write = write_gzipped, .close = close_gzipped};
    return packed ? fopencookie(packed, "w", calls) : NULL;
}

/* Beside the file, under a name that nothing has. It is listed first, so that the next run can
   clear away what a killed one leaves. */
static int open_scratch(PendingFile *pending, Error *error) {
    int folder = (int)(path_base(pending->path) - pending->path);
    struct stat status;
    for (int attempt = 0; !pending->scratch || lstat(pending->scratch, &status) == 0; attempt++) {
        free(pending->scratch);
        pending->scratch = format_text("%.*s" SCRATCH_PREFIX "%ld-%d.part", folder, pending->path,
                                       (long)getpid(), attempt);
    }
    Ledger *ledger = pending->ledger;
    LedgerEntry *entry =
        ledger ? ledger_entry(ledger, pending->scratch + strlen(ledger->folder) + 1) : NULL;
    if (entry && entry->kind != ENTRY_SCRATCH &&
        !ledger_record(ledger, entry, ENTRY_SCRATCH, (Digest){0}, 0, error)) {
        return -1;
    }
    return open(pending->scratch, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

static void pending_free(PendingFile *pending) {
    free(pending->path);
    free(pending->scratch);
    *pending = (PendingFile){0};
}

bool pending_open(PendingFile *pending, const char *path, WriteMode mode, Ledger *ledger,
                  Error *error) {
    /* The rename at the end must replace neither a device nor a link, but the link's target. */
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return fail_at(error, (Where){path, 0}, "cannot replace it: it must be an ordinary file");
    }
    char *target = ledger ? NULL : realpath(path, NULL);
    *pending = (PendingFile){
        .path = target ? target : copy_text(path), .ledger = ledger, .time = -INFINITY};
    if (mode == WRITE_APPENDED) {
        pending->file = fopen(path, "ae");
    } else {
        int file = open_scratch(pending, error);
        pending->file = file < 0                ? NULL
                        : mode == WRITE_GZIPPED ? open_gzipped(file)
                                                : fdopen(file, "w");
    }
    if (!pending->file) {
        cannot_write(path, error);
        pending_free(pending);
        return false;
    }
    return true;
}

bool pending_sync(PendingFile *pending, Error *error) {
    bool synced = fflush(pending->file) == 0 && !ferror(pending->file) &&
                  (fsync(fileno(pending->file)) == 0 || errno == EINVAL);
    return synced || cannot_write(pending->path, error);
}

bool pending_close(PendingFile *pending, Error *error) {
    bool written = !ferror(pending->file);
    if (fclose(pending->file) != 0 || !written) {
        cannot_write(pending->path, error);
    }
    if (pending->entry && (!pending->scratch || error->status == STATUS_DONE)) {
        Digest digest = pending->scratch
                            ? digest_of(pending->scratch, WHOLE_FILE)
                            : digest_extend(pending->entry->digest, pending->path, WHOLE_FILE);
        ledger_record(pending->ledger, pending->entry, ENTRY_SEALED, digest, pending->time, error);
    }
    if (pending->scratch && error->status == STATUS_DONE &&
        rename(pending->scratch, pending->path) != 0) {
        cannot_write(pending->path, error);
    }
    if (pending->scratch && error->status != STATUS_DONE) {
        unlink(pending->scratch);
    }
    pending_free(pending);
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

#include "run/draft.h"

#include "config/path.h"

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
static int open_scratch(Draft *draft, Error *error) {
    int folder = (int)(path_base(draft->path) - draft->path);
    struct stat status;
    for (int attempt = 0; !draft->scratch || lstat(draft->scratch, &status) == 0; attempt++) {
        free(draft->scratch);
        draft->scratch = format_text("%.*s" SCRATCH_PREFIX "%ld-%d.part", folder, draft->path,
                                     (long)getpid(), attempt);
    }
    Ledger *ledger = draft->ledger;
    LedgerEntry *entry =
        ledger ? ledger_entry(ledger, draft->scratch + strlen(ledger->folder) + 1) : NULL;
    if (entry && entry->kind != ENTRY_SCRATCH &&
        !ledger_record(ledger, entry, ENTRY_SCRATCH, (Digest){0}, 0, error)) {
        return -1;
    }
    return open(draft->scratch, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

static void draft_free(Draft *draft) {
    free(draft->path);
    free(draft->scratch);
    *draft = (Draft){0};
}

bool draft_open(Draft *draft, const char *path, DraftMode mode, Ledger *ledger, Error *error) {
    /* The rename at the end must replace neither a device nor a link, but the link's target. */
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return fail_at(error, (Where){path, 0}, "cannot replace it: it must be an ordinary file");
    }
    char *target = ledger ? NULL : realpath(path, NULL);
    *draft =
        (Draft){.path = target ? target : copy_text(path), .ledger = ledger, .time = -INFINITY};
    if (mode == DRAFT_APPENDED) {
        draft->file = fopen(path, "ae");
    } else {
        int file = open_scratch(draft, error);
        draft->file = file < 0                ? NULL
                      : mode == DRAFT_GZIPPED ? open_gzipped(file)
                                              : fdopen(file, "w");
    }
    if (!draft->file) {
        cannot_write(path, error);
        draft_free(draft);
        return false;
    }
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
    if (draft->entry && (!draft->scratch || error->status == STATUS_DONE)) {
        Digest digest = draft->scratch
                            ? digest_of(draft->scratch, WHOLE_FILE)
                            : digest_extend(draft->entry->digest, draft->path, WHOLE_FILE);
        ledger_record(draft->ledger, draft->entry, ENTRY_SEALED, digest, draft->time, error);
    }
    if (draft->scratch && error->status == STATUS_DONE &&
        rename(draft->scratch, draft->path) != 0) {
        cannot_write(draft->path, error);
    }
    if (draft->scratch && error->status != STATUS_DONE) {
        unlink(draft->scratch);
    }
    draft_free(draft);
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

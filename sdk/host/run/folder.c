#include "run/folder.h"

#include "run/lone_file.h"
#include "system/path.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_runs_own(const char *name) {
    static const char *const own[] = {CONFIG_FILE,     SPARE_CONFIG_FILE,      SUMMARY_FILE,
                                      FINAL_FILE,      FRAME_TIMES_FILE,       LEDGER_FILE,
                                      CHECKPOINT_FILE, EARLIER_CHECKPOINT_FILE};
    size_t length = strcspn(name, "/");
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        if (strlen(own[i]) == length && strncmp(name, own[i], length) == 0) {
            return true;
        }
    }
    return false;
}

char *folder_path(const Folder *folder, const char *name) {
    return format_text("%s/%s", folder->path, name);
}

bool folder_has(const Folder *folder, const char *name) {
    char *path = folder_path(folder, name);
    struct stat status;
    bool exists = lstat(path, &status) == 0;
    free(path);
    return exists;
}

bool is_checkpoint(const char *path) { return file_has_text(path, 0, "SCREECKP"); }

bool folder_has_checkpoint(const Folder *folder) {
    char *newest = folder_path(folder, CHECKPOINT_FILE);
    char *earlier = folder_path(folder, EARLIER_CHECKPOINT_FILE);
    bool has = is_checkpoint(newest) || is_checkpoint(earlier);
    free(newest);
    free(earlier);
    return has;
}

bool folder_may_change(const Folder *folder, const LedgerEntry *entry, Error *error) {
    Standing standing = entry_standing(entry);
    Where where = {entry->path, 0};
    if (standing == FILE_ABSENT) {
        return true;
    }
    if (is_among(entry->path, folder->inputs)) {
        return fail_at(error, where,
                       "the run would replace this, one of its own inputs; read a copy from "
                       "elsewhere, or give another --out");
    }
    return standing == FILE_OURS || standing == FILE_EMPTIED ||
           fail_at(error, where, "%s, so it is not replaced; move it away, or give another --out",
                   standing == FILE_CHANGED ? "it has changed since the run wrote it"
                                            : "no run in this folder is known to have written it");
}

bool folder_cut_log(Folder *folder, LedgerEntry *log, Error *error) {
    Digest kept = digest_of(log->path, log->kept);
    log->is_ahead = false;
    return ledger_record(&folder->ledger, log, ENTRY_OPEN, kept, -INFINITY, error) &&
           (truncate(log->path, (off_t)kept.size) == 0 || cannot_write(log->path, error)) &&
           ledger_record(&folder->ledger, log, ENTRY_SEALED, kept, -INFINITY, error);
}

/* A log is read through only once, and after that its size has to do. */
static bool begin_rows(Folder *folder, LedgerEntry *log, Error *error) {
    struct stat status;
    bool exists = lstat(log->path, &status) == 0;
    bool is_as_left = exists && log->is_log && S_ISREG(status.st_mode) &&
                      (log->kind == ENTRY_OPEN || (uint64_t)status.st_size == log->digest.size);
    if (exists && (!is_as_left || log->is_ahead)) {
        if (!folder_may_change(folder, log, error)) {
            return false;
        }
        if (!log->is_ahead) {
            return fail_at(error, (Where){log->path, 0},
                           "it is not a log as this run left it; move it away");
        }
        if (!folder_cut_log(folder, log, error)) {
            return false;
        }
    }
    log->is_log = true;
    log->is_ahead = false;
    return ledger_record(&folder->ledger, log, ENTRY_OPEN, exists ? log->digest : (Digest){0},
                         -INFINITY, error);
}

bool folder_begin_file(Folder *folder, const char *name, WriteMode mode, PendingFile *pending,
                       Error *error) {
    if (!stays_inside(name)) {
        return fail(error, STATUS_FAILED, "the file name '%s' leads out of the run's folder", name);
    }
    LedgerEntry *entry = ledger_entry(&folder->ledger, name);
    char *parent =
        format_text("%.*s", (int)(path_base(entry->path) - entry->path - 1), entry->path);
    bool ready = path_is_folder(parent) || make_folder(parent, error);
    free(parent);
    ready = ready && (mode == WRITE_APPENDED ? begin_rows(folder, entry, error)
                                             : folder_may_change(folder, entry, error));
    if (!ready || !pending_open(pending, entry->path, mode, &folder->ledger, error)) {
        return false;
    }
    entry->is_ahead = false;
    pending->entry = entry;
    return true;
}

/* A file that the user has taken away needs no syncing, and some file systems sync no folders. */
static void sync_path(const char *path, Error *error) {
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file >= 0) {
        if (fsync(file) != 0 && errno != EINVAL && errno != EOPNOTSUPP) {
            cannot_write(path, error);
        }
        close(file);
    }
}

static void sync_in(const Folder *folder, const char *name, size_t length, Error *error) {
    char *path = format_text("%s/%.*s", folder->path, (int)length, name);
    sync_path(path, error);
    free(path);
}

static void sync_files(Folder *folder, Error *error) {
    const char *previous = "";
    for (size_t i = 0; i < folder->ledger.entries.count; i++) {
        LedgerEntry *entry = folder->ledger.entries.items[i];
        if (!entry->is_unsynced) {
            continue;
        }
        entry->is_unsynced = false;
        sync_path(entry->path, error);
        for (const char *slash = strchr(entry->name, '/'); slash; slash = strchr(slash + 1, '/')) {
            size_t length = (size_t)(slash - entry->name);
            if (strncmp(previous, entry->name, length + 1) != 0) {
                sync_in(folder, entry->name, length, error);
            }
            previous = strchr(slash + 1, '/') ? previous : entry->name;
        }
    }
    if (fsync(fileno(folder->ledger.file)) != 0 && errno != EINVAL) {
        cannot_write(folder->path, error);
    }
    sync_path(folder->path, error);
    sync_in(folder, "..", 2, error);
}

bool folder_begin_checkpoint(Folder *folder, SavedState *state, PendingFile *pending,
                             Error *error) {
    char *path = folder_path(folder, CHECKPOINT_FILE);
    bool opened = pending_open(pending, path, WRITE_WHOLE, &folder->ledger, error);
    free(path);
    if (!opened) {
        return false;
    }
    sync_files(folder, error);
    state->ledger_length = folder->ledger.length;
    for (size_t i = 0; i < folder->ledger.entries.count; i++) {
        const LedgerEntry *log = folder->ledger.entries.items[i];
        if (log->is_log && log->kind != ENTRY_GONE) {
            *ARRAY_PUSH(state->logs) =
                (LogState){copy_text(log->name), log->is_ahead ? log->kept : log->digest.size};
        }
    }
    return true;
}

bool folder_end_checkpoint(Folder *folder, PendingFile *pending, Error *error) {
    char *earlier = folder_path(folder, EARLIER_CHECKPOINT_FILE);
    const char *const paths[] = {pending->path, earlier};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (access(paths[i], F_OK) == 0 && !is_checkpoint(paths[i])) {
            fail_at(error, (Where){paths[i], 0}, "it is not a checkpoint; move it away");
        }
    }
    if (pending_sync(pending, error) && error->status == STATUS_DONE) {
        rename(pending->path, earlier);
    }
    if (pending_close(pending, error)) {
        sync_path(folder->path, error);
    }
    free(earlier);
    return error->status == STATUS_DONE;
}

#include "run/folder.h"

#include <errno.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define LEDGER_FILE ".scree-files"

char *folder_path(const Folder *folder, const char *name) {
    return format_text("%s/%s", folder->path, name);
}

/* -1 if it is not there. */
static off_t size_of(const Folder *folder, const char *name) {
    char *path = folder_path(folder, name);
    struct stat status;
    bool exists = stat(path, &status) == 0;
    free(path);
    return exists ? status.st_size : -1;
}

bool folder_has(const Folder *folder, const char *name) { return size_of(folder, name) >= 0; }

bool folder_holds_run(const Folder *folder) {
    return size_of(folder, LEDGER_FILE) > 0 || folder_has(folder, CONFIG_FILE) ||
           folder_has(folder, SUMMARY_FILE) || folder_has(folder, FINAL_FILE) ||
           folder_has(folder, CHECKPOINT_FILE) || folder_has(folder, EARLIER_CHECKPOINT_FILE);
}

bool folder_lock(Folder *folder, Error *error) {
    if (folder->ledger || !make_folder(folder->path, error)) {
        return folder->ledger != NULL;
    }
    char *path = folder_path(folder, LEDGER_FILE);
    FILE *ledger = fopen(path, "a+e");
    if (!ledger) {
        fail(error, STATUS_FAILED, "cannot write %s: %s", path, strerror(errno));
    } else if (flock(fileno(ledger), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        fail(error, STATUS_BAD_INPUT, "another run is using %s; give this one its own --out",
             folder->path);
        fclose(ledger);
    } else {
        folder->ledger = ledger;
    }
    free(path);
    return folder->ledger != NULL;
}

void folder_close(Folder *folder) {
    if (folder->ledger) {
        fclose(folder->ledger);
    }
    for (size_t i = 0; i < folder->logs.count; i++) {
        free(folder->logs.items[i]);
    }
    free((void *)folder->logs.items);
}

static bool stays_inside(const char *name) {
    char *framed = format_text("/%s/", name);
    bool inside = *name && *name != '/' && !strstr(framed, "/../") && !strchr(name, '\n');
    free(framed);
    return inside;
}

static void remove_file(const Folder *folder, const char *name) {
    char *path = format_text("%s/%s" DRAFT_SUFFIX, folder->path, name);
    unlink(path);
    path[strlen(path) - strlen(DRAFT_SUFFIX)] = '\0';
    unlink(path);
    if (strchr(name, '/')) {
        *strrchr(path, '/') = '\0';
        rmdir(path); /* only if that has emptied it */
    }
    free(path);
}

static void remove_listed(Folder *folder, off_t from) {
    char *line = NULL;
    size_t room = 0;
    fseeko(folder->ledger, from, SEEK_SET);
    for (ssize_t length; (length = getline(&line, &room, folder->ledger)) > 0;) {
        bool is_whole = line[length - 1] == '\n';
        line[length - 1] = '\0';
        /* config.yaml may be the very config that is being run, so it is only ever replaced. */
        if (is_whole && stays_inside(line) && strcmp(line, CONFIG_FILE) != 0) {
            remove_file(folder, line);
        }
    }
    free(line);
    fseeko(folder->ledger, 0, SEEK_END);
}

static bool shorten(const Folder *folder, const char *name, uint64_t length, Error *error) {
    char *path = folder_path(folder, name);
    off_t size = size_of(folder, name);
    bool done = size < 0 || (uint64_t)size <= length || truncate(path, (off_t)length) == 0 ||
                fail(error, STATUS_FAILED, "cannot write %s: %s", path, strerror(errno));
    free(path);
    return done;
}

bool folder_rewind(Folder *folder, const SavedState *state, Error *error) {
    uint64_t kept = state ? state->ledger_length : 0;
    if (!state) {
        remove_file(folder, EARLIER_CHECKPOINT_FILE);
        remove_file(folder, CHECKPOINT_FILE);
    }
    remove_file(folder, SUMMARY_FILE);
    remove_file(folder, FINAL_FILE);
    remove_file(folder, REPORT_FILE); /* it would show results that are gone */
    if (kept < (uint64_t)size_of(folder, LEDGER_FILE)) {
        remove_listed(folder, (off_t)kept);
    }
    for (size_t i = 0; state && i < state->logs.count; i++) {
        const LogState *log = &state->logs.items[i];
        if (stays_inside(log->name)) {
            *ARRAY_PUSH(folder->logs) = copy_text(log->name);
            shorten(folder, log->name, log->length, error);
        }
    }
    return shorten(folder, LEDGER_FILE, kept, error) && error->status == STATUS_DONE;
}

bool folder_mark(Folder *folder, SavedState *state, Error *error) {
    state->ledger_length = (uint64_t)size_of(folder, LEDGER_FILE);
    for (size_t i = 0; i < folder->logs.count; i++) {
        const char *name = folder->logs.items[i];
        Draft log;
        if (!folder_draft(folder, name, DRAFT_APPENDED, &log, error)) {
            return false;
        }
        draft_sync(&log, error);
        draft_close(&log, error);
        *ARRAY_PUSH(state->logs) = (LogState){copy_text(name), (uint64_t)size_of(folder, name)};
    }
    return error->status == STATUS_DONE;
}

static bool is_known_log(const Folder *folder, const char *name) {
    for (size_t i = 0; i < folder->logs.count; i++) {
        if (strcmp(folder->logs.items[i], name) == 0) {
            return true;
        }
    }
    return false;
}

bool folder_draft(Folder *folder, const char *name, DraftMode mode, Draft *draft, Error *error) {
    if (!stays_inside(name)) {
        return fail(error, STATUS_FAILED, "the file name '%s' leads out of the run's folder", name);
    }
    bool is_new = !folder_has(folder, name);
    if (mode == DRAFT_APPENDED && !is_known_log(folder, name)) {
        if (!is_new) {
            return fail(error, STATUS_FAILED, "%s/%s is not this run's log; move it away",
                        folder->path, name);
        }
        *ARRAY_PUSH(folder->logs) = copy_text(name);
    }
    if (is_new && (fprintf(folder->ledger, "%s\n", name) < 0 || fflush(folder->ledger) != 0)) {
        return fail(error, STATUS_FAILED, "cannot write %s/%s: %s", folder->path, name,
                    strerror(errno));
    }
    char *path = folder_path(folder, name);
    char *slash = strrchr(path, '/');
    *slash = '\0';
    bool ready = !is_new || make_folder(path, error);
    *slash = '/';
    ready = ready && draft_open(draft, path, mode, error);
    free(path);
    return ready;
}

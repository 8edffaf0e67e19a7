#include "run/ledger.h"

#include "system/path.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <search.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TAG_LENGTH = 6 };

static const char *const tags[] = {[ENTRY_GONE] = "/gone ",
                                   [ENTRY_LISTED] = "",
                                   [ENTRY_SEALED] = "/file ",
                                   [ENTRY_OPEN] = "/open ",
                                   [ENTRY_SCRATCH] = "/part "};

static bool has_digest(EntryKind kind) { return kind == ENTRY_SEALED || kind == ENTRY_OPEN; }

bool stays_inside(const char *name) {
    char *framed = format_text("/%s/", name);
    bool inside = *name && *name != '/' && !strstr(framed, "/../") && !strchr(name, '\n');
    free(framed);
    return inside;
}

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

LedgerEntry *ledger_entry(Ledger *ledger, const char *name) {
    LedgerEntry **found = (LedgerEntry **)tfind((const void *)&name, &ledger->tree, by_name);
    if (found) {
        return *found;
    }
    LedgerEntry *entry = allocate(1, sizeof *entry);
    entry->name = copy_text(name);
    entry->path = format_text("%s/%s", ledger->folder, name);
    struct stat status;
    entry->found_size = lstat(entry->path, &status) == 0 ? (uint64_t)status.st_size : 0;
    if (!tsearch(entry, &ledger->tree, by_name)) {
        out_of_memory(sizeof *entry);
    }
    *ARRAY_PUSH(ledger->entries) = entry;
    return entry;
}

static void apply(const Ledger *ledger, LedgerEntry *entry, EntryKind kind, Digest digest,
                  double time) {
    if (entry->kind == ENTRY_GONE) {
        entry->born = ledger->length;
        entry->earlier = (Digest){0};
    } else if (entry->digest.size == entry->found_size && !digests_match(entry->digest, digest)) {
        entry->earlier = entry->digest;
    }
    entry->is_log = kind != ENTRY_GONE && (entry->is_log || kind == ENTRY_OPEN);
    entry->touched = ledger->length;
    entry->kind = kind;
    entry->digest = digest;
    entry->time = time;
}

static char *replace_all(char *text, char old, char new) {
    for (char *at = strchr(text, old); at; at = strchr(at, old)) {
        *at = new;
    }
    return text;
}

/* A line that makes no sense proves nothing, and is passed over. */
static void read_line(Ledger *ledger, char *line) {
    char *tab = strchr(line, '\t');
    if (strncmp(line, "/note ", TAG_LENGTH) == 0 && tab) {
        *tab = '\0';
        *ARRAY_PUSH(ledger->notes) =
            (Note){copy_text(line + TAG_LENGTH), replace_all(copy_text(tab + 1), '\t', '\n'),
                   ledger->length};
        return;
    }
    EntryKind kind = ENTRY_LISTED;
    for (size_t i = 0; i < COUNT_OF(tags); i++) {
        kind = *tags[i] && strncmp(line, tags[i], TAG_LENGTH) == 0 ? (EntryKind)i : kind;
    }
    char *name = kind == ENTRY_LISTED ? line : line + TAG_LENGTH;
    Digest digest = {0};
    double time = -INFINITY;
    if (has_digest(kind)) {
        digest.size = strtoull(name, &name, 10);
        digest.crc = (uint32_t)strtoul(name, &name, 16);
        time = strtod(name, &name);
        if (*name++ != ' ') {
            return;
        }
    }
    bool is_scratch = strncmp(path_base(name), SCRATCH_PREFIX, strlen(SCRATCH_PREFIX)) == 0;
    if (stays_inside(name) && is_scratch == (kind == ENTRY_SCRATCH)) {
        apply(ledger, ledger_entry(ledger, name), kind, digest, time);
    }
}

static void read_lines(Ledger *ledger) {
    char *line = NULL;
    size_t room = 0;
    for (ssize_t length;
         (length = getline(&line, &room, ledger->file)) > 0 && line[length - 1] == '\n';) {
        line[length - 1] = '\0';
        read_line(ledger, line);
        ledger->length += (uint64_t)length;
    }
    free(line);
}

static bool cannot_use(const Ledger *ledger, Error *error) {
    return fail(error, STATUS_FAILED, "cannot write %s/" LEDGER_FILE ": %s", ledger->folder,
                strerror(errno));
}

static bool lock(const Ledger *ledger, Error *error) {
    if (flock(fileno(ledger->file), LOCK_EX | LOCK_NB) == 0) {
        return true;
    }
    if (errno == EWOULDBLOCK) {
        return fail(error, STATUS_BAD_INPUT, "another run is using %s; give this one its own --out",
                    ledger->folder);
    }
    fprintf(stderr,
            "scree: %s cannot be locked (flock: %s), so nothing keeps a second run out of it\n",
            ledger->folder, strerror(errno));
    return true;
}

bool ledger_open(Ledger *ledger, bool create, Error *error) {
    char *path = format_text("%s/" LEDGER_FILE, ledger->folder);
    struct stat status;
    bool exists = lstat(path, &status) == 0;
    if (exists && (!S_ISREG(status.st_mode) || status.st_nlink > 1)) {
        fail_at(error, (Where){path, 0},
                "it is a link, so writing it would change another folder's record; replace it "
                "with a copy");
    } else if (!ledger->file && (exists || create)) {
        int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        ledger->file = file < 0 ? NULL : fdopen(file, "r");
        if (!ledger->file) {
            cannot_use(ledger, error);
        } else if (lock(ledger, error)) {
            read_lines(ledger);
        }
    }
    free(path);
    return error->status == STATUS_DONE;
}

void ledger_read(Ledger *ledger) {
    char *path = format_text("%s/" LEDGER_FILE, ledger->folder);
    struct stat status;
    ledger->file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (ledger->file) {
        read_lines(ledger);
    }
    free(path);
}

static void free_entry(void *node) {
    LedgerEntry *entry = node;
    free(entry->name);
    free(entry->path);
    free(entry);
}

void ledger_close(Ledger *ledger) {
    if (ledger->file) {
        fclose(ledger->file);
    }
    for (size_t i = 0; i < ledger->notes.count; i++) {
        free(ledger->notes.items[i].key);
        free(ledger->notes.items[i].value);
    }
    tdestroy(ledger->tree, free_entry);
    free(ledger->notes.items);
    free((void *)ledger->entries.items);
}

Standing entry_standing(const LedgerEntry *entry) {
    struct stat status;
    if (lstat(entry->path, &status) != 0) {
        return FILE_ABSENT;
    }
    if (entry->kind == ENTRY_GONE) {
        return FILE_FOREIGN;
    }
    uint64_t size = (uint64_t)status.st_size;
    if (!S_ISREG(status.st_mode)) {
        return FILE_CHANGED;
    }
    if (size == 0) {
        return has_digest(entry->kind) && entry->digest.size == 0 ? FILE_OURS : FILE_EMPTIED;
    }
    if (!has_digest(entry->kind)) {
        return FILE_OURS;
    }
    bool may_be_longer = entry->kind == ENTRY_OPEN && size > entry->digest.size;
    Digest found = digest_of(entry->path, may_be_longer ? entry->digest.size : WHOLE_FILE);
    bool is_known = digests_match(found, entry->digest) ||
                    (found.size == size && digests_match(found, entry->earlier));
    return is_known ? FILE_OURS : FILE_CHANGED;
}

double ledger_latest_time(const Ledger *ledger) {
    double latest = -INFINITY;
    for (size_t i = 0; i < ledger->entries.count; i++) {
        const LedgerEntry *entry = ledger->entries.items[i];
        if (has_digest(entry->kind) && entry->found_size > 0) {
            latest = fmax(latest, entry->time);
        }
    }
    return latest;
}

/* Frees the line. It goes over one that a killed run left unfinished. */
static bool add_line(Ledger *ledger, char *line, Error *error) {
    size_t length = strlen(line);
    errno = ENOSPC; /* what a short write means */
    bool added =
        pwrite(fileno(ledger->file), line, length, (off_t)ledger->length) == (ssize_t)length;
    ledger->length += added ? length : 0;
    added = added || cannot_use(ledger, error);
    free(line);
    return added;
}

bool ledger_record(Ledger *ledger, LedgerEntry *entry, EntryKind kind, Digest digest, double time,
                   Error *error) {
    apply(ledger, entry, kind, digest, time);
    entry->is_unsynced = has_digest(kind);
    char *line = has_digest(kind)
                     ? format_text("%s%" PRIu64 " %08" PRIx32 " %.17g %s\n", tags[kind],
                                   digest.size, digest.crc, time, entry->name)
                     : format_text("%s%s\n", tags[kind], entry->name);
    return add_line(ledger, line, error);
}

bool ledger_note(Ledger *ledger, const char *key, const char *value, Error *error) {
    char *line = replace_all(format_text("/note %s\t%s\n", key, value), '\n', '\t');
    line[strlen(line) - 1] = '\n';
    return add_line(ledger, line, error);
}

const char *ledger_recall(const Ledger *ledger, const char *key, uint64_t length) {
    const char *value = NULL;
    for (size_t i = 0; i < ledger->notes.count && ledger->notes.items[i].place < length; i++) {
        value = strcmp(ledger->notes.items[i].key, key) == 0 ? ledger->notes.items[i].value : value;
    }
    return value;
}

bool ledger_resize(Ledger *ledger, uint64_t length, Error *error) {
    for (size_t i = 0; length == 0 && i < ledger->entries.count; i++) {
        apply(ledger, ledger->entries.items[i], ENTRY_GONE, (Digest){0}, -INFINITY);
    }
    int file = fileno(ledger->file);
    bool resized = ftruncate(file, length ? (off_t)ledger->length : 0) == 0 &&
                   (length == 0 || pwrite(file, "\n", 1, (off_t)length - 1) == 1);
    ledger->length = length;
    return resized || cannot_use(ledger, error);
}

/* Taking a folder over for a new run or a resumed one. All is checked before anything changes. */
#include "loader/manifest.h"
#include "run/lone_file.h"
#include "run/run.h"
#include "system/path.h"

#include <scree/escape.h>

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    Run *run;
    Folder *folder;
    Ledger *ledger;
    const Past *past; /* NULL for a new run */
    ARRAY(LedgerEntry *) doomed;
} Takeover;

static bool has_comment(const char *path) {
    FILE *file = fopen(path, "re");
    bool found = false;
    for (int last = '\n', next; file && !found && (next = getc(file)) != EOF; last = next) {
        found = next == '#' && (last == '\n' || last == ' ');
    }
    if (file) {
        fclose(file);
    }
    return found;
}

/* Release 1 kept no checksums, and did not always list config.yaml. A checkpoint may also have
   been copied without the hidden ledger. In both cases the run's own files go by their looks. */
static void recognise_unsealed(Takeover *job) {
    static const char *const openings[][2] = {
        {CONFIG_FILE, "seed: "},
        {SUMMARY_FILE, "{\n  \"status\": "},
        {FINAL_FILE, "id,x,y,z,vx,vy,vz,wx,wy,wz,radius,mass,stuck"}};
    Ledger *ledger = job->ledger;
    bool is_bare = ledger->length == 0 && folder_has_checkpoint(job->folder);
    bool is_old = ledger->length > 0 && ledger->notes.count == 0;
    for (size_t i = 0; i < COUNT_OF(openings); i++) {
        LedgerEntry *entry = ledger_entry(ledger, openings[i][0]);
        bool is_config = i == 0;
        if (entry->kind == ENTRY_LISTED ||
            (entry->kind == ENTRY_GONE && (is_bare || (is_old && is_config)))) {
            bool looks_right = file_has_text(entry->path, 0, openings[i][1]) &&
                               !(is_config && has_comment(entry->path));
            entry->kind = looks_right ? ENTRY_LISTED : ENTRY_GONE;
        }
    }
    for (size_t i = 0; is_bare && job->past && i < job->past->state->logs.count; i++) {
        const char *name = job->past->state->logs.items[i].name;
        if (stays_inside(name)) {
            ledger_entry(ledger, name)->kind = ENTRY_LISTED;
        }
    }
}

static bool is_input(const Takeover *job, const LedgerEntry *entry) {
    return is_among(entry->path, job->folder->inputs);
}

static void doom(Takeover *job, LedgerEntry *entry) {
    if (folder_may_change(job->folder, entry, job->run->error)) {
        *ARRAY_PUSH(job->doomed) = entry;
    }
}

static bool is_frame(const char *name) {
    const char *base = path_base(name);
    size_t digits = strspn(base, "0123456789");
    return base != name && digits >= 6 && base[digits] == '.';
}

/* Whether an output that goes on leaves it alone. */
static bool is_written_once(const char *name) {
    const char *ending = strstr(name, ".plots.json");
    return is_frame(name) || (ending && strcmp(ending, ".plots.json") == 0);
}

/* Whether the same output made this file before, and is about to make it again. */
static bool is_made_again(const Takeover *job, const LedgerEntry *entry) {
    const Setup *setup = job->run->setup;
    bool again =
        (job->past->has_same_outputs && entry->touched >= job->past->state->ledger_length) ||
        strcmp(entry->name, FRAME_TIMES_FILE) == 0;
    for (size_t i = 0; !again && i < setup->output_count; i++) {
        const OutputSetup *output = &setup->outputs[i];
        again =
            past_has_output(job->past, output) &&
            (output_frame_index(output, entry->name) >= 0 || output_has_file(output, entry->name));
    }
    return again;
}

static void survey_log(Takeover *job, LedgerEntry *log) {
    Where where = {log->path, 0};
    struct stat status;
    if (lstat(log->path, &status) != 0) {
        return;
    }
    if ((uint64_t)status.st_size < log->kept) {
        fail_at(job->run->error, where,
                "it has %jd bytes, but had %ju at the checkpoint, so going on would leave a gap; "
                "restore it, or move it away to begin a new one",
                (intmax_t)status.st_size, (uintmax_t)log->kept);
    } else if (status.st_nlink > 1) {
        fail_at(job->run->error, where,
                "it has a second name (a hard link), which would change with it; replace it with "
                "a copy");
    } else {
        folder_may_change(job->folder, log, job->run->error);
    }
}

/* Frames can be too large to read again, and a resume does not touch them. */
static void survey_kept(Takeover *job, const LedgerEntry *entry) {
    struct stat status;
    if (stat(entry->path, &status) == 0 &&
        (uint64_t)status.st_size < (entry->kind == ENTRY_LISTED ? 1 : entry->digest.size)) {
        fail_at(job->run->error, (Where){entry->path, 0},
                "it is %s; restore it, or move it away to go on without it",
                status.st_size ? "shorter than the run wrote it" : "empty");
    } else if (!is_written_once(entry->name)) {
        folder_may_change(job->folder, entry, job->run->error);
    }
}

static void mark_what_is_ahead(Takeover *job) {
    const SavedState *state = job->past->state;
    for (size_t i = 0; i < state->logs.count; i++) {
        if (stays_inside(state->logs.items[i].name)) {
            LedgerEntry *log = ledger_entry(job->ledger, state->logs.items[i].name);
            log->is_log = true;
            log->kept = log->born < state->ledger_length ? state->logs.items[i].length : 0;
        }
    }
    for (size_t i = 0; i < job->ledger->entries.count; i++) {
        LedgerEntry *entry = job->ledger->entries.items[i];
        entry->is_ahead =
            entry->kind != ENTRY_GONE && (entry->is_log || entry->born >= state->ledger_length ||
                                          entry->time > cursor_time(&state->snapshot.cursor));
    }
}

static void survey_entry(Takeover *job, LedgerEntry *entry) {
    const char *name = entry->name;
    if (entry->kind == ENTRY_GONE || entry->kind == ENTRY_SCRATCH ||
        (is_runs_own(name) && strcmp(name, FRAME_TIMES_FILE) != 0)) {
        return;
    }
    if (!job->past || (entry->born >= job->past->state->ledger_length &&
                       is_made_again(job, entry) && strcmp(name, FRAME_TIMES_FILE) != 0)) {
        doom(job, entry);
    } else if (entry->is_log || strcmp(name, FRAME_TIMES_FILE) == 0) {
        entry->is_log = true;
        survey_log(job, entry);
    } else {
        survey_kept(job, entry);
    }
}

static void survey_own_files(Takeover *job) {
    static const char *const results[] = {SPARE_CONFIG_FILE, SUMMARY_FILE, FINAL_FILE};
    static const char *const checkpoints[] = {CHECKPOINT_FILE, EARLIER_CHECKPOINT_FILE};
    Error *error = job->run->error;
    LedgerEntry *config = ledger_entry(job->ledger, CONFIG_FILE);
    if (!is_input(job, config)) {
        job->past ? (void)folder_may_change(job->folder, config, error) : doom(job, config);
    }
    for (size_t i = 0; i < COUNT_OF(results); i++) {
        LedgerEntry *entry = ledger_entry(job->ledger, results[i]);
        if (i > 0 || entry->kind != ENTRY_GONE || is_input(job, config)) {
            doom(job, entry);
        }
    }
    bool holds_run = job->ledger->length > 0 || folder_has_checkpoint(job->folder);
    for (size_t i = 0; i < COUNT_OF(checkpoints); i++) {
        LedgerEntry *entry = ledger_entry(job->ledger, checkpoints[i]);
        struct stat status;
        if (lstat(entry->path, &status) == 0 &&
            (!holds_run || !S_ISREG(status.st_mode) || is_input(job, entry))) {
            folder_may_change(job->folder, entry, error);
        }
    }
}

/* For a file that an output is going to write, and that is there. */
static void check_vacant(Takeover *job, const OutputSetup *output, const char *name, bool goes_on) {
    LedgerEntry *entry = ledger_entry(job->ledger, name);
    if (entry->kind == ENTRY_GONE) {
        folder_may_change(job->folder, entry, job->run->error);
    } else if (job->past && !goes_on &&
               !(entry->born >= job->past->state->ledger_length && is_made_again(job, entry))) {
        fail_at(job->run->error, output->instance->where,
                "the output '%s' would replace %s, which another output of the run wrote; give it "
                "another `%s`",
                output->name, entry->path, is_frame(name) ? "folder" : "name");
    }
}

static void check_folders(Takeover *job, const OutputSetup *output) {
    char *path = format_text("%s/%s/", job->folder->path, output->folder);
    for (char *slash = path + strlen(job->folder->path); (slash = strchr(slash + 1, '/'));) {
        struct stat status;
        *slash = '\0';
        if (lstat(path, &status) == 0 && !path_is_folder(path)) {
            fail_at(job->run->error, (Where){path, 0},
                    "it is not a folder; move it away, or give the output '%s' another `folder`",
                    output->name);
        }
        *slash = '/';
    }
    free(path);
}

static void survey_output(Takeover *job, size_t i) {
    const OutputSetup *output = &job->run->setup->outputs[i];
    double first = (double)job->run->clocks[i].index;
    double count = output_count_left(job->run, i);
    const char *const folders[] = {"", output->folder};
    bool writes_frames = count > 0 && output->instance->manifest->extensions[0];
    if (writes_frames) {
        check_folders(job, output);
        check_vacant(job, output, FRAME_TIMES_FILE, true);
    }
    for (size_t k = 0; count + first > 0 && k <= writes_frames; k++) {
        char *path = folder_path(job->folder, folders[k]);
        DIR *listing = opendir(path);
        for (const struct dirent *file; listing && (file = readdir(listing));) {
            char *name = format_text("%s%s%s", folders[k], k ? "/" : "", file->d_name);
            double index = output_frame_index(output, name);
            if (k ? index >= first && index < first + count : output_has_file(output, name)) {
                bool goes_on = k == 0 && first > 0;
                if (!goes_on || !is_written_once(name)) {
                    check_vacant(job, output, name, goes_on);
                }
            }
            free(name);
        }
        if (listing) {
            closedir(listing);
        }
        free(path);
    }
}

static bool survey(Takeover *job) {
    recognise_unsealed(job);
    if (job->past) {
        mark_what_is_ahead(job);
    }
    survey_own_files(job);
    for (size_t i = 0; i < job->ledger->entries.count && !job->run->error->status; i++) {
        survey_entry(job, job->ledger->entries.items[i]);
    }
    for (size_t i = 0; i < job->run->setup->output_count; i++) {
        survey_output(job, i);
    }
    return job->run->error->status == STATUS_DONE;
}

static bool remove_file(const char *path, Error *error) {
    return unlink(path) == 0 || errno == ENOENT || errno == ENOTDIR || cannot_write(path, error);
}

/* A damaged one is kept, since nothing proves what it is, but must not take a good one's place. */
static void clear_checkpoint(Takeover *job, const char *name, bool is_damaged) {
    char *path = folder_path(job->folder, name);
    struct stat status;
    if (lstat(path, &status) == 0 && (is_damaged || !is_checkpoint(path))) {
        char *aside = format_text("%s.damaged", path);
        for (int number = 2; lstat(aside, &status) == 0; number++) {
            free(aside);
            aside = format_text("%s.damaged-%d", path, number);
        }
        if (rename(path, aside) == 0 || cannot_write(aside, job->run->error)) {
            fprintf(stderr, "scree: the damaged %s is kept as %s\n", name, aside);
        }
        free(aside);
    } else if (!job->past) {
        remove_file(path, job->run->error);
    }
    free(path);
}

/* The report, which would show results that are gone, and the pending files of killed runs. */
static void clear_leftovers(Takeover *job) {
    const LedgerEntry *report = ledger_entry(job->ledger, REPORT_FILE);
    struct stat status;
    if (lstat(report->path, &status) == 0 && S_ISREG(status.st_mode) &&
        report_is_stamped(report->path)) {
        unlink(report->path);
    }
    for (size_t i = 0; i < job->ledger->entries.count; i++) {
        const LedgerEntry *entry = job->ledger->entries.items[i];
        char *old_scratch = format_text("%s.part", entry->path);
        if (entry->kind == ENTRY_SCRATCH) {
            unlink(entry->path);
        } else if ((entry->kind == ENTRY_LISTED && !folder_has(job->folder, entry->name)) ||
                   (strcmp(entry->name, CHECKPOINT_FILE) == 0 && job->ledger->notes.count == 0 &&
                    job->ledger->length > 0 && is_checkpoint(old_scratch))) {
            unlink(old_scratch); /* as release 1 named it */
        }
        free(old_scratch);
    }
}

static void remove_doomed(Takeover *job) {
    Error *error = job->run->error;
    for (size_t i = 0; i < job->doomed.count && !error->status; i++) {
        LedgerEntry *entry = job->doomed.items[i];
        if (entry->kind != ENTRY_GONE && remove_file(entry->path, error) && job->past) {
            ledger_record(job->ledger, entry, ENTRY_GONE, (Digest){0}, 0, error);
        }
        if (!job->past && strchr(entry->name, '/')) {
            char *parent = copy_text(entry->path);
            *strrchr(parent, '/') = '\0';
            rmdir(parent); /* only if that has emptied it */
            free(parent);
        }
    }
}

static void note_losses(Takeover *job) {
    const LedgerEntry *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < job->ledger->entries.count; i++) {
        LedgerEntry *entry = job->ledger->entries.items[i];
        bool was_there =
            entry->kind == ENTRY_GONE
                ? entry->kept > 0
                : entry->kind != ENTRY_SCRATCH && entry->born < job->past->state->ledger_length;
        if (!was_there || folder_has(job->folder, entry->name)) {
            continue;
        }
        if (entry->is_log) {
            fprintf(stderr, "scree: %s is missing, so it will lack the rows before time %.9g\n",
                    entry->path, cursor_time(&job->past->state->snapshot.cursor));
        } else if (is_frame(entry->name) && count++ == 0) {
            first = entry;
        }
        ledger_record(job->ledger, entry, ENTRY_GONE, (Digest){0}, 0, job->run->error);
    }
    if (first) {
        fprintf(stderr, "scree: going on without %zu earlier frame%s, such as %s\n", count,
                count == 1 ? "" : "s", first->path);
    }
}

/* The rows that are ahead stay if their frames do. */
static void cut_frame_times(Takeover *job, LedgerEntry *list) {
    FILE *file = fopen(list->path, "re");
    ARRAY(char *) rows = {0};
    char *row = NULL;
    size_t room = 0;
    bool is_placed = file && fseeko(file, (off_t)list->kept, SEEK_SET) == 0;
    for (ssize_t length; is_placed && (length = getline(&row, &room, file)) > 0;) {
        const char *quote = strchr(row, '"');
        char *name = quote ? format_text("%.*s", (int)(row + length - quote - 3), quote + 1) : NULL;
        if (row[length - 1] == '\n' &&
            (!name || folder_has(job->folder, scree_csv_label_text(name)))) {
            *ARRAY_PUSH(rows) = copy_text(row);
        }
        free(name);
    }
    free(row);
    if (file) {
        fclose(file);
    }
    PendingFile pending = {0};
    if (folder_cut_log(job->folder, list, job->run->error) && rows.count > 0) {
        folder_begin_file(job->folder, list->name, WRITE_APPENDED, &pending, job->run->error);
    }
    for (size_t i = 0; i < rows.count; i++) {
        if (pending.file) {
            fputs(rows.items[i], pending.file);
        }
        free(rows.items[i]);
    }
    if (pending.file) {
        pending_close(&pending, job->run->error);
    }
    free((void *)rows.items);
}

/* A ledger that has lost its end is padded, so that the checkpoint's place in it stays true. */
static void mend_ledger(Takeover *job) {
    Ledger *ledger = job->ledger;
    bool is_bare = ledger->length == 0;
    for (size_t i = 0; is_bare && i < ledger->entries.count; i++) {
        LedgerEntry *entry = ledger->entries.items[i];
        if (entry->kind == ENTRY_LISTED && entry->is_log) {
            ledger_record(ledger, entry, ENTRY_LISTED, (Digest){0}, -INFINITY, job->run->error);
        }
    }
    if (ledger->length < job->past->state->ledger_length) {
        ledger_resize(ledger, job->past->state->ledger_length, job->run->error);
    }
}

static void go_back(Takeover *job) {
    mend_ledger(job);
    remove_doomed(job);
    note_losses(job);
    for (size_t i = 0; i < job->ledger->entries.count && !job->run->error->status; i++) {
        LedgerEntry *log = job->ledger->entries.items[i];
        if (!log->is_log || log->kind == ENTRY_GONE || !folder_has(job->folder, log->name)) {
            continue;
        }
        if (strcmp(log->name, FRAME_TIMES_FILE) == 0) {
            cut_frame_times(job, log);
        } else if (is_made_again(job, log)) {
            folder_cut_log(job->folder, log, job->run->error);
        }
    }
}

static void start_anew(Takeover *job) {
    Error *error = job->run->error;
    LedgerEntry *config = ledger_entry(job->ledger, CONFIG_FILE);
    bool keeps_config = is_input(job, config) && entry_standing(config) == FILE_OURS;
    remove_doomed(job);
    if (!error->status && ledger_resize(job->ledger, 0, error) && keeps_config) {
        ledger_record(job->ledger, config, ENTRY_SEALED, digest_of(config->path, WHOLE_FILE),
                      -INFINITY, error);
    }
}

bool takeover_lock(Run *run) {
    const RunOptions *options = run->options;
    Folder *folder = &run->folder;
    return ledger_open(&folder->ledger, false, run->error) &&
           (options->resume || options->force ||
            (folder->ledger.length == 0 && !folder_has_checkpoint(folder)) ||
            fail(run->error, STATUS_BAD_INPUT,
                 "%s holds a run already; --resume goes on with it, --force replaces it, and --out "
                 "names another folder",
                 options->folder));
}

/* Where there was no ledger to lock, another run may have come since the folder was looked at. */
static bool create_ledger(Takeover *job) {
    Error *error = job->run->error;
    return job->ledger->file ||
           (make_folder(job->folder->path, error) && ledger_open(job->ledger, true, error) &&
            (job->ledger->length == 0 ||
             fail(error, STATUS_BAD_INPUT, "another run is using %s; give this one its own --out",
                  job->folder->path)));
}

bool takeover(Run *run, const Past *past) {
    Takeover job = {run, &run->folder, &run->folder.ledger, past, {0}};
    if (survey(&job) && create_ledger(&job)) {
        clear_checkpoint(&job, EARLIER_CHECKPOINT_FILE, false);
        clear_checkpoint(&job, CHECKPOINT_FILE, past && past->is_newest_damaged);
        clear_leftovers(&job);
        if (!run->error->status) {
            past ? go_back(&job) : start_anew(&job);
        }
    }
    free((void *)job.doomed.items);
    return run->error->status == STATUS_DONE &&
           past_leave_notes(&run->folder, run->setup, run->error);
}

#include "report/report.h"

#include "base/memory.h"
#include "config/leaves.h"
#include "report/parts.h"
#include "run/folder.h"
#include "run/lone_file.h"
#include "run/past.h"
#include "sweep/sweep.h"

#include <errno.h>
#include <unistd.h>

/* In bytes, shared among the runs. */
#define FILM_BUDGET 12000000
#define TABLE_BUDGET 3000000
#define TEXT_BUDGET 2000000
#define LEAST_TEXT 50000

static bool holds(const char *folder, const char *name) {
    char *path = format_text("%s/%s", folder, name);
    bool found = access(path, R_OK) == 0;
    free(path);
    return found;
}

static bool check_folder(const char *folder, Error *error) {
    if (access(folder, R_OK) != 0) {
        return fail_at(error, (Where){folder, 0}, "%s", strerror(errno));
    }
    return holds(folder, "summary.json") || holds(folder, "config.yaml") ||
           fail_at(error, (Where){folder, 0},
                   "this is not a run's folder: it holds no summary.json or config.yaml");
}

static void put_run(FILE *page, Setup *setup, const char *folder, size_t runs) {
    size_t text = TEXT_BUDGET / runs > LEAST_TEXT ? TEXT_BUDGET / runs : LEAST_TEXT;
    char *whole_path = realpath(folder, NULL);
    fputs("{\"folder\": ", page);
    put_text(page, folder);
    fputs(",\n\"name\": ", page);
    put_text(page, whole_path ? strrchr(whole_path, '/') + 1 : folder);
    free(whole_path);
    fputs(",\n\"summary\": ", page);
    put_file(page, folder, "summary.json", TEXT_BUDGET);
    fputs(",\n\"config\": ", page);
    const char *config = holds(folder, SPARE_CONFIG_FILE) ? SPARE_CONFIG_FILE : CONFIG_FILE;
    put_file(page, folder, config, text / 2);
    fputs(",\n\"settings\": ", page);
    put_yaml_tokens(page, folder, config, text / 2);
    fputs(",\n", page);
    put_tables(page, folder, TABLE_BUDGET / runs);
    fputs(",\n", page);
    put_films(page, setup, folder, FILM_BUDGET / runs);
    fputc('}', page);
}

static void put_page(FILE *page, Setup *setup, const char *const *folders, size_t count) {
    const char *text = (const char *)report_page;
    const char *mark = strstr(text, "@RUNS@");
    fwrite(text, 1, (size_t)(mark - text), page);
    for (size_t i = 0; i < count; i++) {
        fputs(i == 0 ? "[" : ",\n", page);
        put_run(page, setup, folders[i], count);
    }
    fprintf(page, "]%s", mark + strlen("@RUNS@"));
}

static void note_path(void *paths, const char *key, const char *value) {
    (void)key;
    if (value[0] == '/') {
        *ARRAY_PUSH(*(Texts *)paths) = copy_text(value);
    }
}

bool check_apart_from_run(const char *folder, const char *path, Error *error) {
    Ledger ledger = {.folder = folder};
    ledger_read(&ledger);
    static const char *const own[] = {CONFIG_FILE, SUMMARY_FILE,    FINAL_FILE,
                                      LEDGER_FILE, CHECKPOINT_FILE, EARLIER_CHECKPOINT_FILE};
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        ledger_entry(&ledger, own[i])->kind = ENTRY_LISTED;
    }
    Texts results = {0};
    for (size_t i = 0; i < ledger.entries.count; i++) {
        if (ledger.entries.items[i]->kind != ENTRY_GONE) {
            *ARRAY_PUSH(results) = copy_text(ledger.entries.items[i]->path);
        }
    }
    /* An older run left no notes of its inputs, but these files name all except its config. */
    Texts inputs = {0};
    visit_leaves(folder, CONFIG_FILE, note_path, &inputs);
    visit_leaves(folder, SUMMARY_FILE, note_path, &inputs);
    for (size_t i = 0; i < ledger.notes.count; i++) {
        if (strcmp(ledger.notes.items[i].key, INPUT_KEY) == 0) {
            note_path(&inputs, NULL, ledger.notes.items[i].value);
        }
    }
    *ARRAY_PUSH(results) = NULL;
    *ARRAY_PUSH(inputs) = NULL;
    if (lone_file_check(path, (const char *const *)results.items, true, error) &&
        is_among(path, (const char *const *)inputs.items)) {
        fail_at(error, (Where){path, 0}, "it is an input of the run in %s; write to another name",
                folder);
    }
    texts_free(&results);
    texts_free(&inputs);
    ledger_close(&ledger);
    return error->status == STATUS_DONE;
}

static bool write_page(const Texts *runs, const char *path, bool force, Error *error) {
    for (size_t i = 0; i < runs->count; i++) {
        if (!check_folder(runs->items[i], error) ||
            !check_apart_from_run(runs->items[i], path, error)) {
            return false;
        }
    }
    if (!lone_file_check(path, (const char *[]){NULL}, force || report_is_stamped(path), error)) {
        return false;
    }
    Setup *setup = setup_empty(error);
    PendingFile pending;
    if (setup && pending_open(&pending, path, WRITE_WHOLE, NULL, error)) {
        put_page(pending.file, setup, (const char *const *)runs->items, runs->count);
        report_put_stamp(pending.file, pending.scratch);
        pending_close(&pending, error);
    }
    setup_free(setup);
    return error->status == STATUS_DONE;
}

bool write_report(const char *const *folders, size_t count, const char *path, bool force,
                  Error *error) {
    Texts runs = {0};
    for (size_t i = 0; i < count; i++) {
        size_t before = runs.count;
        if (!holds(folders[i], SUMMARY_FILE) && sweep_list_runs(folders[i], &runs)) {
            check_apart_from_run(folders[i], path, error);
        }
        if (runs.count == before) {
            *ARRAY_PUSH(runs) = copy_text(folders[i]);
        }
    }
    bool written = error->status == STATUS_DONE && write_page(&runs, path, force, error);
    texts_free(&runs);
    return written;
}

#include "report/report.h"

#include "base/memory.h"
#include "report/parts.h"
#include "run/folder.h"
#include "run/lone_file.h"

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

/* Any file that the run wrote is an input of its report. */
static bool check_not_a_result(const char *folder, const char *path, Error *error) {
    Ledger ledger = {.folder = folder};
    ledger_read(&ledger);
    static const char *const own[] = {CONFIG_FILE, SUMMARY_FILE,    FINAL_FILE,
                                      LEDGER_FILE, CHECKPOINT_FILE, EARLIER_CHECKPOINT_FILE};
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        ledger_entry(&ledger, own[i])->kind = ENTRY_LISTED;
    }
    const char **results = allocate(ledger.entries.count + 1, sizeof *results);
    for (size_t i = 0, count = 0; i < ledger.entries.count; i++) {
        if (ledger.entries.items[i]->kind != ENTRY_GONE) {
            results[count++] = ledger.entries.items[i]->path;
        }
    }
    bool is_apart = lone_file_check(path, results, true, error);
    free((void *)results);
    ledger_close(&ledger);
    return is_apart;
}

bool write_report(const char *const *folders, size_t count, const char *path, bool force,
                  Error *error) {
    for (size_t i = 0; i < count; i++) {
        if (!check_folder(folders[i], error) || !check_not_a_result(folders[i], path, error)) {
            return false;
        }
    }
    if (!lone_file_check(path, (const char *[]){NULL}, force || report_is_stamped(path), error)) {
        return false;
    }
    Setup *setup = setup_empty(error);
    PendingFile pending;
    if (setup && pending_open(&pending, path, WRITE_WHOLE, NULL, error)) {
        put_page(pending.file, setup, folders, count);
        report_put_stamp(pending.file, pending.scratch);
        pending_close(&pending, error);
    }
    setup_free(setup);
    return error->status == STATUS_DONE;
}

/* sweep.csv: a row for each run, with its settings and what its summary.json says. */
#include "config/leaves.h"
#include "config/value.h"
#include "sweep/sweep.h"

#include <scree/escape.h>

#define MEASUREMENTS "measurements."

typedef struct {
    Sweep *sweep;
    Job *job;
} Reading;

static bool begins_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static void take_result(void *context, const char *key, const char *value) {
    static const char *const wanted[] = {MEASUREMENTS,  "time",    "seconds",    "particles.",
                                         "collisions.", "energy.", "max_overlap"};
    bool is_wanted = false;
    for (size_t i = 0; key && i < COUNT_OF(wanted); i++) {
        is_wanted = is_wanted || begins_with(key, wanted[i]);
    }
    if (!is_wanted) {
        return;
    }
    Texts *columns = &((Reading *)context)->sweep->columns;
    Texts *results = &((Reading *)context)->job->results;
    size_t column = 0;
    while (column < columns->count && strcmp(columns->items[column], key) != 0) {
        column++;
    }
    if (column == columns->count) {
        *ARRAY_PUSH(*columns) = copy_text(key);
    }
    while (results->count <= column) {
        *ARRAY_PUSH(*results) = NULL;
    }
    free(results->items[column]);
    results->items[column] = strcmp(value, "null") == 0 ? NULL : copy_text(value);
}

void job_read_results(Sweep *sweep, Job *job) {
    visit_leaves(job->folder, SUMMARY_FILE, take_result, &(Reading){sweep, job});
}

/* Numbers and plain words go bare. */
static void put_cell(FILE *file, const char *text) {
    double number = 0;
    fputc(',', file);
    if (text && (value_parse_number(text, &number) ||
                 (!strpbrk(text, ",\"\r\n") && !scree_looks_like_formula(text)))) {
        fputs(text, file);
    } else if (text) {
        scree_put_csv_label(file, text);
    }
}

/* With no job, the header. Measurements come before the totals. */
static void put_row(FILE *file, const Sweep *sweep, const Job *job) {
    fputs(job ? job->name : "run", file);
    for (size_t i = 0; i < sweep->axes.count; i++) {
        const char *key = sweep->axes.items[i].key;
        put_cell(file, job ? job->settings.items[sweep->common.count + i] + strlen(key) + 1 : key);
    }
    put_cell(file, job ? job->status : "status");
    for (int measured = 1; measured >= 0; measured--) {
        for (size_t i = 0; i < sweep->columns.count; i++) {
            const char *name = sweep->columns.items[i];
            if (begins_with(name, MEASUREMENTS) == measured) {
                const char *result = job && i < job->results.count ? job->results.items[i] : NULL;
                put_cell(file, job ? result : name + (measured ? strlen(MEASUREMENTS) : 0));
            }
        }
    }
    put_cell(file, job ? job->error : "error");
    fputc('\n', file);
}

bool sweep_write_table(Sweep *sweep) {
    PendingFile pending;
    if (!folder_begin_file(&sweep->folder, SWEEP_FILE, WRITE_WHOLE, &pending, sweep->error)) {
        return false;
    }
    put_row(pending.file, sweep, NULL);
    for (size_t i = 0; i < sweep->jobs.count; i++) {
        put_row(pending.file, sweep, &sweep->jobs.items[i]);
    }
    return pending_close(&pending, sweep->error);
}

bool sweep_list_runs(const char *folder, Texts *runs) {
    char *path = format_text("%s/" SWEEP_FILE, folder);
    FILE *file = file_has_text(path, 0, "run,") ? fopen(path, "re") : NULL;
    free(path);
    if (!file) {
        return false;
    }
    char *line = NULL;
    size_t capacity = 0;
    for (bool is_header = true; getline(&line, &capacity, file) > 0; is_header = false) {
        char *run = format_text("%s/%.*s", folder, (int)strcspn(line, ",\n"), line);
        if (!is_header && folder_has(&(Folder){.path = run}, CONFIG_FILE)) {
            *ARRAY_PUSH(*runs) = copy_text(run);
        }
        free(run);
    }
    free(line);
    fclose(file);
    return true;
}
